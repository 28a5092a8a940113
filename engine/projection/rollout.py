"""When each intervention reaches each birth cohort."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Integers
from engine.kernel.layout import STEP
from engine.projection.grid import Grid
from engine.projection.model import Policy
from engine.sexes import Sex

_INSTANT = 1e-6  # years; a shorter roll-out is none


class _Timing(NamedTuple):
    year: int
    until: int | None
    ages: tuple[int, int] | None
    ramp_years: float


def events_of(policy: Policy, sex: Sex, grid: Grid) -> tuple[Integers, Floats]:
    """The kernel's events, in order, and the roll-out before and after each. Arms share these arrays."""
    timings = (_Timing(x.year, x.until, x.ages, x.ramp_years) if sex in x.sexes else None for x in policy)
    return _events(tuple(timings), grid)


@lru_cache(maxsize=8)  # neither a draw nor a change of strength moves them
def _events(timings: tuple[_Timing | None, ...], grid: Grid) -> tuple[Integers, Floats]:
    """A step has two chances of an event. At its start the roll-out goes to its mean over the step, which keeps
    the rates accurate; at its end it catches up, so that people are counted in the year that reaches them."""
    found, levels = [np.empty((0, 3), np.int64)], [np.empty((0, 2))]
    for index, item in enumerate(timings):
        if item:
            seen = _rollout(item, grid)
            chance, cohort = np.nonzero(seen[1:] > seen[:-1])
            found.append(np.column_stack([chance, cohort, np.full_like(chance, index)]))
            levels.append(np.column_stack([seen[chance, cohort], seen[chance + 1, cohort]]))
    events = np.vstack(found)
    order = events[:, 0].argsort(kind="stable")
    chance, cohort, intervention = events[order].T
    return np.column_stack([(chance + 1) // 2, cohort, intervention, chance // 2]), np.vstack(levels)[order]


def _rollout(item: _Timing, grid: Grid) -> Floats:
    """The part of the roll-out that each cohort has met: a row of zeros, then two rows for each step."""
    youngest, oldest = item.ages or (grid.entry_age, grid.closing_age)
    is_open = (grid.year >= item.year) & (grid.year <= (item.until or np.inf))
    reachable = is_open & (grid.age >= youngest) & (grid.age <= oldest)
    seen = np.zeros((2 * len(grid.steps) + 1, len(grid.cohorts)))
    seen[1::2] = reachable
    if item.ramp_years > _INSTANT:
        start, end = ((grid.time + shift - item.year) / item.ramp_years for shift in (0, STEP))
        area = (end.clip(0, 1) ** 2 - start.clip(0, 1) ** 2) / 2 + end.clip(min=1) - start.clip(min=1)
        seen[1::2] *= np.where(start >= 1, 1, area / (end - start)).clip(max=1)
        seen[2::2] = reachable * end.clip(0, 1)
    return np.maximum.accumulate(seen)
