"""Intervals and tests for a table with a small count.

SciPy's exact interval sums over every table with the same margins, which takes minutes when the others are millions.
A small count keeps all the probability near the observed table, so these sum over its neighbours only.
"""

import math
from collections.abc import Callable

import numpy as np

from engine.arrays import Floats
from engine.evidence.counts.table import Table
from engine.evidence.inference import SIGNIFICANCE
from engine.stats.normal import Z_95

_REACH = 150  # over ten standard deviations, at either limit of a sparse table's interval
_REACH_OF_TEST = 3000  # if the likeliest table is not well within this, the p-value underflows anyway
_WIDEST_LOG = 60.0
_TIE = 1e-7


def exact_interval(table: Table) -> tuple[float, float]:
    """Of the odds ratio, given the margins (Cornfield, 1956)."""
    shifts, logs = _neighbours(table, _REACH)

    def limit(tail: Floats) -> float:
        def excess(log_ratio: float) -> float:
            return float(_probabilities(logs + shifts * log_ratio) @ tail) - SIGNIFICANCE / 2

        return math.exp(root(excess, -_WIDEST_LOG, _WIDEST_LOG))

    lower = limit(np.heaviside(shifts, 1)) if shifts[0] < 0 else 0.0
    return lower, limit(np.heaviside(-shifts, 1)) if shifts[-1] > 0 else math.inf


def exact_p_values(table: Table) -> tuple[float, float]:
    """Fisher's two-sided one, then twice the smaller tail, which is the one that agrees with the interval."""
    shifts, logs = _neighbours(table, _REACH_OF_TEST)
    chances = _probabilities(logs)
    fisher = chances[logs <= logs[shifts == 0] + _TIE].sum()
    return min(float(fisher), 1.0), min(2 * float(min(chances[shifts >= 0].sum(), chances[shifts <= 0].sum())), 1.0)


def score_interval(table: Table) -> tuple[float, float]:
    """Of the risk ratio (Koopman, 1984). Unlike that of statsmodels, it holds with an empty cell."""
    a, b, exposed, unexposed = table.exposed_cases, table.unexposed_cases, table.exposed, table.unexposed

    def score(log_ratio: float) -> float:
        ratio = math.exp(log_ratio)
        first, second = ratio * (exposed + b), a + unexposed
        spread = (first - second) ** 2 + 4 * ratio * table.exposed_non_cases * table.unexposed_non_cases
        baseline = 2 * table.cases / (first + second + math.sqrt(spread))  # the likeliest, given the ratio
        variance = (
            ratio * baseline * (max(1 - ratio * baseline, 0) / exposed + ratio * max(1 - baseline, 0) / unexposed)
        )
        return (a / exposed - ratio * b / unexposed) / math.sqrt(variance)

    lower = math.exp(root(lambda log: score(log) - Z_95, -_WIDEST_LOG, _WIDEST_LOG)) if a else 0.0
    return lower, math.exp(root(lambda log: score(log) + Z_95, -_WIDEST_LOG, _WIDEST_LOG)) if b else math.inf


def root(function: Callable[[float], float], low: float, high: float) -> float:
    from scipy.optimize import brentq

    return brentq(function, low, high, xtol=1e-13, maxiter=500)


def _neighbours(table: Table, reach: int) -> tuple[Floats, Floats]:
    """Tables with the same margins: their extra exposed cases, and their log probabilities up to a constant."""
    a, c, b, d = table
    shifts = np.arange(-min(a, d, reach), min(b, c, reach) + 1.0)
    steps = shifts[1:]
    return shifts, np.append(0, np.log((b - steps + 1) * (c - steps + 1) / ((a + steps) * (d + steps))).cumsum())


def _probabilities(logs: Floats) -> Floats:
    weights = np.exp(logs - logs.max())
    return weights / weights.sum()
