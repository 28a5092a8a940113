"""Of a study's size, its power and the effect that it detects, any two give the third."""

import math
from typing import Literal

from engine.evidence.finding import Figure, Figures, Finding, View
from engine.evidence.number_formats import written
from engine.evidence.planning.estimates.power import Design
from engine.evidence.planning.findings import charts, inputs, wording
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
    """Find the size that a study needs to detect a ratio.

    Args:
        ratio: The effect to detect: a risk ratio in a cohort, a hazard ratio in person-years, or else an odds ratio.
        design: "case_control", matched "pairs", a "cohort" of people, or a cohort in "person_years".
        exposed_share: The fraction of controls who are exposed, for "case_control" and "pairs".
        baseline_risk: The risk of the unexposed over the study, as a fraction, for "cohort".
        baseline_rate: The rate of the unexposed per person-year, for "person_years".
        controls_per_case: The number of controls for each case, by default 1, for "case_control".
        unexposed_per_exposed: The size of a cohort's unexposed group over that of the exposed, by default 1.
        power: The wanted chance of a significant result, from 0.5 to 0.9999.
        significance: The level of the test, up to 0.25.
        sides: Whether the test has 1 side or 2.

    Returns:
        A finding with `cases` and `controls`, `exposed` and `unexposed`, or `pairs`, rounded up, and their `total`.
    """
    baselines = {"exposed_share": exposed_share, "baseline_risk": baseline_risk, "baseline_rate": baseline_rate}
    study = inputs.study_of(design, significance, sides, **baselines)
    study = inputs.in_proportion(
        study, controls_per_case=controls_per_case, unexposed_per_exposed=unexposed_per_exposed
    )
    ratio, chance = inputs.ratio_for(study, ratio), inputs.power_of(power)
    size = study.size(ratio, chance)
    people, effect, percent = wording.people(study, size), wording.effect(study, ratio), wording.percent(power)
    sentence = Message(
        "It takes {people} to detect {effect} with a chance of {power}.", people=people, effect=effect, power=percent
    )
    figures = (*wording.group_figures(study, size), *wording.expected_figures(study, ratio, size))
    table = Figures(Message("The study that it takes"), wording.test(significance, sides), figures)
    views = (
        View(Message("By effect"), (charts.size_by_ratio(study, ratio, power), table)),
        View(Message("By size"), (charts.power_by_size(study, ratio, size), wording.workings(study, ratio, chance))),
    )
    return Finding(sentence, views, notes=wording.notes(study), warnings=wording.warnings(study, [ratio], size))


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
    """Find the chance that a study of a given size detects a ratio, in the right direction.

    Args:
        ratio: The effect to detect: a risk ratio in a cohort, a hazard ratio in person-years, or else an odds ratio.
        design: "case_control", matched "pairs", a "cohort" of people, or a cohort in "person_years".
        exposed_share: The fraction of controls who are exposed, for "case_control" and "pairs".
        baseline_risk: The risk of the unexposed over the study, as a fraction, for "cohort".
        baseline_rate: The rate of the unexposed per person-year, for "person_years".
        cases: The number of cases, for "case_control".
        controls: The number of their controls, by default as many.
        exposed: The number of exposed people, or person-years, in a cohort.
        unexposed: The number of unexposed ones, by default as many.
        pairs: The number of pairs, for "pairs".
        significance: The level of the test, up to 0.25.
        sides: Whether the test has 1 side or 2.

    Returns:
        A finding with the `power`, as a fraction.
    """
    baselines = {"exposed_share": exposed_share, "baseline_risk": baseline_risk, "baseline_rate": baseline_rate}
    study = inputs.study_of(design, significance, sides, **baselines)
    sizes = {"cases": cases, "controls": controls, "exposed": exposed, "unexposed": unexposed, "pairs": pairs}
    study, size = inputs.with_sizes(study, **sizes)
    ratio = inputs.ratio_for(study, ratio)
    chance = study.power(ratio, size)
    sentence = Message(
        "With {people}, the chance of detecting {effect} is {power}. {verdict}",
        people=wording.people(study, size),
        effect=wording.effect(study, ratio),
        power=written(chance, "share") if chance < 0.999 else Message("over 99.9%"),
        verdict=Message("That meets the usual 80%.") if chance >= 0.8 else Message("That is short of the usual 80%."),
    )
    figures = (Figure("power", charts.POWER, chance, kind="share"), *wording.expected_figures(study, ratio, size))
    table = Figures(Message("What to expect"), wording.test(significance, sides), figures)
    views = (
        View(Message("By size"), (charts.power_by_size(study, ratio, size), table)),
        View(Message("By effect"), (charts.power_by_ratio(study, ratio, size),)),
    )
    return Finding(sentence, views, notes=wording.notes(study), warnings=wording.warnings(study, [ratio], size))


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
    """Find the ratios nearest to 1 that a study of a given size can detect.

    Args:
        design: "case_control", matched "pairs", a "cohort" of people, or a cohort in "person_years".
        exposed_share: The fraction of controls who are exposed, for "case_control" and "pairs".
        baseline_risk: The risk of the unexposed over the study, as a fraction, for "cohort".
        baseline_rate: The rate of the unexposed per person-year, for "person_years".
        cases: The number of cases, for "case_control".
        controls: The number of their controls, by default as many.
        exposed: The number of exposed people, or person-years, in a cohort.
        unexposed: The number of unexposed ones, by default as many.
        pairs: The number of pairs, for "pairs".
        power: The wanted chance of a significant result, from 0.5 to 0.9999.
        significance: The level of the test, up to 0.25.
        sides: Whether the test has 1 side or 2.

    Returns:
        A finding with `harmful_ratio` and `protective_ratio`, which are NaN if out of reach.
    """
    baselines = {"exposed_share": exposed_share, "baseline_risk": baseline_risk, "baseline_rate": baseline_rate}
    study = inputs.study_of(design, significance, sides, **baselines)
    sizes = {"cases": cases, "controls": controls, "exposed": exposed, "unexposed": unexposed, "pairs": pairs}
    study, size = inputs.with_sizes(study, **sizes)
    chance = inputs.power_of(power)
    found = study.detectable(size, chance)
    people, figures = wording.people(study, size), wording.detectable_figures(study, found)
    sentence = Message("With {people}, {reach}", people=people, reach=wording.reach(study, found, power))
    table = Figures(Message("The smallest effects within reach"), wording.test(significance, sides), figures)
    views = (View(Message("By size"), (charts.ratio_by_size(study, size, chance), table)),)
    reached = [ratio for ratio in found if not math.isnan(ratio)]
    return Finding(sentence, views, notes=wording.notes(study), warnings=wording.warnings(study, reached, size))
