"""Logistic regression, for a cohort with equal follow-up or a case-control study."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from engine.evidence import checks
from engine.evidence.finding import Figure, Figures, Finding, Line, Lines, Ratio, View
from engine.evidence.inference import SIGNIFICANCE
from engine.evidence.regression.calibration import Groups, hosmer_lemeshow, risk_groups
from engine.evidence.regression.exposure import few_events, needs_threshold
from engine.evidence.regression.fitting import fit_regression
from engine.evidence.regression.models import Binary
from engine.evidence.regression.results import Results, coefficient
from engine.evidence.regression.subjects import checked_design, read_subjects
from engine.messages import Message
from engine.tables import Answers
from engine.tables.data import Data
from engine.tables.people.records import read_people

_COMMON = 0.1  # a risk above which an odds ratio is no longer near the hazard ratio


def logistic(
    people: Data,
    *,
    case: str | None = None,
    exposure: str | None = None,
    threshold: float | None = None,
    covariates: Sequence[str] = (),
    design: Literal["cohort", "case-control"] = "cohort",
    answers: Answers | None = None,
) -> Finding:
    """The odds ratio of an exposure, adjusted for covariates, from a file or a table with a row for each person.

    `case` names the column that says who fell ill, and `exposure` one of numbers or of levels; left out, each is found
    by its header. With `threshold`, the exposed are those at that value or above. A case-control study gives the same
    ratios as a cohort, and no risk.
    """
    is_cohort = checks.choice("design", design, ("cohort", "case-control")) == "cohort"
    with read_people(people, "people", answers) as file:
        cases, variables = read_subjects(file, case, exposure, threshold, covariates)
    terms, cases = checked_design(variables, cases, file.kept), cases[file.kept]
    binary = Binary(np.ones((len(cases), 1)), terms.matrix, terms.names, cases, "logit")
    fitted = fit_regression(binary.model)
    results = Results(terms, binary.model, fitted)
    groups = risk_groups(binary.risks(fitted), cases, len(fitted.standardised))

    size, count = len(cases), int(cases.sum())
    counts = (
        Figure("people", Message("People"), size, kind="count"),
        Figure("cases", Message("Cases"), count, kind="count"),
    )
    intercept = coefficient("intercept", Message("Intercept"), fitted.parameters[0], fitted.errors[0])
    views = [results.answer(counts), results.terms(), results.tests([intercept])]
    notes = [*file.notes, *terms.notes, *needs_threshold(terms.terms[0]), _design_note(is_cohort)]
    warnings = [*file.warnings, *few_events(min(count, size - count), terms.terms)]
    if groups.freedom > 0:
        views.append(_calibration(groups))
        if hosmer_lemeshow(groups).p_value < SIGNIFICANCE:
            warnings.append(
                Message("The model fits poorly. A number may need to be grouped, or a term may be lacking.")
            )
    if is_cohort and cases.mean() > _COMMON:
        notes.append(Message("The outcome is common, so the odds ratio is further from 1 than the hazard ratio."))

    ratios: list[Ratio] = []
    for level in results.levels if terms.terms[0].is_binary else ():
        if is_cohort:
            method = Message("logistic regression on a cohort of {count:,} people", count=size)
            risk = float(cases[~terms.matrix[:, results.levels].any(axis=1)].mean())
            ratios += results.ratio(
                level, method, baseline_risk=risk, exposed_share=float(terms.matrix[:, level].mean())
            )
        else:
            method = Message(
                "logistic regression on {cases:,} cases and {controls:,} controls", cases=count, controls=size - count
            )
            ratios += results.ratio(level, method)
    return Finding(results.sentence, tuple(views), tuple(ratios), tuple(notes), tuple(warnings))


def _design_note(is_cohort: bool) -> Message:
    if is_cohort:
        return Message("Everybody is taken to have been followed for the same time.")
    return Message("In a case-control study the intercept reflects how many controls were drawn. It gives no risk.")


def _calibration(groups: Groups) -> View:
    test = hosmer_lemeshow(groups)
    is_poor = test.p_value < SIGNIFICANCE
    chart = Lines(
        Message("The cases stray from the model's numbers")
        if is_poor
        else Message("The cases follow the model's numbers"),
        Message("Cases in each group of people"),
        Message("Group, from the lowest fitted odds to the highest"),
        tuple(map(float, range(1, len(groups.sizes) + 1))),
        (
            Line("observed", Message("Observed"), tuple(groups.observed.tolist())),
            Line("expected", Message("Expected"), tuple(groups.expected.tolist())),
        ),
        "count",
    )
    freedom = Figure("freedom", Message("Degrees of freedom"), groups.freedom, kind="count")
    table = Figures(Message("Fit of the model"), Message("A small p-value means a poor fit"), (test, freedom))
    return View(Message("Calibration"), (chart, table))
