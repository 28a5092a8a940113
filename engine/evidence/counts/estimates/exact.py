"""Fisher's exact test, and the exact and score intervals, for a 2×2 table with a small count.

SciPy's exact interval sums over every table with the same margins, which takes minutes when the others are millions.
A small count keeps all the probability near the observed table, so these sum over its neighbours only.
"""

import math
from collections.abc import Callable

import numpy as np

from engine.arrays import Floats
from engine.evidence.counts.estimates.table import TwoByTwo
from engine.evidence.inference import SIGNIFICANCE
from engine.stats.normal import Z_95

_REACH = 150  # over ten standard deviations, at either limit of a sparse table's interval
_REACH_OF_TEST = 3000  # if the likeliest table is not well within this, the p-value underflows anyway
_WIDEST_LOG = 60.0
_TIE = 1e-7


def exact_interval(table: TwoByTwo) -> tuple[float, float]:
    """The exact 95% limits of the odds ratio, given the margins (Cornfield, 1956)."""
    shifts, logs = _neighbours(table, _REACH)

    def limit(tail: Floats) -> float:
        return math.exp(
            log_ratio_solving(lambda log: float(_probabilities(logs + shifts * log) @ tail) - SIGNIFICANCE / 2)
        )

    lower = limit(np.heaviside(shifts, 1)) if shifts[0] < 0 else 0.0
    return lower, limit(np.heaviside(-shifts, 1)) if shifts[-1] > 0 else math.inf


def exact_p_values(table: TwoByTwo) -> tuple[float, float]:
    """Fisher's two-sided p-value, then twice the smaller tail, which is the one that agrees with the interval."""
    shifts, logs = _neighbours(table, _REACH_OF_TEST)
    chances = _probabilities(logs)
    fisher = chances[logs <= logs[shifts == 0] + _TIE].sum()
    return min(float(fisher), 1.0), min(2 * float(min(chances[shifts >= 0].sum(), chances[shifts <= 0].sum())), 1.0)


def score_interval(table: TwoByTwo) -> tuple[float, float]:
    """The 95% limits of the risk ratio (Koopman, 1984). Unlike those of statsmodels, they allow an empty cell."""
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

    lower = math.exp(log_ratio_solving(lambda log: score(log) - Z_95)) if a else 0.0
    return lower, math.exp(log_ratio_solving(lambda log: score(log) + Z_95)) if b else math.inf


def log_ratio_solving(equation: Callable[[float], float]) -> float:
    """The logarithm of a ratio at which a monotonic equation is zero."""
    from scipy.optimize import brentq

    return brentq(equation, -_WIDEST_LOG, _WIDEST_LOG, xtol=1e-13, maxiter=500)


def _neighbours(table: TwoByTwo, reach: int) -> tuple[Floats, Floats]:
    """Tables with the same margins: their extra exposed cases, and their log probabilities up to a constant."""
    a, c, b, d = table
    shifts = np.arange(-min(a, d, reach), min(b, c, reach) + 1.0)
    steps = shifts[1:]
    return shifts, np.append(0, np.log((b - steps + 1) * (c - steps + 1) / ((a + steps) * (d + steps))).cumsum())


def _probabilities(logs: Floats) -> Floats:
    weights = np.exp(logs - logs.max())
    return weights / weights.sum()
