"""Models of the ratio of patients' death rate to the population's, or with no life table of the rate itself."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.evidence import checks
from engine.evidence.figures import chi_squared
from engine.evidence.finding import Figure, Figures, Finding, Lines, PatientMortality, View
from engine.evidence.number_formats import told, written
from engine.evidence.patients.curves import ratio_by_age
from engine.evidence.patients.grids import round_times
from engine.evidence.patients.models.hazards import Weibull, fit_weibull
from engine.evidence.patients.models.segments import SLIVER, Segments, fit_cox, split
from engine.evidence.patients.reading import Names, TableInput, TimeUnit, read_study
from engine.evidence.patients.reporting import (
    HEALTHIER,
    PER,
    SINCE_DIAGNOSIS,
    converging,
    effects,
    factor_ratios,
    few_events,
    fit_figures,
    forest,
    line,
    size_figures,
    weibull_figures,
)
from engine.evidence.patients.study import Study
from engine.messages import Message
from engine.stats.cox import Ties
from engine.stats.newton import LikelihoodFit
from engine.tables import Answers
from engine.tables.data import Data

Model = Literal["weibull", "exponential", "cox"]

HAZARD_RATIO = Message("Hazard ratio")
ON_RATIO = Message("Effect on the ratio to the population, with 95% intervals")
ON_RATE = Message("Effect on the death rate, with 95% intervals")
ESTIMATORS: dict[Model, Message] = {
    "weibull": Message("Weibull model"),
    "exponential": Message("exponential model"),
    "cox": Message("Cox model"),
}
_INDEXED = Message(
    "The life table already allows for age, sex and year. So their effects are on the ratio, and not on the death "
    "rate: women and the young often have higher ratios because the population's rate is low."
)


class _Fitted(NamedTuple):
    fit: LikelihoodFit
    first_effect: int
    figures: tuple[Figure, ...]
    deaths: Floats  # that the model expects, by segment


def mortality_ratio(
    cohort: Data,
    life_table: TableInput | None = None,
    *,
    covariates: Sequence[str] = (),
    model: Model = "weibull",
    ties: Ties = "breslow",
    age: str | None = None,
    sex: str | None = None,
    year: str | None = None,
    time: str | None = None,
    death: str | None = None,
    entry: str | None = None,
    time_unit: TimeUnit = "auto",
    answers: Answers | None = None,
) -> Finding:
    """How does the ratio to the population's death rate change with time since diagnosis, and with `covariates`?

    With a life table, the model "cox" is Andersen's, and the same model is also fitted without the table, under keys
    that start with `all_cause_`. With none, it is the ordinary Weibull, exponential or Cox model. Each term has a
    `hazard_ratio`. `help(engine.evidence.patients)` describes the other keywords.
    """
    model, ties = checks.choice("model", model, ESTIMATORS), checks.choice("ties", ties, ("breslow", "efron"))
    study = read_study(cohort, life_table, Names(age, sex, year, time, death, entry, covariates), time_unit, answers)
    with converging(study):
        fitted = _fit(study, study.segments, model, ties, "")
        plain = _fit(study, split(study.patients, None), model, ties, "all_cause_") if study.table else None
    ratios = effects(study, fitted.fit, fitted.first_effect, "hazard_ratio", HAZARD_RATIO)
    course = _course(study, fitted, model)
    table = Figures(Message("The fit"), ESTIMATORS[model], fitted.figures + size_figures(study.patients))
    chart = forest(ratios, ON_RATIO if study.table else ON_RATE)
    views = [View(Message("Result"), (course, *(chart or (table,))))]
    if chart:
        views.append(View(Message("The fit"), (table,)))
    if plain:
        compared = effects(study, plain.fit, plain.first_effect, "all_cause_hazard_ratio", HAZARD_RATIO)
        alone = Figures(Message("The same model with no life table"), ESTIMATORS[model], plain.figures)
        views.append(View(Message("With no life table"), (*forest(compared, ON_RATE), alone)))

    estimator = Message("Andersen model") if study.table and model == "cox" else ESTIMATORS[model]
    notes = [*study.notes, *[_INDEXED] * bool(study.table and any(term.role for term in study.terms))]
    if model == "cox":
        notes.append(Message("This log-likelihood is a partial one. It cannot be compared with a Weibull model's."))
    warnings = [*study.warnings, *few_events(study.patients.died.sum(), len(fitted.fit.parameters))]
    if study.table and (np.array(course.lines[0].upper) < 1).any():
        warnings.append(HEALTHIER)
    offered = _offered(study, fitted, estimator) + factor_ratios(study, ratios, estimator)
    return Finding(_sentence(study, course, ratios), tuple(views), offered, tuple(notes), tuple(warnings))


def _fit(study: Study, segments: Segments, model: Model, ties: Ties, prefix: str) -> _Fitted:
    died, design = study.patients.died, study.patients.design
    if model == "cox":
        risk = segments.risk_sets(died)
        fit = fit_cox(risk, design, ties)
        weights = np.exp(design @ fit.parameters)
        baseline = np.r_[0, np.cumsum(risk.jumps(weights))]
        start, end = (baseline[np.searchsorted(risk.times, x + SLIVER)] for x in (segments.start, segments.end))
        return _Fitted(fit, 0, fit_figures(fit, prefix), weights[segments.patient] * segments.rate * (end - start))
    hazard = Weibull(segments, design, has_shape=False)
    fit = constant = fit_weibull(hazard, died)
    figures = weibull_figures(fit, 0, None, prefix)
    if model == "weibull":
        hazard = Weibull(segments, design)
        fit = fit_weibull(hazard, died)
        gain = 2 * (fit.log_likelihood - constant.log_likelihood)
        test = chi_squared(f"{prefix}shape_test", Message("Test of no change with time"), gain)
        figures = (*weibull_figures(fit, 0, -1, prefix), test)
    return _Fitted(fit, 1, figures + fit_figures(fit, prefix), hazard.pieces(fit.parameters, segments))


def _course(study: Study, fitted: _Fitted, model: Model) -> Lines:
    """For a patient with the mean of each covariate: in bands of time with no assumed shape, and by the model."""
    patients, fit, unit = study.patients, fitted.fit, 1 if study.table else PER
    edges, centre = round_times(patients, 15, 0.1), patients.design.mean(axis=0)
    slopes = fit.parameters[fitted.first_effect :][: len(centre)]
    segments = study.segments.cut(edges)
    weighted = segments.expected * np.exp((patients.design - centre) @ slopes)[segments.patient]
    band = np.searchsorted(edges, segments.end)
    deaths = np.bincount(band[segments.last], patients.died, len(edges))[1 : len(edges)]
    due = np.bincount(band, weighted, len(edges))[1 : len(edges)]
    key, middles = "mortality_ratio" if study.table else "death_rate", (edges[:-1] + edges[1:]) / 2
    banded = unit * deaths / np.where(due > 0, due, np.nan)
    if model == "cox":
        lines = [line(key, Message("Observed"), banded, 1 / np.sqrt(np.where(deaths > 0, deaths, np.nan)))]
    else:
        terms = np.tile(np.r_[1, centre], (len(middles), 1))
        logs = terms @ fit.parameters[: terms.shape[1]]
        if model == "weibull":
            shape = np.exp(fit.parameters[-1])
            logs += np.log(shape) + (shape - 1) * np.log(middles)
            terms = np.column_stack([terms, 1 + shape * np.log(middles)])
        lines = [line(key, Message("Model"), unit * np.exp(logs.clip(max=100)), fit.error_of(terms))]
        lines.append(line(f"observed_{key}", Message("Observed"), banded))
    known = [value for value in lines[0].values if not np.isnan(value)] or [np.nan]
    values = {"first": written(known[0]), "last": written(known[-1])}
    if study.table:
        title = Message("The ratio goes from {first} to {last}", **values)
        subtitle = Message("A typical patient's death rate over the population's")
    else:
        title = Message("The death rate goes from {first} to {last}", **values)
        subtitle = Message("Deaths per 1,000 patient-years, for a typical patient")
    if model == "exponential":
        title = Message("The model holds it at {first} throughout", first=values["first"])
    return Lines(
        title, subtitle, SINCE_DIAGNOSIS, tuple(middles.tolist()), tuple(lines), "ratio" if study.table else "number"
    )


def _sentence(study: Study, course: Lines, ratios: tuple[Figure, ...]) -> Message:
    known = [point for point in zip(course.at, course.lines[0].values, strict=True) if not np.isnan(point[1])]
    (_, first), (years, last) = (known[0], known[-1]) if known else [(np.nan, np.nan)] * 2
    values: dict[str, object] = {"first": written(first), "last": written(last), "years": float(f"{years:.3g}")}
    if study.table:
        sentence = Message(
            "Patients died at {first} times the population's rate at first, and {last} times after {years:g} years.",
            **values,
        )
    else:
        sentence = Message(
            "Of 1,000 patients, {first} died a year at first, and {last} after {years:g} years.", **values
        )
    if first == last and study.table:
        sentence = Message("Patients died at {first} times the population's rate.", first=values["first"])
    elif first == last:
        sentence = Message("Of 1,000 patients, {first} died a year.", first=values["first"])
    if not ratios:
        return sentence
    term, ratio = min(zip(study.terms, ratios, strict=True), key=lambda pair: bool(pair[0].role))
    values = {"sentence": sentence, "term": term.name, "ratio": told(ratio)}
    if term.is_numeric:
        return Message("{sentence} Each unit of {term} multiplies that by {ratio}.", **values)
    return Message("{sentence} With {term}, it is {ratio} times as high.", **values)


def _offered(study: Study, fitted: _Fitted, estimator: Message) -> tuple[PatientMortality, ...]:
    """A scenario's ratio is by age and sex. A model that has neither smooths them away, so it comes second."""
    if not study.table:
        return ()
    modelled = ratio_by_age(study, fitted.deaths, Message("Ratio by age, averaged from the model"), estimator)
    deaths, label = study.segments.at_exit(study.patients.died), Message("Ratio by age, as observed")
    observed = ratio_by_age(study, deaths, label, Message("standardised mortality ratio"))
    return modelled + observed if {"age", "sex"} <= {term.role for term in study.terms} else observed + modelled
