"""Logistic regression for a cohort or a case-control study, and conditional logistic regression for matched sets."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from engine.evidence import checks
from engine.evidence.finding import Figure, Figures, Finding, Line, Lines, View
from engine.evidence.guesses import warning_of_guesses
from engine.evidence.inference import SIGNIFICANCE
from engine.evidence.regression.estimates.fitting import fit_regression
from engine.evidence.regression.estimates.hosmer_lemeshow import RiskGroups, risk_groups
from engine.evidence.regression.estimates.likelihoods import Binary, case_choices, conditional
from engine.evidence.regression.findings.reporting import OddsRatioReport, coefficient, few_events, needs_threshold
from engine.evidence.regression.reading import checked_design, read_subjects, reject_unmatched
from engine.messages import Message
from engine.tables import Answers
from engine.tables.data import Data
from engine.tables.people.records import read_people
from engine.tables.people.references import References

_COMMON = 0.1  # a risk above which an odds ratio is no longer near the hazard ratio
_SET = r"(match(ed|ing)? ?)?(set|pair|group)( id)?|match( id)?|strat(um|a|e)|paire|groupe|appariement"
_POOR_FIT = Message("The model fits poorly. A number may need to be grouped, or a term may be lacking.")
_NO_RISK = Message("In a case-control study the intercept reflects how many controls were drawn. It gives no risk.")


@warning_of_guesses
def logistic(
    people: Data,
    *,
    case: str | None = None,
    exposure: str | None = None,
    threshold: float | None = None,
    covariates: Sequence[str] = (),
    design: Literal["cohort", "case-control"] = "cohort",
    references: References | None = None,
    answers: Answers | None = None,
) -> Finding:
    """Estimate the odds ratio of an exposure, adjusted for covariates, by logistic regression.

    Args:
        people: A path, a DataFrame or a mapping, with a row for each person. Unnamed columns are found by header.
        case: The column that says, by yes or no, who fell ill.
        exposure: The column of the exposure. Numbers give a ratio per unit, and words one for each level.
        threshold: If given, the exposed are those at this value or above, in the column's own unit.
        covariates: The columns to adjust for.
        design: "cohort", with equal follow-up for all, or "case-control", which gives the same ratios and no risk.
        references: The level that a column's others are compared with, such as `{"smoking": "never"}`. By default it
            is the one whose name says "unexposed". Where no name does, the first is, with a warning.
        answers: The choices, by question's key, that settle what the file leaves open.

    Returns:
        A finding with each term's `odds_ratio`; the exposure's `wald_test`, `likelihood_ratio_test` and `score_test`;
        and the `hosmer_lemeshow` test of fit, unless the model is saturated.
    """
    is_cohort = checks.choice("design", design, ("cohort", "case-control")) == "cohort"
    with read_people(people, "people", answers) as file:
        cases, variables = read_subjects(file, case, exposure, threshold, covariates)
    terms, cases = checked_design(file, variables, cases, references), cases[file.kept]
    binary = Binary(np.ones((len(cases), 1)), terms.matrix, terms.names, cases, "logit")
    fitted = fit_regression(binary.model)
    results = OddsRatioReport(terms, binary.model, fitted)
    groups = risk_groups(binary.risks(fitted), cases, len(fitted.parameters))

    size, count = len(cases), int(cases.sum())
    intercept = coefficient("intercept", Message("Intercept"), fitted.parameters[0], fitted.errors[0])
    views = [results.answer(cases), results.terms(), results.tests([intercept])]
    notes = [*file.notes, *terms.notes, *needs_threshold(terms.terms[0])]
    warnings = [*file.warnings, *results.warnings, *few_events(min(count, size - count), terms.terms)]
    if groups.freedom > 0:
        views.append(_calibration(groups))
        if groups.test.p_value < SIGNIFICANCE:
            warnings.append(_POOR_FIT)
    if is_cohort:
        method = Message("logistic regression on a cohort of {count:,} people", count=size)
        notes.append(Message("Everybody is taken to have been followed for the same time."))
        if cases.mean() > _COMMON:
            notes.append(Message("The outcome is common, so the odds ratio is further from 1 than the hazard ratio."))
    else:
        sizes = {"cases": count, "controls": size - count}
        method = Message("logistic regression on {cases:,} cases and {controls:,} controls", **sizes)
        notes.append(_NO_RISK)
    ratios = results.offered(method, cases if is_cohort else None)
    return Finding(results.sentence, tuple(views), ratios, tuple(notes), tuple(warnings), file.references)


@warning_of_guesses
def conditional_logistic(
    people: Data,
    *,
    matched_set: str | None = None,
    case: str | None = None,
    exposure: str | None = None,
    threshold: float | None = None,
    covariates: Sequence[str] = (),
    references: References | None = None,
    answers: Answers | None = None,
) -> Finding:
    """Estimate the odds ratio of an exposure within matched sets, by conditional logistic regression.

    Args:
        people: A path, a DataFrame or a mapping, with a row for each person. Unnamed columns are found by header.
        matched_set: The column that ties cases to their controls. Sets may differ in size and hold several cases.
        case: The column that says, by yes or no, who fell ill.
        exposure: The column of the exposure. Numbers give a ratio per unit, and words one for each level.
        threshold: If given, the exposed are those at this value or above, in the column's own unit.
        covariates: The columns to adjust for.
        references: The level that a column's others are compared with, such as `{"smoking": "never"}`. By default it
            is the one whose name says "unexposed". Where no name does, the first is, with a warning.
        answers: The choices, by question's key, that settle what the file leaves open.

    Returns:
        A finding with each term's `odds_ratio`, and the exposure's `wald_test`, `likelihood_ratio_test` and
        `score_test`.
    """
    with read_people(people, "people", answers) as file:
        labels = file.labels(file.column("matched_set", matched_set, _SET)).values
        cases, variables = read_subjects(file, case, exposure, threshold, covariates)
        reject_unmatched(file, np.nan_to_num(labels).astype(np.int64), cases)
    terms, cases = checked_design(file, variables, cases, references), cases[file.kept]
    choices, sets = case_choices(terms.matrix, np.unique(labels[file.kept], return_inverse=True)[1], cases)
    model = conditional(choices, sets, terms)
    results = OddsRatioReport(terms, model, fit_regression(model))

    count, telling = int(sets[-1]) + 1, len(np.unique(sets[choices[:, results.levels].any(axis=1)]))
    counts = (
        Figure("sets", Message("Matched sets"), count, kind="count"),
        Figure("informative_sets", Message("Sets whose exposure varies"), telling, kind="count"),
    )
    method = Message("conditional logistic regression on {count:,} matched sets", count=count)
    within = Message("Cases are compared only with their own controls, which adjusts for whatever was matched.")
    return Finding(
        results.sentence,
        (results.answer(cases, counts), results.terms(), results.tests()),
        results.offered(method),
        (*file.notes, *terms.notes, *needs_threshold(terms.terms[0]), within),
        (*file.warnings, *results.warnings, *few_events(int(cases.sum()), terms.terms)),
        file.references,
    )


def _calibration(groups: RiskGroups) -> View:
    test = Figure("hosmer_lemeshow", Message("Hosmer-Lemeshow test"), *groups.test)
    stray, follow = Message("The cases stray from the model's numbers"), Message("The cases follow the model's numbers")
    title, unit = stray if test.p_value < SIGNIFICANCE else follow, Message("Cases in each group of people")
    observed = Line("observed", Message("Observed"), tuple(groups.observed.tolist()))
    expected = Line("expected", Message("Expected"), tuple(groups.expected.tolist()))
    axis = Message("Group, from the lowest fitted odds to the highest")
    chart = Lines(title, unit, axis, tuple(map(float, range(1, len(groups.sizes) + 1))), (observed, expected), "count")
    freedom = Figure("freedom", Message("Degrees of freedom"), groups.freedom, kind="count")
    table = Figures(Message("Fit of the model"), Message("A small p-value means a poor fit"), (test, freedom))
    return View(Message("Calibration"), (chart, table))
