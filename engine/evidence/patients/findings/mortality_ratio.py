"""Models of the ratio of patients' death rate to the population's, or with no life table of the rate itself."""

from collections.abc import Sequence

import numpy as np

from engine.evidence import checks
from engine.evidence.finding import Figure, Figures, Finding, Kind, Lines, PatientMortality, View
from engine.evidence.guesses import warning_of_guesses
from engine.evidence.number_formats import told, written
from engine.evidence.patients.estimates.follow_up import split
from engine.evidence.patients.estimates.relative_mortality import RatioFit, RatioModel, fit_ratio
from engine.evidence.patients.findings import reporting
from engine.evidence.patients.findings.inputs import with_shared_args
from engine.evidence.patients.reading import Names, Study, TableInput, TimeUnit, read_study
from engine.messages import Message
from engine.stats.cox import Ties
from engine.stats.newton import LikelihoodFit
from engine.tables import Answers
from engine.tables.data import Data
from engine.tables.people.references import References

ON_RATIO = Message("Effect on the ratio to the population, with 95% intervals")
ON_RATE = Message("Effect on the death rate, with 95% intervals")
ESTIMATORS: dict[RatioModel, Message] = {
    "weibull": Message("Weibull model"),
    "exponential": Message("exponential model"),
    "cox": Message("Cox model"),
}
_INDEXED = Message(
    "The life table already allows for age, sex and year. So their effects are on the ratio, and not on the death "
    "rate: women and the young often have higher ratios because the population's rate is low."
)


@warning_of_guesses
@with_shared_args
def mortality_ratio(
    cohort: Data,
    life_table: TableInput | None = None,
    *,
    covariates: Sequence[str] = (),
    model: RatioModel = "weibull",
    ties: Ties = "breslow",
    age: str | None = None,
    sex: str | None = None,
    year: str | None = None,
    time: str | None = None,
    death: str | None = None,
    entry: str | None = None,
    time_unit: TimeUnit = "auto",
    references: References | None = None,
    answers: Answers | None = None,
) -> Finding:
    """Model the ratio to the population's death rate, by time since diagnosis and by covariates.

    Args:
        life_table: A country's name, a saved population's id, or a file. With none, the death rate itself is modelled.
        covariates: The columns whose effects are estimated: per unit for numbers, and by level for words.
        model: How the ratio changes with time: "weibull", "exponential" (not at all) or "cox" (in any way).
        ties: "breslow" or "efron", for deaths at the same time in the Cox model, which with a table is Andersen's.
        references: The level that a column's others are compared with, such as `{"smoking": "never"}`. By default it
            is the one whose name says "unexposed". Where no name does, the first is, with a warning.

    Returns:
        A finding with each term's `hazard_ratio`, `log_likelihood` and `aic`, and any `scale`, `shape` and
        `shape_test`. With a life table, the same model without it stands under keys that start with `all_cause_`.
    """
    model, ties = checks.choice("model", model, ESTIMATORS), checks.choice("ties", ties, ("breslow", "efron"))
    study = read_study(
        cohort,
        life_table,
        Names(age, sex, year, time, death, entry, covariates),
        time_unit,
        answers,
        references=references,
    )
    with reporting.converging(study):
        fitted = fit_ratio(study.patients, study.segments, model, ties)
        plain = fit_ratio(study.patients, split(study.patients, None), model, ties) if study.table else None
    ratios = reporting.effects(study, fitted.fit, int(model != "cox"))
    course = _course(study, fitted)
    figures = model_figures(model, fitted.fit, fitted.shape_test) + reporting.fit_figures(fitted.fit)
    table = Figures(Message("The fit"), ESTIMATORS[model], figures + reporting.size_figures(study.patients))
    chart = reporting.forest(ratios, ON_RATIO if study.table else ON_RATE)
    views = [View(Message("Result"), (course, *(chart or (table,))))]
    if chart:
        views.append(View(Message("The fit"), (table,)))
    if plain:
        compared = reporting.effects(study, plain.fit, int(model != "cox"), "all_cause_")
        figures = model_figures(model, plain.fit, plain.shape_test, "all_cause_")
        figures += reporting.fit_figures(plain.fit, "all_cause_")
        alone = Figures(Message("The same model with no life table"), ESTIMATORS[model], figures)
        views.append(View(Message("With no life table"), (*reporting.forest(compared, ON_RATE), alone)))

    estimator = Message("Andersen model") if study.table and model == "cox" else ESTIMATORS[model]
    notes = [*study.notes, *[_INDEXED] * bool(study.table and any(term.role for term in study.terms))]
    if model == "cox":
        notes.append(Message("This log-likelihood is a partial one. It cannot be compared with a Weibull model's."))
    warnings = [*study.warnings, *reporting.few_events(study.patients.died.sum(), len(fitted.fit.parameters))]
    if study.table and (np.array(course.lines[0].upper) < 1).any():
        warnings.append(reporting.HEALTHIER)
    offered = _offered(study, fitted, estimator) + reporting.factor_ratios(study, ratios, estimator)
    return Finding(
        _sentence(study, course, ratios), tuple(views), offered, tuple(notes), tuple(warnings), study.references
    )


def model_figures(model: RatioModel, fit: LikelihoodFit, gain: float | None, prefix: str = "") -> tuple[Figure, ...]:
    """The figures of the baseline, which Cox's model does not have."""
    return () if model == "cox" else reporting.weibull_figures(fit, 0, -1 if model == "weibull" else None, gain, prefix)


def _course(study: Study, fitted: RatioFit) -> Lines:
    """Chart the ratio over time for a typical patient, as observed and by the model."""
    key, unit = ("mortality_ratio", 1) if study.table else ("death_rate", reporting.PER)
    middles, observed = fitted.observed(study.patients, study.segments)
    if fitted.model == "cox":
        lines = [reporting.line(key, Message("Observed"), *(unit * x for x in observed.with_limits()))]
    else:
        modelled = fitted.modelled(study.patients.design, middles)
        lines = [reporting.line(key, Message("Model"), *(unit * x for x in modelled.with_limits()))]
        lines.append(reporting.line(f"observed_{key}", Message("Observed"), unit * observed.value))
    known = [value for value in lines[0].values if not np.isnan(value)] or [np.nan]
    values = {"first": written(known[0]), "last": written(known[-1])}
    if study.table:
        title = Message("The ratio goes from {first} to {last}", **values)
        subtitle = Message("A typical patient's death rate over the population's")
    else:
        title = Message("The death rate goes from {first} to {last}", **values)
        subtitle = Message("Deaths per 1,000 patient-years, for a typical patient")
    if fitted.model == "exponential":
        title = Message("The model holds it at {first} throughout", first=values["first"])
    kind: Kind = "ratio" if study.table else "number"
    return Lines(title, subtitle, reporting.SINCE_DIAGNOSIS, tuple(middles.tolist()), tuple(lines), kind)


def _sentence(study: Study, course: Lines, ratios: tuple[Figure, ...]) -> Message:
    known = [point for point in zip(course.at, course.lines[0].values, strict=True) if not np.isnan(point[1])]
    (_, first), (years, last) = (known[0], known[-1]) if known else [(np.nan, np.nan)] * 2
    values: dict[str, object] = {"first": written(first), "last": written(last), "years": float(f"{years:.3g}")}
    if first == last and study.table:
        sentence = Message("Patients died at {first} times the population's rate.", first=values["first"])
    elif first == last:
        sentence = Message("Of 1,000 patients, {first} died a year.", first=values["first"])
    elif study.table:
        sentence = Message(
            "Patients died at {first} times the population's rate at first, and {last} times after {years:g} years.",
            **values,
        )
    else:
        sentence = Message(
            "Of 1,000 patients, {first} died a year at first, and {last} after {years:g} years.", **values
        )
    if not ratios:
        return sentence
    term, ratio = min(zip(study.terms, ratios, strict=True), key=lambda pair: bool(pair[0].role))
    values = {"sentence": sentence, "term": term.name, "ratio": told(ratio)}
    if term.is_numeric:
        return Message("{sentence} Each unit of {term} multiplies that by {ratio}.", **values)
    return Message("{sentence} With {term}, it is {ratio} times as high.", **values)


def _offered(study: Study, fitted: RatioFit, estimator: Message) -> tuple[PatientMortality, ...]:
    """Offer a scenario the ratio by age and sex. A model without both smooths them away, so it then comes second."""
    if not study.table:
        return ()
    modelled = reporting.ratio_by_age(study, fitted.deaths, Message("Ratio by age, averaged from the model"), estimator)
    deaths, label = study.segments.at_exit(study.patients.died), Message("Ratio by age, as observed")
    observed = reporting.ratio_by_age(study, deaths, label, Message("standardised mortality ratio"))
    return modelled + observed if {"age", "sex"} <= {term.role for term in study.terms} else observed + modelled
