"""Between odds, risk and hazard ratios, for hazards that stay in proportion over the follow-up.

The baseline risk is that of the unexposed over the same follow-up. At 0, a rare disease, the three ratios are equal.
"""

import math

from engine.evidence import checks
from engine.evidence.estimates import MEASURES
from engine.evidence.finding import Measure
from engine.messages import refuse

_RARE = 1e-200  # below this, products with a ratio could underflow


def hazard_ratio(value: float, measure: Measure, baseline_risk: float | None) -> float:
    """From a ratio of any measure. Only a hazard ratio needs no baseline risk."""
    value = checks.positive("value", value)
    if checks.choice("measure", measure, MEASURES) == "hazard" or (risk := _baseline(baseline_risk)) < _RARE:
        return value
    if measure == "odds":
        return math.log1p(value * risk / (1 - risk)) / -math.log1p(-risk)
    if value * risk >= 1:
        raise refuse(
            "baseline_risk",
            "A risk ratio of {ratio:g} on a risk of {risk:g}% gives the exposed a risk of 100% or more. Check both.",
            ratio=value,
            risk=100 * risk,
        )
    return math.log1p(-value * risk) / math.log1p(-risk)


def risk_ratio(hazard: float, baseline_risk: float) -> float:
    """From a hazard ratio."""
    hazard, risk = checks.positive("value", hazard), _baseline(baseline_risk)
    return hazard if risk < _RARE else -math.expm1(hazard * math.log1p(-risk)) / risk


def odds_ratio(hazard: float, baseline_risk: float) -> float:
    """From a hazard ratio. Infinite where the exposed are as good as certain to fall ill."""
    hazard, risk = checks.positive("value", hazard), _baseline(baseline_risk)
    if risk < _RARE:
        return hazard
    try:
        return math.expm1(-hazard * math.log1p(-risk)) * (1 - risk) / risk
    except OverflowError:
        return math.inf


def _baseline(risk: float | None) -> float:
    if risk is None:
        raise refuse("baseline_risk", "Enter the risk of the unexposed over the study, or 0% if the disease is rare.")
    return checks.share("baseline_risk", risk, may_be_all=False)
