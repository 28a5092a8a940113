"""What the models of death rates share: the part of a table to fit, weights for its cells, and the drift."""

from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Integers
from engine.messages import InputError, refuse
from engine.tables.surface import Surface

_FEWEST_YEARS = 5
_FEWEST_AGES = 10
_MOST_ZEROS = 0.25  # as a share of an age's years
_OLD_AGE = 90  # a fit that stopped younger would leave out much of the dying
_RADIX = 100_000
_FEWEST_SURVIVORS = 0.1  # so that no cell is without weight


class Drift(NamedTuple):
    """The share by which rates change each year, with its 95% interval."""

    annual_change: float
    lower: float
    upper: float

    @classmethod
    def estimated(cls, slope: float, error: float, freedom: float) -> "Drift":
        """Build it from the slope of log rates, its standard error and that error's degrees of freedom."""
        from scipy.special import stdtrit

        margin = stdtrit(freedom, 0.975) * error
        return cls(*np.expm1([slope, slope - margin, slope + margin]).tolist())

    def in_percent(self) -> dict[str, float]:
        return {"change": 100 * self.annual_change, "lower": 100 * self.lower, "upper": 100 * self.upper}


def part_to_fit(mortality: Surface, youngest: int, oldest: int, first_year: int) -> Surface:
    """What the table holds of these ages and of the years from `first_year`, if that is enough for a model."""
    first_age, first_year = max(youngest, mortality.first_age), max(first_year, mortality.first_year)
    ages = np.arange(first_age, min(oldest, mortality.last_age) + 1)
    years = np.arange(first_year, mortality.last_year + 1)
    if len(years) < _FEWEST_YEARS:
        raise refuse(
            "",
            "The fit needs death rates for at least {fewest} years, and has {count} from {first} on. "
            "Fit from an earlier year, or give a longer table.",
            fewest=_FEWEST_YEARS,
            count=len(years),
            first=first_year,
        )
    if len(ages) < _FEWEST_AGES:
        raise refuse(
            "",
            "The fit needs death rates for at least {fewest} single ages, and has {count} from age {first} on. "
            "Give a table with more ages.",
            fewest=_FEWEST_AGES,
            count=len(ages),
            first=first_age,
        )
    rates = mortality.at(ages[:, None], years)
    if len(empty := years[~rates.any(axis=0)]):
        raise refuse(
            "",
            "Nobody aged {first} or over dies in {year}. Correct that year's death rates, or leave the year out.",
            first=first_age,
            year=int(empty[0]),
        )
    return Surface(first_age, first_year, rates[ages <= _last_peopled_age(ages, rates)])


def _last_peopled_age(ages: Integers, rates: Floats) -> int:
    """Return the last age with few zeros. Beyond it nobody was there, and a fit would make people immortal."""
    peopled = ages[(rates == 0).mean(axis=1) <= _MOST_ZEROS]
    if len(peopled) < _FEWEST_AGES or peopled[-1] < min(_OLD_AGE, ages[-1]):
        raise refuse(
            "",
            "Too many death rates are zero for a fit: {share:.0f}% from age {first} on. Use the rates of a larger "
            "population.",
            share=100 * float((rates == 0).mean()),
            first=int(ages[0]),
        )
    return int(peopled[-1])


def survivors(mortality: Surface) -> Floats:
    """People [age, year] who reach each age in that year's life table.

    They stand in for the person-years behind each rate, so the erratic rates of the oldest count for little.
    """
    rates = mortality.values
    return (_RADIX * np.exp(rates - rates.cumsum(axis=0))).clip(min=_FEWEST_SURVIVORS)


def without_zeros(rates: Floats) -> Floats:
    """Rates [age], each zero replaced from the nearest ages that have deaths."""
    known = np.flatnonzero(rates)
    return np.exp(np.interp(np.arange(len(rates)), known, np.log(rates[known])))


def roughness(size: int, order: int) -> Floats:
    """The matrix of the quadratic form that sums a series' squared differences of this order."""
    differences = np.diff(np.eye(size), order, axis=0)
    return differences.T @ differences


def failed_fit() -> InputError:
    return refuse("", "The model could not be fitted to these rates. Check them and their unit, or try another method.")
