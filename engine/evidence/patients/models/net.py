"""Survival with the population's mortality taken out, on a grid of times."""

import math
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.evidence.patients.models.patients import LifeTable, Patients
from engine.evidence.patients.models.segments import Segments, split
from engine.stats.aalen_johansen import aalen_johansen
from engine.stats.kaplan_meier import kaplan_meier

_SERIES_ERROR = 1e-10
_MOST_HAZARD = 20.0  # keeps the weight of somebody who outlives all expectation within what sums can hold


class Survival(NamedTuple):
    value: Floats
    log_error: Floats


def at_risk(patients: Patients, times: Floats) -> Floats:
    return np.searchsorted(np.sort(patients.entry), times) - np.searchsorted(np.sort(patients.time), times) + 0.0


def observed(patients: Patients, grid: Floats) -> Survival:
    curve = kaplan_meier(patients.entry, patients.time, patients.died, grid)
    return Survival(curve.value, curve.error / np.where(curve.value > 0, curve.value, 1))


def first_events(patients: Patients, grid: Floats) -> list[Survival]:
    """Aalen-Johansen's shares who have left by the exit, and by death, with their errors by the delta method."""
    events = patients.time[patients.exited | patients.died]
    times = np.union1d(grid, events[(events > grid[0]) & (events < grid[-1])])
    exits = np.where(patients.exited, patients.time, np.nan)  # the competing exit is an onset that ends follow-up
    states = aalen_johansen(patients.entry, exits, patients.time, patients.died, times)
    followed = at_risk(patients, times).clip(min=1)
    before, curves = np.r_[1, states.healthy[:-1]], []
    leaving = 1 - states.healthy / np.where(before > 0, before, 1)
    greenwood = leaving / np.maximum(followed * (1 - leaving), 1)
    for share in states.ever_ill, states.dead * (states.dead > 1e-12):
        rise = np.diff(share, prepend=0)
        own, cross = rise * (before - rise) / followed, rise / followed
        variance = (
            share**2 * np.cumsum(greenwood)
            - 2 * share * np.cumsum(share * greenwood + cross)
            + np.cumsum(share**2 * greenwood + 2 * share * cross + own)
        )
        at = np.searchsorted(times, grid)
        curves.append(Survival(share[at], (np.sqrt(variance.clip(min=0)) / np.where(share > 0, share, 1))[at]))
    return curves


def expected(patients: Patients, segments: Segments, grid: Floats) -> Floats:
    """Ederer II: from the mean rate of those still at risk."""
    times = np.unique(np.r_[grid, patients.entry, patients.time])
    cuts, changes = np.r_[segments.start, segments.end], np.r_[segments.rate, -segments.rate]
    after = np.searchsorted(times, cuts)  # a change of rate counts in part up to this time, and in full from then on
    rates = np.cumsum(np.bincount(after, changes, len(times)))
    deaths = rates[:-1] * np.diff(times) + np.bincount(after, changes * (times[after] - cuts), len(times))[1:]
    hazard = np.r_[0, np.cumsum(deaths / at_risk(patients, times[1:]).clip(min=1))]
    return np.exp(-hazard[np.searchsorted(times, grid)])


def pohar_perme(patients: Patients, table: LifeTable, grid: Floats) -> Survival:
    """Each patient is weighted by the inverse of their own expected survival since diagnosis.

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
    is_followed = at_risk(patients, times) > 0
    total = np.where(is_followed, _total_weight(segments, so_far, times), 1)
    joining = np.bincount(np.searchsorted(times, patients.entry), np.exp(at_entry), len(times))
    staying = total * is_followed - np.bincount(leaves, weights, len(times)) + joining
    growth = np.r_[1, total[1:] / np.where(is_followed[1:], staying[:-1], 1)]
    dying, squares = (np.bincount(leaves, patients.died * weights**power, len(times)) for power in (1, 2))
    value = np.cumprod(growth * (1 - dying / total).clip(min=0))
    at = np.searchsorted(times, grid)
    return Survival(value[at], np.sqrt(np.cumsum(squares / total**2))[at])


def _total_weight(segments: Segments, so_far: Floats, times: Floats) -> Floats:
    """A sum of exponentials, as a series about the middle of each year, so that it needs only running sums."""
    first, last = (np.searchsorted(times, cut, side="right") for cut in (segments.start, segments.end))
    terms = np.exp(so_far + segments.rate * (np.floor(segments.start) + 0.5 - segments.start))
    offset, total, power = times - (np.ceil(times) - 0.5), np.zeros(len(times)), 0
    while (segments.rate.max() / 2) ** power / math.factorial(power) > _SERIES_ERROR:
        changes = np.bincount(first, terms, len(times) + 1) - np.bincount(last, terms, len(times) + 1)
        total += np.cumsum(changes[:-1]) * offset**power / math.factorial(power)
        terms *= segments.rate
        power += 1
    return total
