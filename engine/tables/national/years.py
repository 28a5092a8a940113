"""From periods, or every fifth year, to every year. Arrays are [age, period] or [age, year]."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from engine.arrays import Floats
from engine.tables.labels import Period


def is_annual(periods: Sequence[Period]) -> bool:
    return len(periods) == periods[-1].last - periods[0].first + 1


def annual_rates(rates: Floats, periods: Sequence[Period]) -> Floats:
    """Interpolate rates to every year: the logarithm is straight between the periods' midpoints, and level outside."""
    if is_annual(periods):
        return rates
    years, middles = np.arange(periods[0].first, periods[-1].last + 1), np.mean(periods, axis=1)
    return np.exp([np.interp(years, middles, row) for row in np.log(rates.clip(min=1e-9))])


def annual_counts(people: Floats, periods: Sequence[Period], survivors: Sequence[Floats]) -> Floats:
    """Interpolate counts to every year, along cohorts where both ends hold them: a large cohort stays large.

    Deaths quicken with age. So what is interpolated is a cohort's size over a life table's `survivors`.
    """
    if is_annual(periods):
        return people
    ages, columns = np.arange(len(people)), []
    for (earlier, later), (start, end), alive in zip(pairwise(people.T), pairwise(periods), survivors, strict=False):
        span = end.first - start.first
        for elapsed in range(span):
            share, then = elapsed / span, ages - elapsed
            column = earlier * (1 - share) + later * share
            held = (then >= 0) & (then + span < ages[-1])  # the last age may be an open group
            before, after = (earlier / alive)[then[held]], (later / alive)[then[held] + span]
            column[held] = alive[held] * before ** (1 - share) * after**share
            columns.append(column)
    return np.column_stack([*columns, people[:, -1]])


def on_1_january(mid_year: Floats) -> Floats:
    """Average the mid-years on each side of each 1 January. The first year continues the change to the second."""
    before = (2 * mid_year[:, :1] - mid_year[:, 1:2]).clip(min=0) if mid_year.shape[1] > 1 else mid_year
    return (np.hstack([before, mid_year[:, :-1]]) + mid_year) / 2
