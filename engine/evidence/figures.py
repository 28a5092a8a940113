"""The figures and clauses that many tools share."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from engine.evidence.finding import Figure, Ratio
from engine.evidence.inference import SIGNIFICANCE, IntervalEstimate, chi_squared_test, wald_ratio
from engine.evidence.ratio_conversion import RatioKind
from engine.messages import Message

RATIO_LABELS: dict[RatioKind, Message] = {
    "hazard": Message("Hazard ratio"),
    "risk": Message("Risk ratio"),
    "odds": Message("Odds ratio"),
}


def ratio_figure(kind: RatioKind, estimate: IntervalEstimate, group: str = "") -> Figure:
    """The figure of a hazard, risk or odds ratio, under the key and label of its kind."""
    return Figure(f"{kind}_ratio", RATIO_LABELS[kind], *estimate, "ratio", group)


def wald(key: str, label: str, log: float, error: float, *, group: str = "") -> Figure:
    """The figure of a ratio, from its logarithm and that logarithm's standard error."""
    return Figure(key, label, *wald_ratio(log, error), "ratio", group)


def chi_squared(key: str, label: str, statistic: float, freedom: int = 1, *, group: str = "") -> Figure:
    """The figure of a chi-squared test, with its p-value."""
    return Figure(key, label, *chi_squared_test(statistic, freedom), group=group)


def usable(figure: Figure, measure: RatioKind, method: str, **details: Any) -> tuple[Ratio, ...]:
    """The figure as a scenario's ratio, or nothing if it or a limit is 0 or infinite. Details are `Ratio`'s fields."""
    limits = [x for x in (figure.lower, figure.upper) if not math.isnan(x)]
    if not all(0 < x < math.inf for x in (figure.value, *limits)):
        return ()
    lower, upper = limits if len(limits) == 2 else (math.nan, math.nan)
    details.setdefault("label", figure.label)
    return (Ratio(measure=measure, value=figure.value, lower=lower, upper=upper, method=method, **details),)


def is_beyond_chance(figure: Figure) -> bool:
    """Whether a ratio's interval, which is what the reader sees, leaves out 1. Other figures go by their test."""
    if figure.kind == "ratio" and not (math.isnan(figure.lower) or math.isnan(figure.upper)):
        return not figure.lower <= 1 <= figure.upper
    return figure.p_value < SIGNIFICANCE


def chance(figure: Figure) -> Message:
    """A sentence to follow one that gives a ratio, or the result of a test."""
    if is_beyond_chance(figure):
        return Message("Chance is unlikely to explain this.")
    return Message("Chance could explain this.")


def negated(figure: Figure) -> Figure:
    """The figure with the opposite sign, for a sentence that words a fall as a size."""
    return replace(figure, value=-figure.value, lower=-figure.upper, upper=-figure.lower)


def applying(texts: Mapping[Message, bool]) -> tuple[Message, ...]:
    """The notes or warnings whose condition holds."""
    return tuple(text for text, applies in texts.items() if applies)
