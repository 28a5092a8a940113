"""The Kaplan-Meier and Nelson-Aalen estimators, with delayed entry.

Each curve is given at the times of a grid, among those event-free at its first time, so that no person's own time
leaves this module. Somebody is at risk after their `entry`, up to and including their `end`.
"""

from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Integers, Mask
from engine.messages import refuse
from engine.stats.normal import Z_95

_STEPS = (1 / 64, 1 / 16, 0.25, 0.5, 1.0, 2.0, 5.0)  # years; exact in binary, so that a grid meets whole ages
_MOST_POINTS = 80


class Curve(NamedTuple):
    """An estimate at each time of a grid, with its standard error and pointwise 95% limits set on the log scale."""

    value: Floats
    error: Floats
    lower: Floats
    upper: Floats


def product_limit(events: Floats | Integers, at_risk: Floats | Integers) -> tuple[Floats, Floats]:
    """Return survival and Greenwood's variance of its logarithm, at the start and after each time of a life table.

    The variance is not a number once survival has reached 0.
    """
    terms = events / np.where(at_risk > events, at_risk * (at_risk - events), np.nan)
    return np.r_[1, np.cumprod(1 - events / at_risk)], np.r_[0, np.cumsum(terms)]


def kaplan_meier(entry: Floats, end: Floats, died: Mask, grid: Floats) -> Curve:
    """Estimate overall survival, with Greenwood's error. A survival of 0 has an error of 0."""
    deaths, at_risk, passed = _life_table(entry, end, died, grid)
    survival, variance = product_limit(deaths, at_risk)
    curve = _curve(survival[passed], np.sqrt(np.nan_to_num(variance[passed])))
    return curve._replace(upper=np.minimum(curve.upper, 1))


def nelson_aalen(entry: Floats, end: Floats, died: Mask, grid: Floats) -> Curve:
    """Estimate the cumulative hazard of death."""
    deaths, at_risk, passed = _life_table(entry, end, died, grid)
    hazard = np.cumsum(np.r_[0, deaths / at_risk])[passed]
    error = np.sqrt(np.cumsum(np.r_[0, deaths / at_risk**2]))[passed]
    return _curve(hazard, error / np.where(hazard > 0, hazard, 1))


def sensible_grid(entry: Floats, end: Floats, fewest: int = 10) -> Floats:
    """Return round times over the longest stretch with `fewest` people at risk throughout; empty if there is none."""
    changes = np.unique(np.r_[entry, end])
    enough = count_at_risk(entry, end, changes[1:]) >= fewest  # between each change and the next
    stretches = changes[np.flatnonzero(np.diff(np.r_[False, enough, False]))].reshape(-1, 2)
    if not len(stretches):
        return np.empty(0)
    first, last = stretches[np.argmax(np.diff(stretches))]
    step = next((step for step in _STEPS if last - first <= step * _MOST_POINTS), _STEPS[-1])
    grid = step * np.arange(np.ceil(first / step), np.floor(last / step) + 1)
    return grid if len(grid) > 1 else np.empty(0)


def event_times(events: Floats, grid: Floats) -> tuple[Floats, Integers]:
    """Return the distinct times of events after the grid's start, and how many of them each grid point has passed."""
    if not (len(grid) and np.isfinite(grid).all() and np.all(np.diff(grid) > 0)):
        raise refuse("grid", "Give at least one time, in rising order.")
    times = np.unique(events[events > grid[0]])
    return times, np.searchsorted(times, grid, side="right")


def count_events(events: Floats, times: Floats) -> Integers:
    """Count the events that fall exactly at each time."""
    ordered = np.sort(events)
    return np.searchsorted(ordered, times, side="right") - np.searchsorted(ordered, times)


def count_at_risk(entry: Floats, end: Floats, times: Floats) -> Integers:
    """Count the people at risk at each time."""
    return np.searchsorted(np.sort(entry), times) - np.searchsorted(np.sort(end), times)


def _life_table(entry: Floats, end: Floats, died: Mask, grid: Floats) -> tuple[Integers, Integers, Integers]:
    """Count the deaths and the people at risk at each time of death, and those times up to each grid point."""
    deaths = end[died & (entry < end)]
    times, passed = event_times(deaths, grid)
    return count_events(deaths, times), count_at_risk(entry, end, times), passed


def _curve(value: Floats, relative_error: Floats) -> Curve:
    spread = np.exp(Z_95 * relative_error)
    return Curve(value, value * relative_error, value / spread, value * spread)
