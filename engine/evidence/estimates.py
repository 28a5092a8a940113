"""The figures and clauses that many tools share."""

import math
from typing import Any

from engine.evidence.finding import Figure, Measure, Ratio
from engine.messages import Message
from engine.stats.normal import Z_95

SIGNIFICANCE = 0.05
MEASURES: dict[Measure, Message] = {
    "hazard": Message("Hazard ratio"),
    "risk": Message("Risk ratio"),
    "odds": Message("Odds ratio"),
}
_LARGEST_LOG = 709  # of a float


def wald(key: str, label: str, log: float, error: float, *, group: str = "") -> Figure:
    """A ratio from its logarithm and that logarithm's standard error, with its test against 1."""
    log, error = float(log), float(error)
    if not (math.isfinite(log) and 0 < error < math.inf):
        return Figure(key, label, _exp(log), kind="ratio", group=group)
    lower, upper = _exp(log - Z_95 * error), _exp(log + Z_95 * error)
    return Figure(key, label, _exp(log), lower, upper, two_sided(log / error), "ratio", group)


def two_sided(z: float) -> float:
    """The p-value of a standard normal statistic."""
    return math.erfc(abs(z) / math.sqrt(2))


def chi_squared(key: str, label: str, statistic: float, freedom: int = 1, *, group: str = "") -> Figure:
    """A test, with its p-value."""
    from scipy.special import chdtrc

    statistic = max(float(statistic), 0.0)  # a difference of likelihoods can fall just below
    return Figure(key, label, statistic, p_value=float(chdtrc(freedom, statistic)), group=group)


def usable(figure: Figure, measure: Measure, method: str, **details: Any) -> tuple[Ratio, ...]:
    """The figure as a scenario's ratio, or nothing if it or a limit is 0 or infinite. Details are `Ratio`'s fields."""
    limits = [x for x in (figure.lower, figure.upper) if not math.isnan(x)]
    if not all(0 < x < math.inf for x in (figure.value, *limits)):
        return ()
    lower, upper = limits if len(limits) == 2 else (math.nan, math.nan)
    details.setdefault("label", figure.label)
    return (Ratio(measure=measure, value=figure.value, lower=lower, upper=upper, method=method, **details),)


def is_beyond_chance(figure: Figure) -> bool:
    """By the interval, which is what the reader sees; or else by the test."""
    if figure.kind == "ratio" and not (math.isnan(figure.lower) or math.isnan(figure.upper)):
        return not figure.lower <= 1 <= figure.upper
    return figure.p_value < SIGNIFICANCE


def chance(figure: Figure) -> Message:
    """A sentence to follow one that gives a ratio, or the result of a test."""
    if is_beyond_chance(figure):
        return Message("Chance is unlikely to explain this.")
    return Message("Chance could explain this.")


def _exp(log: float) -> float:
    return math.inf if log > _LARGEST_LOG else math.exp(log)
