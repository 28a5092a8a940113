"""How far two exposures together depart from adding (RERI) and from multiplying."""

import math
from collections.abc import Sequence

import numpy as np

from engine.evidence.inference import IntervalEstimate, normal_p_value, wald_ratio
from engine.evidence.ratio_conversion import RatioKind
from engine.stats.normal import Z_95


def joint_ratios(first: float, second: float) -> tuple[float, float]:
    """The ratio of both exposures if their effects added, and if they multiplied."""
    return first + second - 1, first * second


def departures(
    groups: Sequence[tuple[float, float]], ratios: Sequence[float], kind: RatioKind
) -> tuple[IntervalEstimate, IntervalEstimate]:
    """The relative excess risk due to interaction (Hosmer and Lemeshow, 1992), and the ratio of ratios.

    `groups` holds the cases and non-cases with neither exposure, the first, the second and both. `ratios` compares the
    last three with the first."""
    cases, others = np.transpose(groups)
    variances = 1 / cases + 1 / others if kind == "odds" else others / (cases * (cases + others))
    first, second, both = ratios
    excess = both - first - second + 1
    error = math.sqrt(np.square([excess - 1, first, second, both]) @ variances)
    return (
        IntervalEstimate(excess, excess - Z_95 * error, excess + Z_95 * error, normal_p_value(excess / error)),
        wald_ratio(math.log(both / (first * second)), math.sqrt(variances.sum())),
    )
