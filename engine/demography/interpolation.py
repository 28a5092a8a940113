"""From age groups every tenth year to single ages and years."""

from itertools import pairwise

import numpy as np
from scipy.interpolate import PchipInterpolator

from engine.arrays import Floats, Integers
from engine.tables.national.years import on_1_january
from engine.tables.surface import Surface

_AGES = np.arange(110)


def single_mortality(rates: Floats, starts: Integers, years: Integers) -> Surface:
    """Death rates [age group, year], the last group open, to every age and year.

    The logarithm is interpolated: by PCHIP through the groups' midpoints, then linearly over years.
    """
    midpoints = np.append((starts[:-1] + starts[1:]) / 2, starts[-1] + 2)  # few live long past 100
    logs = np.log(rates)
    ages = _AGES[:, None] + 0.5
    by_age = PchipInterpolator(midpoints, logs)(ages[:, 0].clip(max=midpoints[-1]))
    last_slope = ((logs[-1] - logs[-2]) / (midpoints[-1] - midpoints[-2])).clip(min=0)
    by_age += last_slope / 2 * (ages - midpoints[-1]).clip(min=0)  # mortality levels off among the oldest
    every_year = np.arange(years[0], years[-1] + 1)
    return Surface(0, int(years[0]), np.exp([np.interp(every_year, years, row) for row in by_age]))


def single_size(people: Floats, starts: Integers, years: Integers, mortality: Surface) -> Surface:
    """Mid-year people [age group, year], the last group open, to every age on each 1 January.

    A large cohort stays large as it ages, so counts are joined along birth cohorts, not at fixed age.
    """
    rates = mortality.values
    survival = np.exp(-(rates[:-1, :-1] + rates[1:, 1:]) / 2)  # from one mid-year to the next
    mid_year = np.empty_like(rates)
    mid_year[:, 0] = _split_groups(people[:, 0], starts, np.exp(rates[:, 0] / 2 - rates[:, 0].cumsum()))
    for knot, (first, last) in enumerate(pairwise(years - mortality.first_year), start=1):
        forward = _carry(mid_year[:, first], survival[:, first:last])
        count = _split_groups(people[:, knot], starts, forward[:, -1])
        backward = _carry(count[::-1], 1 / survival[:, first:last][::-1, ::-1])[::-1, ::-1]
        # The blend spreads migration evenly. A cohort that is in one count only comes from that one.
        blend = forward + (backward - forward) * np.linspace(0, 1, last - first + 1)
        mid_year[:, first : last + 1] = np.where(np.isnan(blend), np.fmax(forward, backward), blend)
    return Surface(0, int(years[0]), on_1_january(mid_year))


def _split_groups(people: Floats, starts: Integers, survivors: Floats) -> Floats:
    """Single ages that add up to each group; the open one takes the shape of the expected `survivors`.

    PCHIP runs through the number at or above each age, whose logarithm bends gently even where deaths
    thin the ages fast.
    """
    people = people.clip(min=1e-3)  # a small country has empty groups
    at_or_above = PchipInterpolator(starts, np.log(people[::-1].cumsum()[::-1]))
    closed = -np.diff(np.exp(at_or_above(_AGES[: starts[-1] + 1])))
    oldest = survivors[starts[-1] :]
    return np.append(closed, people[-1] * oldest / oldest.sum())


def _carry(people: Floats, survival: Floats) -> Floats:
    """People [age, year] along the diagonals; not a number for cohorts that the count does not hold."""
    carried = np.full((len(people), survival.shape[1] + 1), np.nan)
    carried[:, 0] = people
    for year, share in enumerate(survival.T):
        carried[1:, year + 1] = carried[:-1, year] * share
    return carried
