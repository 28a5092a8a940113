"""What a cohort shows with no model, to set beside a fit.

Each curve is given at the times of a grid, among those event-free at its first time, so that no person's own time
leaves this module. Somebody is at risk after their entry, up to and including their exit.
"""

from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Integers
from engine.messages import InputError, Message, Problem, refuse
from engine.stats.normal import Z_95
from engine.tables.people.cohort import Cohort

_STEPS = (1 / 64, 1 / 16, 0.25, 0.5, 1.0, 2.0, 5.0)  # years; exact in binary, so that a grid meets whole ages
_MOST_POINTS = 80


class Curve(NamedTuple):
    """Each array is by time. The limits are pointwise, at 95%, on the scale of logarithms."""

    times: Floats
    value: Floats
    error: Floats
    lower: Floats
    upper: Floats
    at_risk: Integers


class States(NamedTuple):
    """Probabilities by time, for somebody healthy at the first."""

    times: Floats
    healthy: Floats
    ill: Floats
    dead: Floats
    ever_ill: Floats
    at_risk: Integers  # healthy or ill


def kaplan_meier(cohort: Cohort, grid: Floats) -> Curve:
    """Overall survival, with Greenwood's error."""
    deaths, at_risk, passed = _deaths(cohort, grid)
    survival = np.r_[1, np.cumprod(1 - deaths / at_risk)][passed]
    variance = np.cumsum(np.r_[0, deaths / (at_risk * np.maximum(at_risk - deaths, 1))])[passed]
    curve = _curve(cohort, grid, survival, np.sqrt(variance))
    return curve._replace(upper=np.minimum(curve.upper, 1))


def nelson_aalen(cohort: Cohort, grid: Floats) -> Curve:
    """The cumulative hazard of death, whether ill or not."""
    deaths, at_risk, passed = _deaths(cohort, grid)
    hazard = np.cumsum(np.r_[0, deaths / at_risk])[passed]
    error = np.sqrt(np.cumsum(np.r_[0, deaths / at_risk**2]))[passed]
    return _curve(cohort, grid, hazard, error / np.where(hazard > 0, hazard, 1))


def why_no_states(cohort: Cohort) -> Message | None:
    """Why `aalen_johansen` does not apply, if it does not."""
    if np.any(cohort.last_healthy < np.fmin(cohort.diagnosis, cohort.end)):
        return Message(
            "Onset is only known to fall between visits, and some may have died ill but undiagnosed. Counting the"
            " diagnoses would understate illness, so only survival is compared with the fit."
        )
    return None


def aalen_johansen(cohort: Cohort, grid: Floats) -> States:
    """An onset at the very time of the person's death or last news comes just before it."""
    if reason := why_no_states(cohort):
        raise InputError(Problem("", reason))
    cohort = cohort.where(cohort.entry < cohort.last_healthy)
    ill, died, end = cohort.diagnosed, cohort.died, cohort.end
    leaves = np.where(cohort.diagnosis == end, np.nextafter(end, -np.inf), cohort.last_healthy)
    times, passed = _event_times(np.r_[leaves[ill], end[died]], grid)
    healthy_at_risk = np.maximum(_at_risk(cohort.entry, leaves, times), 1)
    onset = _count(leaves[ill], times) / healthy_at_risk
    healthy_death = _count(end[died & ~ill], times) / healthy_at_risk
    ill_death = _count(end[died & ill], times) / np.maximum(_at_risk(leaves[ill], end[ill], times), 1)

    healthy = np.r_[1, np.cumprod(np.maximum(1 - onset - healthy_death, 0))]
    new_cases = healthy[:-1] * onset
    living_ill = np.zeros_like(healthy)
    for step, (dying, arriving) in enumerate(zip(ill_death, new_cases, strict=True)):
        living_ill[step + 1] = living_ill[step] * (1 - dying) + arriving
    dead, ever_ill = np.maximum(1 - healthy - living_ill, 0), np.r_[0, np.cumsum(new_cases)]
    return States(grid, healthy[passed], living_ill[passed], dead[passed], ever_ill[passed], _followed(cohort, grid))


def sensible_grid(cohort: Cohort, fewest: int = 10) -> Floats:
    """Round times over the longest stretch with `fewest` people at risk throughout. Empty if there is none."""
    changes = np.unique(np.r_[cohort.entry, cohort.end])
    enough = _at_risk(cohort.entry, cohort.end, changes[1:]) >= fewest  # between each change and the next
    stretches = changes[np.flatnonzero(np.diff(np.r_[False, enough, False]))].reshape(-1, 2)
    if not len(stretches):
        return np.empty(0)
    first, last = stretches[np.argmax(np.diff(stretches))]
    step = next((step for step in _STEPS if last - first <= step * _MOST_POINTS), _STEPS[-1])
    grid = step * np.arange(np.ceil(first / step), np.floor(last / step) + 1)
    return grid if len(grid) > 1 else np.empty(0)


def _deaths(cohort: Cohort, grid: Floats) -> tuple[Integers, Integers, Integers]:
    """Deaths and people at risk at each time of death, and how many of these times each grid point has passed."""
    deaths = cohort.end[cohort.died & (cohort.entry < cohort.end)]
    times, passed = _event_times(deaths, grid)
    return _count(deaths, times), _at_risk(cohort.entry, cohort.end, times), passed


def _event_times(events: Floats, grid: Floats) -> tuple[Floats, Integers]:
    if not (len(grid) and np.isfinite(grid).all() and np.all(np.diff(grid) > 0)):
        raise refuse("grid", "Give at least one time, in rising order.")
    times = np.unique(events[events > grid[0]])
    return times, np.searchsorted(times, grid, side="right")


def _count(events: Floats, times: Floats) -> Integers:
    ordered = np.sort(events)
    return np.searchsorted(ordered, times, side="right") - np.searchsorted(ordered, times)


def _at_risk(entries: Floats, exits: Floats, times: Floats) -> Integers:
    return np.searchsorted(np.sort(entries), times) - np.searchsorted(np.sort(exits), times)


def _followed(cohort: Cohort, grid: Floats) -> Integers:
    """At risk at each time; at the first, just after it, since that is where the curve starts."""
    return _at_risk(cohort.entry, cohort.end, np.r_[np.nextafter(grid[0], np.inf), grid[1:]])


def _curve(cohort: Cohort, grid: Floats, value: Floats, relative_error: Floats) -> Curve:
    spread = np.exp(Z_95 * relative_error)
    return Curve(grid, value, value * relative_error, value / spread, value * spread, _followed(cohort, grid))
