"""Conversions between odds, risk and hazard ratios, for hazards that stay in proportion over the follow-up.

The baseline risk is that of the unexposed over the same follow-up. At 0, a rare disease, the three ratios are equal.
"""

import math
from functools import partial
from typing import Literal, get_args

from engine.evidence import checks
from engine.evidence.inference import IntervalEstimate
from engine.messages import refuse

RatioKind = Literal["hazard", "risk", "odds"]
_RARE = 1e-200  # below this, products with a ratio could underflow


def hazard_ratio(value: float, measure: RatioKind, baseline_risk: float | None) -> float:
    """The hazard ratio that a ratio of any kind implies. Only a hazard ratio needs no baseline risk."""
    value = checks.positive("value", value)
    if checks.choice("measure", measure, get_args(RatioKind)) == "hazard" or (risk := _baseline(baseline_risk)) < _RARE:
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
    """The risk ratio that a hazard ratio implies."""
    hazard, risk = checks.positive("value", hazard), _baseline(baseline_risk)
    return hazard if risk < _RARE else -math.expm1(hazard * math.log1p(-risk)) / risk


def odds_ratio(hazard: float, baseline_risk: float) -> float:
    """The odds ratio that a hazard ratio implies: infinite where the exposed are as good as certain to fall ill."""
    hazard, risk = checks.positive("value", hazard), _baseline(baseline_risk)
    if risk < _RARE:
        return hazard
    try:
        return math.expm1(-hazard * math.log1p(-risk)) * (1 - risk) / risk
    except OverflowError:
        return math.inf


def as_every_kind(ratio: IntervalEstimate, kind: RatioKind, baseline_risk: float) -> dict[RatioKind, IntervalEstimate]:
    """A ratio and its limits, as a risk, a hazard and an odds ratio."""
    hazard = ratio.mapped(lambda x: hazard_ratio(x, kind, baseline_risk))
    risk, odds = (hazard.mapped(partial(convert, baseline_risk=baseline_risk)) for convert in (risk_ratio, odds_ratio))
    return {"risk": risk, "hazard": hazard, "odds": odds, kind: ratio}


def _baseline(risk: float | None) -> float:
    if risk is None:
        raise refuse("baseline_risk", "Enter the risk of the unexposed over the study, or 0% if the disease is rare.")
    return checks.share("baseline_risk", risk, may_be_all=False)
