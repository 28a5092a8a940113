"""The times at which each person may have fallen ill, as the nodes of a quadrature."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Integers
from engine.cohorts.model.baselines import Baseline
from engine.tables.people.cohort import Cohort

_PIECES = 6  # at least, over the whole range of times
_MOST_NODES = 10

# A Weibull rate is not smooth at time 0. Pieces shrink towards it, and the nodes of the last one crowd there.
_LADDER = 8.0 ** -np.arange(1, 4)
_LONG, _SHORT, _CROWDED_LEFT, _CROWDED_RIGHT = range(4)


class Onsets(NamedTuple):
    first: Integers  # person, and one more: where their nodes begin
    times: Floats
    weights: Floats


def possible_onsets(cohort: Cohort, baselines: Sequence[Baseline], by_duration: bool) -> Onsets:
    earliest, latest = cohort.last_healthy, np.where(cohort.diagnosed, cohort.diagnosis, cohort.end)
    cuts = np.tile(_cuts(baselines[0], cohort.entry.min(), cohort.end.max()), (len(cohort), 1))
    short = (cuts[0, 1] - cuts[0, 0]) / 2
    if by_duration:
        cuts = np.hstack([cuts, cohort.end[:, None] - _cuts(baselines[2], 0, (cohort.end - earliest).max())])
    edges = np.column_stack([earliest, np.sort(cuts.clip(earliest[:, None], latest[:, None])), latest])
    person, piece = np.nonzero(np.diff(edges) > 0)
    left, right = edges[person, piece], edges[person, piece + 1]
    width = right - left

    rule = np.where(width < short, _SHORT, _LONG)
    if baselines[0].family == "weibull":
        _mind_zero(rule, width, left, _CROWDED_LEFT)
        if by_duration:
            _mind_zero(rule, width, cohort.end[person] - right, _CROWDED_RIGHT)
    nodes, weights = _rules()[:, rule]
    used = weights > 0
    times, weights = (left[:, None] + width[:, None] * nodes)[used], (width[:, None] * weights)[used]

    exact = cohort.diagnosis == earliest
    counts = np.bincount(person, used.sum(axis=1), minlength=len(cohort)).astype(np.int64)
    places = counts.cumsum()[exact]
    first = np.append(0, (counts + exact).cumsum())
    return Onsets(first, np.insert(times, places, earliest[exact]), np.insert(weights, places, 1.0))


def _mind_zero(rule: Integers, width: Floats, distance: Floats, crowded: int) -> None:
    """More nodes for the pieces that lie near a Weibull rate's time 0."""
    rule[(rule == _SHORT) & (distance < width)] = _LONG
    rule[distance == 0] = crowded


@cache
def _rules() -> Floats:
    """Tabulate Gauss-Legendre rules on (0, 1) as [nodes or weights, rule, node], padded with weights of 0."""

    def gauss(count: int) -> Floats:
        roots, weights = np.polynomial.legendre.leggauss(count)
        return np.pad([(1 + roots) / 2, weights / 2], ((0, 0), (0, _MOST_NODES - count)))

    nodes, weights = gauss(_MOST_NODES)
    crowded = 4 * nodes**3 * weights
    return np.stack([[nodes, weights], gauss(6), [nodes**4, crowded], [1 - nodes**4, crowded]], axis=1)


def _cuts(baseline: Baseline, first: float, last: float) -> Floats:
    """Times between which the rate is smooth and changes moderately."""
    knots = baseline.knots or (first, last)
    spans = len(knots) - 1
    cuts = np.interp(np.linspace(0, spans, spans * -(-_PIECES // spans) + 1), np.arange(spans + 1), knots)
    return np.append(cuts, cuts[1] * _LADDER) if baseline.family == "weibull" else cuts
