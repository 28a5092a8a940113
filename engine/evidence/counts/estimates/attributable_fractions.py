"""The share of cases that is due to an exposure. It is negative if the exposure protects."""

import math

from engine.evidence.counts.estimates.table import Design, TwoByTwo, quotient
from engine.evidence.inference import IntervalEstimate
from engine.stats.normal import Z_95


def of_exposed_cases(ratio: float) -> float:
    """The attributable fraction among the exposed."""
    return 1 - quotient(1, ratio)


def levin(ratio: float, exposed_share: float) -> float:
    """The population attributable fraction, from a crude ratio and the share of the population that is exposed."""
    return exposed_share * (ratio - 1) / (1 + exposed_share * (ratio - 1))


def miettinen(ratio: float, exposed_share: float) -> float:
    """The population attributable fraction, from a ratio, which may be adjusted, and the share of cases exposed."""
    return exposed_share * (ratio - 1) / ratio


def population_share(ratio: float, share_of_cases: float) -> float:
    """The share of the population that is exposed, from that of cases."""
    return share_of_cases / (share_of_cases + ratio * (1 - share_of_cases))


def of_strata(merged: TwoByTwo, pooled_ratio: float) -> float:
    """Miettinen's fraction for the strata that make up a table, in a form that allows a ratio of 0 or infinity."""
    return merged.exposed_cases / merged.cases * of_exposed_cases(pooled_ratio)


def of_table(table: TwoByTwo, design: Design) -> IntervalEstimate:
    """The population attributable fraction, with Walter's interval unless the table is sparse."""
    a, c, b, d = table
    unexposed = table.unexposed / table.people if design == "cohort" else d / table.non_cases
    remaining = quotient(b / table.cases, unexposed)
    if table.is_sparse:
        return IntervalEstimate(1 - remaining)
    variance = a / (b * table.cases) + c / (d * table.non_cases)  # of the logarithm of `remaining`
    if design == "cohort":
        variance = (a * d * (table.people - b) + b * b * c) / (table.people * b * table.cases * table.unexposed)
    margin = math.exp(Z_95 * math.sqrt(variance))
    return IntervalEstimate(1 - remaining, 1 - remaining * margin, 1 - remaining / margin)


def of_level(level: TwoByTwo, all_cases: float, design: Design) -> float:
    """The share of all cases that a level of exposure has beyond those at the first level's risk (or odds)."""
    a, c, b, d = level
    return (a - (level.exposed * b / level.unexposed if design == "cohort" else c * b / d)) / all_cases
