"""Simulated national tables whose true shape is known."""

import numpy as np

from engine.demography.smoothing.prepare import prepare
from engine.tables.surface import Surface


def surface(value, ages=range(100), years=range(1960, 2020)):
    """`value(ages, years)` on every cell."""
    values = value(np.array(ages)[:, None], np.array(years)) + np.zeros((len(ages), len(years)))
    return Surface(ages[0], years[0], values)


def falling(ages, years):
    """Gompertz-Makeham at every moment, and 1.5% lower each year."""
    return (5e-4 + 0.06 * np.exp(0.1 * (ages - 80))) * 0.985 ** (years - 2000.0)


def observed(rates, births, seed=1):
    """The rates as a stationary population with so many births a year would show them."""
    people = births * np.exp(rates.values / 2 - rates.values.cumsum(axis=0))
    deaths = np.random.default_rng(seed).poisson(people * rates.values)
    return Surface(rates.first_age, rates.first_year, deaths / people.clip(min=0.25))


def prepared(mortality, size=None, **choices):
    """The tables of women, and the notes."""
    if size is None:
        size = Surface(mortality.first_age, mortality.last_year, np.full((len(mortality.values), 1), 1000.0))
    result = prepare({"female": mortality}, {"female": size}, **choices)
    return result.demography["female"], result.notes
