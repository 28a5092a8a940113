"""The ratios, proportions and chi-squared test of one 2×2 table whose margins are not empty."""

import math

from engine.evidence.counts.estimates.exact import exact_interval, exact_p_values, score_interval
from engine.evidence.counts.estimates.table import TwoByTwo, quotient
from engine.evidence.inference import IntervalEstimate, wald_ratio
from engine.evidence.ratio_conversion import RatioKind
from engine.stats.normal import Z_95


def log_ratio(table: TwoByTwo, kind: RatioKind) -> tuple[float, float]:
    """The log odds ratio with Woolf's variance, or the log risk ratio with Katz's. No cell may be empty."""
    a, c, b, d = table
    if kind == "odds":
        return math.log(a * d / (b * c)), 1 / a + 1 / b + 1 / c + 1 / d
    return math.log(a * table.unexposed / (b * table.exposed)), c / (a * table.exposed) + d / (b * table.unexposed)


def table_ratio(table: TwoByTwo, kind: RatioKind) -> IntervalEstimate:
    """The odds or risk ratio with its Wald interval, or in a sparse table its exact or score interval."""
    a, c, b, d = table
    if not table.is_sparse:
        log, variance = log_ratio(table, kind)
        return wald_ratio(log, math.sqrt(variance))
    if kind == "odds":
        return IntervalEstimate(quotient(a * d, b * c), *exact_interval(table), exact_p_values(table)[1])
    return IntervalEstimate(quotient(a * table.unexposed, b * table.exposed), *score_interval(table))


def wilson(some: float, everyone: float) -> IntervalEstimate:
    """A proportion with Wilson's interval."""
    from statsmodels.stats.proportion import proportion_confint

    lower, upper = proportion_confint(some, everyone, method="wilson")
    return IntervalEstimate(some / everyone, float(lower) if some else 0.0, float(upper) if some < everyone else 1.0)


def pearson(table: TwoByTwo, *, with_yates: bool = False) -> float:
    """Pearson's chi-squared, with or without Yates's correction for continuity."""
    a, c, b, d = table
    gap = max(abs(a * d - b * c) - with_yates * table.people / 2, 0)
    return table.people * gap**2 / (table.cases * table.non_cases * table.exposed * table.unexposed)


def with_test_based_interval(ratio: float, chi_squared: float) -> IntervalEstimate:
    """A ratio with Miettinen's limits, which take its standard error from the test of association."""
    margin = math.exp(abs(math.log(ratio)) * Z_95 / math.sqrt(chi_squared))
    return IntervalEstimate(ratio, ratio / margin, ratio * margin)
