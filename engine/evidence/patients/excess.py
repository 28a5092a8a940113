"""Models of the deaths that patients have on top of the population's."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from engine.arrays import Floats
from engine.evidence import checks
from engine.evidence.figures import chi_squared, wald
from engine.evidence.finding import Figure, Figures, Finding, View
from engine.evidence.number_formats import told, written
from engine.evidence.patients.curves import excess_by_duration
from engine.evidence.patients.grids import checked_times
from engine.evidence.patients.models import additive
from engine.evidence.patients.models.patients import Patients
from engine.evidence.patients.reading import Names, TableInput, TimeUnit, read_study
from engine.evidence.patients.reporting import (
    NOT_A_CAUSE,
    PER,
    band_names,
    converging,
    effects,
    factor_ratios,
    few_events,
    fit_figures,
    forest,
    positive,
    size_figures,
)
from engine.evidence.patients.study import Study
from engine.messages import Message, refuse
from engine.stats.newton import LikelihoodFit
from engine.tables import Answers
from engine.tables.data import Data

Model = Literal["esteve", "hakulinen-tenkanen"]

_ESTIMATORS: dict[Model, Message] = {
    "esteve": Message("Estève model"),
    "hakulinen-tenkanen": Message("Hakulinen-Tenkanen model"),
}
_EXTRA = Message("Extra deaths per 1,000 patient-years")
_USUAL_CUTS = (1.0, 2.0, 5.0, 10.0)
_FEWEST_DEATHS = 10  # on each side of a usual cut
_NO_DEATHS = 1e-3  # extra deaths in a band whose rate is on its way to 0
_FULL_CELLS = 0.8  # the share of cells that must expect a death, for the deviance to be a test


def excess_mortality(
    cohort: Data,
    life_table: TableInput,
    *,
    covariates: Sequence[str] = (),
    model: Model = "esteve",
    bands: Sequence[float] | None = None,
    until: float | None = None,
    age: str | None = None,
    sex: str | None = None,
    year: str | None = None,
    time: str | None = None,
    death: str | None = None,
    entry: str | None = None,
    time_unit: TimeUnit = "auto",
    answers: Answers | None = None,
) -> Finding:
    """How many extra deaths do patients have, by time since diagnosis and by `covariates`?

    `bands` are the years at which the rate may change, and follow-up stops at year `until`. Each band has an
    `excess_rate` per 1,000 patient-years, and each term an `excess_hazard_ratio`. `help(engine.evidence.patients)`
    describes the other keywords.
    """
    model = checks.choice("model", model, _ESTIMATORS)
    cuts = None if bands is None else checked_times("bands", bands)
    end = None if until is None else checks.positive("until", until)
    names = Names(age, sex, year, time, death, entry, covariates)
    study = read_study(cohort, life_table, names, time_unit, answers, needs_table=True, until=end)
    patients, edges = study.patients, _edges(study.patients, cuts)
    observed, expected = patients.died.sum(), float(study.segments.expected.sum())
    if study.terms and observed <= expected:
        raise refuse(
            "covariates", "These patients have no extra deaths to explain. Model their ratio to the population instead."
        )
    with converging(study):
        fit, tests, remarks = _fit(study, model, edges)
    years, labels = additive.years_in_bands(patients, edges), band_names(edges)
    ratios = effects(study, fit, len(labels), "excess_hazard_ratio", Message("Ratio of extra deaths"))
    rates, slopes = additive.mean_excess(years, patients.design, fit)
    is_none = rates * years.sum(axis=0) < _NO_DEATHS

    def by_band(key: str, logs: Floats, errors: Floats) -> tuple[Figure, ...]:
        return tuple(
            Figure(key, _EXTRA, 0.0, group=name)
            if none
            else positive(key, _EXTRA, log + np.log(PER), error, group=name)
            for name, none, log, error in zip(labels, is_none, logs, errors, strict=False)
        )

    means = by_band("excess_rate", np.log(rates), fit.error_of(slopes))
    title = Message("Most extra deaths: {band}", band=labels[rates.argmax()])
    chart = Figures(Message("Patients have no extra deaths") if is_none.all() else title, _EXTRA, means, "bars")
    totals = (*size_figures(patients), Figure("expected", Message("Deaths expected"), expected, kind="count"))
    table = Figures(Message("The fit"), _ESTIMATORS[model], (*fit_figures(fit), *tests, *totals))
    drawn = forest(ratios, Message("Effect on the rate of extra deaths, with 95% intervals"))
    views = [View(Message("Result"), (chart, *(drawn or (table,))))]
    if drawn:
        baseline = by_band("baseline_excess_rate", fit.parameters, fit.errors)
        views.append(View(Message("The fit"), (Figures(Message("The reference patient"), _EXTRA, baseline), table)))

    warnings = [*study.warnings, *few_events(observed, len(fit.parameters))]
    warnings += [
        Message(
            "{band}: patients died no more than the population, and the model cannot go below 0. Merge this band with "
            "the next, or model the ratio instead.",
            band=name,
        )
        for name, none in zip(labels, is_none, strict=True)
        if none
    ]
    factors = factor_ratios(study, _on_all_deaths(study, fit, years, expected), _ESTIMATORS[model])
    offered = excess_by_duration(study, fit, edges, _ESTIMATORS[model]) + factors
    notes = [
        *study.notes,
        *remarks,
        NOT_A_CAUSE,
        Message("A scenario keeps the last band's rate for the rest of life."),
    ]
    if factors:
        notes.append(
            Message(
                "A scenario is offered each effect on all of the patients' deaths, which is smaller than that on "
                "their extra deaths."
            )
        )
    return Finding(_sentence(means, edges), tuple(views), offered, tuple(notes), tuple(warnings))


def _edges(patients: Patients, cuts: Floats | None) -> Floats:
    deaths, last = patients.time[patients.died], patients.time.max()
    if cuts is None:
        cuts = np.array([x for x in _USUAL_CUTS if min((deaths <= x).sum(), (deaths > x).sum()) >= _FEWEST_DEATHS])
    edges = np.r_[0, cuts[cuts < last], last]
    followed = additive.years_in_bands(patients, edges).any(axis=0)
    if not followed.all():
        raise refuse(
            "bands", "{band}: nobody is followed then. Choose other times.", band=band_names(edges)[followed.argmin()]
        )
    return edges


def _fit(study: Study, model: Model, edges: Floats) -> tuple[LikelihoodFit, tuple[Figure, ...], list[Message]]:
    assert study.table
    if model == "esteve":
        return additive.fit_esteve(study.patients, study.segments, edges), (), []
    cells = additive.cells_of(study.patients, study.table, edges)
    fit = additive.fit_hakulinen_tenkanen(cells, len(edges) - 1)
    notes = [
        Message(
            "Deaths are counted in intervals of at most a year, in which the censored count as half and late entrants "
            "wait for the next. This log-likelihood cannot be compared with the other models'."
        )
    ]
    deviance, full = additive.deviance(cells, fit)
    if full >= _FULL_CELLS and (freedom := len(cells.deaths) - len(fit.parameters)) > 0:
        return fit, (chi_squared("deviance", Message("Test of fit (deviance)"), deviance, freedom),), notes
    return fit, (), [*notes, Message("The groups are too small, or too few, for the deviance to test the fit.")]


def _on_all_deaths(study: Study, fit: LikelihoodFit, years: Floats, expected: float) -> tuple[Figure, ...]:
    """For each term, the cohort's deaths over the same follow-up if everybody had it, against if nobody had."""
    figures = []
    for index, term in enumerate(study.terms):
        logs, slopes = [], []
        for state in 0, 1:
            design = study.patients.design.copy()
            design[:, index] = state
            rates, own = additive.mean_excess(years, design, fit)
            extra = rates * years.sum(axis=0)
            logs.append(np.log(expected + extra.sum()))
            slopes.append(extra @ own / (expected + extra.sum()))
        error = float(fit.error_of(slopes[1] - slopes[0]))
        figures.append(wald("hazard_ratio", Message("Hazard ratio"), logs[1] - logs[0], error, group=term.name))
    return tuple(figures)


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
