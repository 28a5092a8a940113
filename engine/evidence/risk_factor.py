"""A finding's ratio as a risk factor takes it."""

import math

from engine.evidence.finding import Ratio
from engine.evidence.ratio_conversion import hazard_ratio
from engine.messages import refuse
from engine.scenario.values import Estimate, four_figures

_WIDEST = 100  # that a scenario accepts

Hazard = float | Estimate[float]


def as_hazard_ratio(ratio: Ratio, baseline_risk: float | None, *, of_absence: bool = False) -> Hazard:
    """Convert a finding's ratio and its interval to the hazard ratio of a scenario's risk factor.

    With no `baseline_risk` the outcome is taken as rare, so that the three kinds of ratio agree. The ratio
    `of_absence` is that of the unexposed against the exposed."""
    figures = [ratio.value] if math.isnan(ratio.lower + ratio.upper) else [ratio.value, ratio.lower, ratio.upper]
    if ratio.measure != "hazard" and baseline_risk:
        figures = [hazard_ratio(figure, ratio.measure, baseline_risk) for figure in figures]
    if not all(1 / _WIDEST <= figure <= _WIDEST for figure in figures):
        raise refuse(
            "", "A scenario takes ratios from 0.01 to 100, and this one or its interval goes beyond. Use more data."
        )
    if of_absence:
        figures = [1 / figure for figure in (figures[0], *reversed(figures[1:]))]
    value, *interval = map(four_figures, figures)
    return Estimate[float].model_validate({"value": value, "interval": interval}) if interval else value
