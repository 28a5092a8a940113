"""A population carried forward by the survival of its cohorts, with no migration."""

from dataclasses import replace

import numpy as np

from engine.demography.national import Nation
from engine.messages import refuse
from engine.tables.surface import Surface

_OLDEST = 130


def carry_forward(nation: Nation, until: int) -> Surface:
    """People on each 1 January up to `until`. The youngest age keeps its last count; the oldest is an open group."""
    size, mortality = nation.size, nation.mortality
    if mortality.first_age > size.first_age:
        raise refuse(
            "",
            "The death rates start at age {rates} and the population at {people}, so the youngest cannot be carried "
            "forward. Give death rates from age {people}, or remove the younger ages from the population.",
            rates=mortality.first_age,
            people=size.first_age,
        )
    # The open group is followed by single age, since its oldest members die faster.
    ages = np.arange(size.first_age, max(_OLDEST, size.last_age + 1) + 1)[:, None]
    years = np.arange(size.last_year, until)
    # Someone aged x on 1 January spends half the year at x and half at x + 1.
    survival = np.exp(-(mortality.at(ages, years) + mortality.at(ages + 1, years)) / 2)
    closed = len(size.values) - 1

    people = np.empty((len(ages), len(years) + 1))  # age, year
    people[:closed, 0] = size.values[:-1, -1]
    stationary = np.append(1, survival[closed:-1, 0].cumprod())
    people[closed:, 0] = size.values[-1, -1] * stationary / stationary.sum()
    for year in range(len(years)):
        living = people[:, year] * survival[:, year]
        people[:, year + 1] = people[0, year], *living[:-2], living[-2:].sum()

    carried = np.vstack([people[:closed, 1:], people[closed:, 1:].sum(axis=0)])
    return replace(size, values=np.hstack([size.values, carried]))


def first_assumed_year(size: Surface, age: int) -> int:
    """The first year in which the people of this age are not survivors of those that `size` counts."""
    return size.last_year + 1 + max(0, age - size.first_age)
