"""Net survival by Pohar-Perme's estimator, and expected survival by Ederer II, on a grid of times."""

import math
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.evidence.patients.estimates.follow_up import LifeTable, Patients, Segments, split
from engine.stats.kaplan_meier import kaplan_meier
from engine.stats.normal import Z_95

_SERIES_ERROR = 1e-10
_MOST_HAZARD = 20.0  # keeps the weight of somebody who outlives all expectation within what sums can hold
_UNSTEADY = 0.1  # an error in the logarithm


class LogNormal(NamedTuple):
    """Positive estimates, with the standard errors of their logarithms."""

    value: Floats
    log_error: Floats

    def with_limits(self, most: float = np.inf) -> tuple[Floats, Floats, Floats]:
        """Return the values and their lower and upper 95% limits."""
        spread = np.exp(Z_95 * self.log_error.clip(max=100))
        return self.value, self.value / spread, (self.value * spread).clip(max=most)


class Survival(NamedTuple):
    """The survival curves of one cohort."""

    grid: Floats
    observed: LogNormal  # Kaplan-Meier
    net: LogNormal  # Pohar-Perme
    expected: Floats  # Ederer II
    unsteady: Floats  # the times at which a few large weights sway net survival

    @property
    def relative(self) -> LogNormal:
        return LogNormal(self.observed.value / self.expected, self.observed.log_error)


def survival_curves(patients: Patients, table: LifeTable, grid: Floats, at_least: float) -> Survival:
    """Estimate the curves up to year `at_least`, and further along the grid for as long as they are steady."""
    curve, net = kaplan_meier(patients.entry, patients.time, patients.died, grid), pohar_perme(patients, table, grid)
    seen = LogNormal(curve.value, curve.error / np.where(curve.value > 0, curve.value, 1))
    unsteady = grid[(net.log_error > _UNSTEADY) & (net.log_error > 1.5 * seen.log_error)]
    kept = (grid <= at_least) | (grid < unsteady.min(initial=np.inf))
    grid, (seen, net) = grid[kept], (LogNormal(x.value[kept], x.log_error[kept]) for x in (seen, net))
    return Survival(grid, seen, net, ederer_ii(patients, split(patients, table), grid), unsteady[unsteady <= grid[-1]])


def net_while_followed(patients: Patients, table: LifeTable, grid: Floats) -> LogNormal:
    """Estimate net survival, which is not a number from where the group is first left with nobody."""
    known = np.logical_and.accumulate(np.r_[True, patients.at_risk(grid[1:]) > 0])
    curve = np.full((2, len(grid)), np.nan)
    if known[1]:
        curve[:, known] = pohar_perme(patients, table, grid[known])
    return LogNormal(*curve)


def ederer_ii(patients: Patients, segments: Segments, grid: Floats) -> Floats:
    """Estimate expected survival from the population's mean rate among those still at risk."""
    times = np.unique(np.r_[grid, patients.entry, patients.time])
    cuts, changes = np.r_[segments.start, segments.end], np.r_[segments.rate, -segments.rate]
    after = np.searchsorted(times, cuts)  # a change of rate counts in part up to this time, and in full from then on
    rates = np.cumsum(np.bincount(after, changes, len(times)))
    deaths = rates[:-1] * np.diff(times) + np.bincount(after, changes * (times[after] - cuts), len(times))[1:]
    hazard = np.r_[0, np.cumsum(deaths / patients.at_risk(times[1:]).clip(min=1))]
    return np.exp(-hazard[np.searchsorted(times, grid)])


def pohar_perme(patients: Patients, table: LifeTable, grid: Floats) -> LogNormal:
    """Estimate net survival, weighting each patient by the inverse of their own expected survival since diagnosis.

    Between exits, the weighted population hazard is exactly the growth of the logarithm of the total weight.
    """
    patients = patients.until(grid[-1])
    segments = split(patients, table).cut(np.arange(1.0, grid[-1]))
    late, at_entry = patients.entry > 0, np.zeros(len(patients))
    if late.any():
        unseen = split(patients.replace(entry=0 * patients.entry, time=patients.entry).where(late), table)
        at_entry[late] = unseen.totals(unseen.expected)
    so_far = at_entry[segments.patient] + segments.before(segments.expected)
    segments = Segments(segments.patient, segments.start, segments.end, segments.rate * (so_far < _MOST_HAZARD))
    so_far = at_entry[segments.patient] + segments.before(segments.expected)

    times = np.unique(np.r_[grid, patients.entry, patients.time])
    leaves, weights = np.searchsorted(times, patients.time), np.exp((so_far + segments.expected)[segments.last])
    is_followed = patients.at_risk(times) > 0
    total = np.where(is_followed, _total_weight(segments, so_far, times), 1)
    joining = np.bincount(np.searchsorted(times, patients.entry), np.exp(at_entry), len(times))
    staying = total * is_followed - np.bincount(leaves, weights, len(times)) + joining
    growth = np.r_[1, total[1:] / np.where(is_followed[1:], staying[:-1], 1)]
    dying, squares = (np.bincount(leaves, patients.died * weights**power, len(times)) for power in (1, 2))
    value = np.cumprod(growth * (1 - dying / total).clip(min=0))
    at = np.searchsorted(times, grid)
    return LogNormal(value[at], np.sqrt(np.cumsum(squares / total**2))[at])


def _total_weight(segments: Segments, so_far: Floats, times: Floats) -> Floats:
    """Add up the weights at each time, as a series about the middle of each year, which needs only running sums."""
    first, last = (np.searchsorted(times, cut, side="right") for cut in (segments.start, segments.end))
    terms = np.exp(so_far + segments.rate * (np.floor(segments.start) + 0.5 - segments.start))
    offset, total, power = times - (np.ceil(times) - 0.5), np.zeros(len(times)), 0
    while (segments.rate.max() / 2) ** power / math.factorial(power) > _SERIES_ERROR:
        changes = np.bincount(first, terms, len(times) + 1) - np.bincount(last, terms, len(times) + 1)
        total += np.cumsum(changes[:-1]) * offset**power / math.factorial(power)
        terms *= segments.rate
        power += 1
    return total
