"""Of a study's size, its power and the effect that it detects, any two give the third."""

import math
from typing import Literal

from engine.evidence.finding import Figure, Figures, Finding, View
from engine.evidence.number_formats import written
from engine.evidence.planning import charts, plans, words
from engine.evidence.planning.designs import Design
from engine.messages import Message


def sample_size(
    *,
    ratio: float,
    design: Design = "case_control",
    exposed_share: float | None = None,
    baseline_risk: float | None = None,
    baseline_rate: float | None = None,
    controls_per_case: float | None = None,
    unexposed_per_exposed: float | None = None,
    power: float = 0.8,
    significance: float = 0.05,
    sides: Literal[1, 2] = 2,
) -> Finding:
    """The size of a study that has this `power` to detect a `ratio`. Groups are equal unless told otherwise.

    A "cohort" takes a risk ratio and the `baseline_risk` of the unexposed; one in "person_years", a hazard ratio and
    their `baseline_rate` per person-year. "case_control" and "pairs" take an odds ratio and the `exposed_share` of
    controls. Shares are fractions.
    """
    baselines = {"exposed_share": exposed_share, "baseline_risk": baseline_risk, "baseline_rate": baseline_rate}
    study = plans.study_of(design, significance, sides, **baselines)
    study = plans.in_proportion(study, controls_per_case=controls_per_case, unexposed_per_exposed=unexposed_per_exposed)
    ratio, deviate = plans.ratio_for(study, ratio), plans.deviate_of(power)
    size = study.size(ratio, deviate)
    sentence = Message(
        "It takes {people} to detect {effect} with a chance of {power}.",
        people=words.people(study, size),
        effect=words.effect(study, ratio),
        power=words.percent(power),
    )
    figures = (*words.group_figures(study, size), *words.expected_figures(study, ratio, size))
    table = Figures(Message("The study that it takes"), words.test(significance, sides), figures)
    views = (
        View(Message("By effect"), (charts.size_by_ratio(study, ratio, power), table)),
        View(Message("By size"), (charts.power_by_size(study, ratio, size), words.workings(study, ratio, deviate))),
    )
    return Finding(sentence, views, notes=words.notes(study), warnings=words.warnings(study, [ratio], size))


def power(
    *,
    ratio: float,
    design: Design = "case_control",
    exposed_share: float | None = None,
    baseline_risk: float | None = None,
    baseline_rate: float | None = None,
    cases: int | None = None,
    controls: int | None = None,
    exposed: int | None = None,
    unexposed: int | None = None,
    pairs: int | None = None,
    significance: float = 0.05,
    sides: Literal[1, 2] = 2,
) -> Finding:
    """The chance that a study detects a `ratio`, in the right direction. Designs are those of `sample_size`.

    Give `cases`, `exposed` (people or person-years) or `pairs`. `controls` and `unexposed` are as many unless given.
    """
    baselines = {"exposed_share": exposed_share, "baseline_risk": baseline_risk, "baseline_rate": baseline_rate}
    study = plans.study_of(design, significance, sides, **baselines)
    study, size = plans.with_sizes(
        study, cases=cases, controls=controls, exposed=exposed, unexposed=unexposed, pairs=pairs
    )
    ratio = plans.ratio_for(study, ratio)
    chance = plans.NORMAL.cdf(study.deviate(ratio, size))
    sentence = Message(
        "With {people}, the chance of detecting {effect} is {power}. {verdict}",
        people=words.people(study, size),
        effect=words.effect(study, ratio),
        power=written(chance, "share") if chance < 0.999 else Message("over 99.9%"),
        verdict=Message("That meets the usual 80%.") if chance >= 0.8 else Message("That is short of the usual 80%."),
    )
    figures = (Figure("power", charts.POWER, chance, kind="share"), *words.expected_figures(study, ratio, size))
    table = Figures(Message("What to expect"), words.test(significance, sides), figures)
    views = (
        View(Message("By size"), (charts.power_by_size(study, ratio, size), table)),
        View(Message("By effect"), (charts.power_by_ratio(study, ratio, size),)),
    )
    return Finding(sentence, views, notes=words.notes(study), warnings=words.warnings(study, [ratio], size))


def detectable_effect(
    *,
    design: Design = "case_control",
    exposed_share: float | None = None,
    baseline_risk: float | None = None,
    baseline_rate: float | None = None,
    cases: int | None = None,
    controls: int | None = None,
    exposed: int | None = None,
    unexposed: int | None = None,
    pairs: int | None = None,
    power: float = 0.8,
    significance: float = 0.05,
    sides: Literal[1, 2] = 2,
) -> Finding:
    """The `harmful_ratio` and the `protective_ratio` nearest to 1 that a study has this `power` to detect.

    One that is not reachable is not a number. The study is described as for `power`.
    """
    baselines = {"exposed_share": exposed_share, "baseline_risk": baseline_risk, "baseline_rate": baseline_rate}
    study = plans.study_of(design, significance, sides, **baselines)
    study, size = plans.with_sizes(
        study, cases=cases, controls=controls, exposed=exposed, unexposed=unexposed, pairs=pairs
    )
    deviate = plans.deviate_of(power)
    found = study.detectable(size, deviate)
    sentence = Message(
        "With {people}, {reach}", people=words.people(study, size), reach=words.reach(study, found, power)
    )
    table = Figures(
        Message("The smallest effects within reach"),
        words.test(significance, sides),
        words.detectable_figures(study, found),
    )
    views = (View(Message("By size"), (charts.ratio_by_size(study, size, deviate), table)),)
    reached = [ratio for ratio in found if not math.isnan(ratio)]
    return Finding(sentence, views, notes=words.notes(study), warnings=words.warnings(study, reached, size))
