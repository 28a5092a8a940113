"""Checks of the keywords that describe a planned study."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any, get_args

from engine.evidence import checks
from engine.evidence.planning.estimates.power import Design, Pairs, Study, TwoGroups, critical_value
from engine.messages import refuse

GROUPS = {
    "cohort": ("exposed", "unexposed"),
    "person_years": ("exposed", "unexposed"),
    "case_control": ("cases", "controls"),
    "pairs": ("pairs",),
}
_BASELINES = {"cohort": "baseline_risk", "person_years": "baseline_rate"}
_MULTIPLES = {"exposed": ["unexposed_per_exposed"], "cases": ["controls_per_case"], "pairs": []}
_RAREST = 1e-9
_TINY = 1e-6  # a lower limit that only keeps the arithmetic finite is not worth telling


def study_of(design: Any, significance: Any, sides: Any, **baselines: Any) -> Study:
    chosen: Design = checks.choice("design", design, get_args(Design))
    critical = critical_value(within("significance", significance, 1e-12, 0.25), checks.choice("sides", sides, (1, 2)))
    name = _BASELINES.get(chosen, "exposed_share")
    only([name], baselines)
    most = 10 if chosen == "person_years" else 0.9999
    baseline = within(name, required(name, baselines[name]), _RAREST, most)
    return Pairs(baseline, critical) if chosen == "pairs" else TwoGroups(chosen, baseline, critical)


def in_proportion(study: Study, **multiples: Any) -> Study:
    for name, multiple in only(_MULTIPLES[GROUPS[study.design][0]], multiples).items():
        study = replace(study, multiple=checks.ratio(name, multiple))
    return study


def with_sizes(study: Study, **sizes: Any) -> tuple[Study, float]:
    """The study with its groups in proportion, and the size of the first. The second is as large unless given."""
    names = GROUPS[study.design]
    required(names[0], sizes[names[0]])
    first, *second = (checks.count(name, size, least=1) for name, size in only(names, sizes).items())
    return replace(study, multiple=second[0] / first if second else 1), first


def ratio_for(study: Study, ratio: Any) -> float:
    found = checks.ratio("ratio", ratio)
    if abs(found - 1) < 1e-6:
        raise refuse("ratio", "A ratio of 1 is no effect. Enter the smallest effect that matters, such as 1.5.")
    check_risk("ratio", found / study.largest_ratio)
    return found


def check_risk(field: str, risk: float) -> None:
    if risk >= 1:
        raise refuse(field, "This would put a risk at {risk:.0f}%. Lower the ratio or the risk.", risk=100 * risk)


def power_of(power: Any) -> float:
    return within("power", power, 0.5, 0.9999)


def within(field: str, value: Any, low: float, high: float) -> float:
    """Accept a fraction in this range. The message gives percentages, as the page does."""
    found = checks.number(field, value)
    if low < _TINY and not 0 < found <= high:
        raise refuse(
            field, "Found {found:g}%. Enter more than 0%, and at most {high:g}%.", found=100 * found, high=100 * high
        )
    if not low <= found <= high:
        raise refuse(
            field,
            "Found {found:g}%. Enter from {low:g}% to {high:g}%.",
            found=100 * found,
            low=100 * low,
            high=100 * high,
        )
    return found


def required(field: str, value: Any) -> Any:
    if value is None:
        raise refuse(field, "This design needs it. Enter a number.")
    return value


def only(wanted: Collection[str], keywords: Mapping[str, Any]) -> dict[str, Any]:
    """Return the keywords that are given, and refuse any of them that is not wanted."""
    given = {name: value for name, value in keywords.items() if value is not None}
    for name in (name for name in given if name not in wanted):
        raise refuse(name, "This design does not use it. Leave it out, or choose another design.")
    return given
