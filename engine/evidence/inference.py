"""Intervals and p-values, which the estimates of every family share."""

import math
from collections.abc import Callable
from typing import NamedTuple

from engine.stats.normal import Z_95

SIGNIFICANCE = 0.05
_LARGEST_LOG = 709  # of a float


class IntervalEstimate(NamedTuple):
    """A value with its 95% limits and its p-value, in the order that `Figure` takes them. What it lacks is NaN."""

    value: float
    lower: float = math.nan
    upper: float = math.nan
    p_value: float = math.nan

    def mapped(self, function: Callable[[float], float]) -> "IntervalEstimate":
        """Pass the value and any limits through a rising function. The p-value is dropped."""
        return IntervalEstimate(*(x if math.isnan(x) else function(x) for x in self[:3]))

    def minus(self, other: "IntervalEstimate") -> "IntervalEstimate":
        """The difference of independent estimates, with limits from theirs (Newcombe, 1998; Zou and Donner, 2008)."""
        value = self.value - other.value
        below = math.hypot(self.value - self.lower, other.upper - other.value)
        above = math.hypot(self.upper - self.value, other.value - other.lower)
        return IntervalEstimate(value, value - below, value + above)


def wald_ratio(log: float, error: float) -> IntervalEstimate:
    """A ratio with its Wald interval and test against 1, from its logarithm and that logarithm's standard error."""
    log, error = float(log), float(error)
    if not (math.isfinite(log) and 0 < error < math.inf):
        return IntervalEstimate(_exp(log))
    return IntervalEstimate(_exp(log), _exp(log - Z_95 * error), _exp(log + Z_95 * error), normal_p_value(log / error))


def normal_p_value(z: float) -> float:
    """The two-sided p-value of a standard normal statistic."""
    return math.erfc(abs(z) / math.sqrt(2))


def chi_squared_test(statistic: float, freedom: int = 1) -> IntervalEstimate:
    """A chi-squared statistic with its p-value."""
    from scipy.special import chdtrc

    statistic = max(float(statistic), 0.0)  # a difference of likelihoods can fall just below
    return IntervalEstimate(statistic, p_value=float(chdtrc(freedom, statistic)))


def _exp(log: float) -> float:
    return math.inf if log > _LARGEST_LOG else math.exp(log)
