"""The figures of one 2×2 table whose margins are not empty."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from engine.evidence.counts.sparse import exact_interval, exact_p_values, score_interval
from engine.evidence.counts.table import Design, Table
from engine.evidence.figures import RATIO_LABELS, wald
from engine.evidence.finding import Figure
from engine.evidence.ratio_conversion import RatioKind
from engine.messages import Message
from engine.stats.normal import Z_95

OF_ALL_CASES = Message("All cases: share due to exposure")
OF_EXPOSED_CASES = Message("Exposed cases: share due to exposure")


def measure_of(design: Design) -> RatioKind:
    """The best that the design can estimate."""
    return "risk" if design == "cohort" else "odds"


def quotient(top: float, bottom: float) -> float:
    return top / bottom if bottom else math.inf if top else math.nan


def log_ratio(table: Table, measure: RatioKind) -> tuple[float, float]:
    """And its variance (Woolf's, or Katz's). No cell may be empty."""
    a, c, b, d = table
    if measure == "odds":
        return math.log(a * d / (b * c)), 1 / a + 1 / b + 1 / c + 1 / d
    return math.log(a * table.unexposed / (b * table.exposed)), c / (a * table.exposed) + d / (b * table.unexposed)


def ratio(table: Table, measure: RatioKind, group: str = "") -> Figure:
    key, label, (a, c, b, d) = f"{measure}_ratio", RATIO_LABELS[measure], table
    if not table.is_sparse:
        log, variance = log_ratio(table, measure)
        return wald(key, label, log, math.sqrt(variance), group=group)
    if measure == "odds":
        p_value = exact_p_values(table)[1]
        return Figure(key, label, quotient(a * d, b * c), *exact_interval(table), p_value, "ratio", group)
    value = quotient(a * table.unexposed, b * table.exposed)
    return Figure(key, label, value, *score_interval(table), kind="ratio", group=group)


def proportion(key: str, label: str, some: float, everyone: float, group: str = "") -> Figure:
    """With Wilson's interval."""
    from statsmodels.stats.proportion import proportion_confint

    lower, upper = proportion_confint(some, everyone, method="wilson")
    lower, upper = float(lower) if some else 0.0, float(upper) if some < everyone else 1.0
    return Figure(key, label, some / everyone, lower, upper, kind="share", group=group)


def risk_difference(exposed: Figure, unexposed: Figure) -> Figure:
    """Newcombe's interval, from those of the two risks."""
    value = exposed.value - unexposed.value
    lower = value - math.hypot(exposed.value - exposed.lower, unexposed.upper - unexposed.value)
    upper = value + math.hypot(exposed.upper - exposed.value, unexposed.value - unexposed.lower)
    return Figure("risk_difference", Message("Risk difference"), value, lower, upper, kind="share")


def pearson(table: Table, *, is_corrected: bool = False) -> float:
    a, c, b, d = table
    gap = max(abs(a * d - b * c) - is_corrected * table.people / 2, 0)
    return table.people * gap**2 / (table.cases * table.non_cases * table.exposed * table.unexposed)


def mapped(figure: Figure, function: Callable[[float], float], **changes: Any) -> Figure:
    """Its value and any limits, through a rising function."""
    value, lower, upper = (x if math.isnan(x) else function(x) for x in (figure.value, figure.lower, figure.upper))
    return replace(figure, value=value, lower=lower, upper=upper, p_value=math.nan, **changes)


def exposed_fraction(figure: Figure) -> Figure:
    """From a ratio."""
    key = "exposed_attributable_fraction"
    return mapped(figure, lambda x: 1 - quotient(1, x), key=key, label=OF_EXPOSED_CASES, kind="share")


def population_fraction(table: Table, design: Design) -> Figure:
    """The interval is Walter's, on the log of the share that would remain. A sparse table gets none."""
    a, c, b, d = table
    unexposed = table.unexposed / table.people if design == "cohort" else d / table.non_cases
    remaining = quotient(b / table.cases, unexposed)
    figure = Figure("attributable_fraction", OF_ALL_CASES, 1 - remaining, kind="share")
    if table.is_sparse:
        return figure
    variance = a / (b * table.cases) + c / (d * table.non_cases)
    if design == "cohort":
        variance = (a * d * (table.people - b) + b * b * c) / (table.people * b * table.cases * table.unexposed)
    margin = math.exp(Z_95 * math.sqrt(variance))
    return replace(figure, lower=1 - remaining * margin, upper=1 - remaining / margin)
