"""Models of the deaths that patients have on top of the population's."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from engine.arrays import Floats
from engine.evidence import checks
from engine.evidence.figures import chi_squared, wald
from engine.evidence.finding import Figure, Figures, Finding, PatientMortality, View
from engine.evidence.guesses import warning_of_guesses
from engine.evidence.number_formats import told, written
from engine.evidence.patients.estimates import excess_hazard
from engine.evidence.patients.estimates.scenario_curves import excess_curves
from engine.evidence.patients.findings import reporting
from engine.evidence.patients.findings.inputs import checked_times, with_shared_args
from engine.evidence.patients.reading import Names, Study, TableInput, TimeUnit, read_study
from engine.messages import Message, refuse
from engine.stats.newton import LikelihoodFit
from engine.tables import Answers
from engine.tables.data import Data
from engine.tables.people.references import References

ExcessModel = Literal["esteve", "hakulinen-tenkanen"]

_ESTIMATORS: dict[ExcessModel, Message] = {
    "esteve": Message("Estève model"),
    "hakulinen-tenkanen": Message("Hakulinen-Tenkanen model"),
}
_EXTRA = Message("Extra deaths per 1,000 patient-years")
_NO_DEATHS = 1e-3  # extra deaths in a band whose rate is on its way to 0
_FOR_LIFE = Message("A scenario keeps the last band's rate for the rest of life.")
_ON_ALL_DEATHS = Message(
    "A scenario is offered each effect on all of the patients' deaths, which is smaller than that on their extra "
    "deaths."
)
_IN_INTERVALS = Message(
    "Deaths are counted in intervals of at most a year, in which the censored count as half and late entrants wait "
    "for the next. This log-likelihood cannot be compared with the other models'."
)


@warning_of_guesses
@with_shared_args
def excess_mortality(
    cohort: Data,
    life_table: TableInput,
    *,
    covariates: Sequence[str] = (),
    model: ExcessModel = "esteve",
    bands: Sequence[float] | None = None,
    until: float | None = None,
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
    """Model the deaths that patients have on top of the population's, by time since diagnosis and by covariates.

    Args:
        life_table: The population's death rates: a country's name, a saved population's id, or a file.
        covariates: The columns whose effects are estimated: per unit for numbers, and by level for words.
        model: "esteve", on exact times, or "hakulinen-tenkanen", on counts in intervals of at most a year.
        bands: Up to 20 years since diagnosis at which the rate may change. By default 1, 2, 5 and 10, as deaths allow.
        until: The year since diagnosis at which follow-up is stopped, if any.
        references: The level that a column's others are compared with, such as `{"smoking": "never"}`. By default it
            is the one whose name says "unexposed". Where no name does, the first is, with a warning.

    Returns:
        A finding with each band's `excess_rate` per 1,000 patient-years, and each term's `excess_hazard_ratio`.
    """
    estimator = _ESTIMATORS[checks.choice("model", model, _ESTIMATORS)]
    cuts = None if bands is None else checked_times("bands", bands)
    end = None if until is None else checks.positive("until", until)
    names = Names(age, sex, year, time, death, entry, covariates)
    study = read_study(
        cohort, life_table, names, time_unit, answers, needs_table=True, until=end, references=references
    )
    patients, edges = study.patients, excess_hazard.band_edges(study.patients, cuts)
    years, labels = excess_hazard.years_in_bands(patients, edges), reporting.band_names(edges)
    if not (followed := years.any(axis=0)).all():
        raise refuse("bands", "{band}: nobody is followed then. Choose other times.", band=labels[followed.argmin()])
    observed, expected = patients.died.sum(), float(study.segments.expected.sum())
    if study.terms and observed <= expected:
        raise refuse(
            "covariates", "These patients have no extra deaths to explain. Model their ratio to the population instead."
        )
    with reporting.converging(study):
        fit, tests, remarks = _fit(study, model, edges)
    ratios = reporting.effects(study, fit, len(labels), "excess_", Message("Ratio of extra deaths"))
    rates, slopes = excess_hazard.mean_excess(years, patients.design, fit)
    is_none = rates * years.sum(axis=0) < _NO_DEATHS

    def by_band(key: str, logs: Floats, errors: Floats) -> tuple[Figure, ...]:
        return tuple(
            Figure(key, _EXTRA, 0.0, group=name)
            if none
            else reporting.positive(key, _EXTRA, log + np.log(reporting.PER), error, group=name)
            for name, none, log, error in zip(labels, is_none, logs, errors, strict=False)
        )

    means = by_band("excess_rate", np.log(rates), fit.error_of(slopes))
    title = Message("Most extra deaths: {band}", band=labels[rates.argmax()])
    chart = Figures(Message("Patients have no extra deaths") if is_none.all() else title, _EXTRA, means, "bars")
    totals = (*reporting.size_figures(patients), Figure("expected", Message("Deaths expected"), expected, kind="count"))
    table = Figures(Message("The fit"), estimator, (*reporting.fit_figures(fit), *tests, *totals))
    drawn = reporting.forest(ratios, Message("Effect on the rate of extra deaths, with 95% intervals"))
    views = [View(Message("Result"), (chart, *(drawn or (table,))))]
    if drawn:
        baseline = by_band("baseline_excess_rate", fit.parameters, fit.errors)
        views.append(View(Message("The fit"), (Figures(Message("The reference patient"), _EXTRA, baseline), table)))

    warnings = [*study.warnings, *reporting.few_events(observed, len(fit.parameters))]
    warnings += [
        Message(
            "{band}: patients died no more than the population, and the model cannot go below 0. Merge this band with "
            "the next, or model the ratio instead.",
            band=name,
        )
        for name, none in zip(labels, is_none, strict=True)
        if none
    ]
    overall = tuple(
        wald("", "", *excess_hazard.effect_on_all_deaths(years, patients.design, fit, expected, term))
        for term in range(len(study.terms))
    )
    factors, offered = reporting.factor_ratios(study, overall, estimator), []
    if by_sex := excess_curves(patients, fit, edges):
        label = Message("Extra deaths, by years since onset")
        offered.append(PatientMortality(label, "duration_mortality", by_sex, reporting.method(study, estimator)))
    notes = (*study.notes, *remarks, reporting.NOT_A_CAUSE, _FOR_LIFE, *[_ON_ALL_DEATHS] * bool(factors))
    return Finding(
        _sentence(means, edges), tuple(views), (*offered, *factors), notes, tuple(warnings), study.references
    )


def _fit(study: Study, model: ExcessModel, edges: Floats) -> tuple[LikelihoodFit, tuple[Figure, ...], list[Message]]:
    assert study.table
    if model == "esteve":
        return excess_hazard.fit_esteve(study.patients, study.segments, edges), (), []
    cells = excess_hazard.cells_of(study.patients, study.table, edges)
    fit = excess_hazard.fit_hakulinen_tenkanen(cells, len(edges) - 1)
    deviance, is_test = excess_hazard.deviance(cells, fit)
    if is_test and (freedom := len(cells.deaths) - len(fit.parameters)) > 0:
        return fit, (chi_squared("deviance", Message("Test of fit (deviance)"), deviance, freedom),), [_IN_INTERVALS]
    return fit, (), [_IN_INTERVALS, Message("The groups are too small, or too few, for the deviance to test the fit.")]


def _sentence(means: tuple[Figure, ...], edges: Floats) -> Message:
    if len(means) == 1:
        return Message("Each year, 1,000 patients had {rate} more deaths than the population.", rate=told(means[0]))
    return Message(
        "Each year, 1,000 patients had {first} more deaths than the population up to year {early:g}, and {last} more "
        "from year {late:g}.",
        first=told(means[0]),
        early=float(edges[1]),
        last=written(means[-1].value),
        late=float(edges[-2]),
    )
