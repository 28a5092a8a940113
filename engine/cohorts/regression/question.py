"""A regression with nothing left to its defaults, and the model that will answer it."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.cohorts import model
from engine.cohorts.model import IllnessDeathFit, Specification
from engine.cohorts.model.checks import check_times
from engine.cohorts.model.states import check_span
from engine.cohorts.model.variables import Variable
from engine.cohorts.regression.formula import Covariates, Formula, formula_of
from engine.cohorts.regression.indicators import LIFELONG, TO_HORIZON, Indicator
from engine.cohorts.regression.settings import Regression
from engine.messages import InputError, Problem, Progress, is_warning, quote, refuse
from engine.scenario.parts import TRANSITIONS
from engine.stats.covariates import Covariate
from engine.stats.reference_levels import against, level_named
from engine.tables.people.cohort import Cohort

MAX_EXACT = 20_000  # people; the work grows as their square
_USUAL_HORIZON = 10.0
AGE_AT_ENTRY = "age at entry"


class Question(NamedTuple):
    cohort: Cohort
    fit: IllnessDeathFit
    regression: Regression
    covariates: Covariates
    formula: Formula
    start: float
    end: float

    @property
    def indicators(self) -> tuple[Indicator, ...]:
        return TO_HORIZON if self.regression.horizon else LIFELONG


def question_of(cohort: Cohort, fit: IllnessDeathFit, regression: Regression, progress: Progress) -> Question:
    """Fill in a regression's defaults, and fit the model again if it needs another. `progress` follows that fit."""
    check_times(cohort)
    cohort = since_entry(cohort) if regression.since_entry else cohort
    specification = _on_scale_of(cohort, fit)
    covariates = _covariates(cohort, specification, regression)
    formula = formula_of(covariates, regression)
    if regression.method == "linearisation":
        _check_modelled(covariates, specification)
    else:
        _check_pseudo_values(cohort, regression)
        specification = _without_covariates(specification, cohort, fit)
    if specification != fit.specification or _has_moved(cohort, fit):
        fit = _new_fit(cohort, specification, progress)
    fit.require_converged()
    start, end, times = _times(cohort, fit, regression)
    filled = regression.model_copy(update={"covariates": tuple(covariates), **times})
    return Question(cohort, fit, filled, covariates, formula, start, end)


def shared_ages(fit: IllnessDeathFit) -> tuple[float, float]:
    """Return the first and the last age at which every stratum was observed."""
    return max(stratum.ages[0] for stratum in fit.strata), min(stratum.ages[1] for stratum in fit.strata)


def _has_moved(cohort: Cohort, fit: IllnessDeathFit) -> bool:
    """Tell whether one of the cohort and the fit is on ages, and the other on time since entry."""
    return fit.since_entry == cohort.entry.any()


def _on_scale_of(cohort: Cohort, fit: IllnessDeathFit) -> Specification:
    """Adapt the model to the cohort's time scale: off ages, age acts on every rate and smoothing is chosen anew."""
    specification = fit.specification
    if not _has_moved(cohort, fit):
        return specification
    added = (AGE_AT_ENTRY,) if AGE_AT_ENTRY in cohort.covariates else ()
    lists = {rate: tuple(dict.fromkeys(specification.covariates_of(rate) + added)) for rate in TRANSITIONS}
    return Specification.model_validate(dict(specification) | lists | {"smoothing": None})


def _without_covariates(specification: Specification, cohort: Cohort, fit: IllnessDeathFit) -> Specification:
    """Drop the covariates. Smoothing is chosen without them, so it is kept for the same people and times."""
    kept = specification.model_dump(include={"baseline", "mortality", "knots", "smoothing"})
    if len(fit.strata) == 1 and not _has_moved(cohort, fit):
        kept["smoothing"] = fit.strata[0].smoothing
    return Specification(**kept)


def _covariates(cohort: Cohort, specification: Specification, regression: Regression) -> Covariates:
    names = regression.covariates
    variables = [
        Variable.with_levels(cohort, name) if name in specification.strata else Variable.of(cohort, name)
        for name in (specification.strata + specification.all_covariates if names is None else names)
    ]
    covariates = {variable.name: Covariate(variable.values_in(cohort), variable.levels) for variable in variables}
    return covariates | {
        name: against(covariate, level_named("references", covariate.levels, regression.references[name]))
        for name, covariate in covariates.items()
        if covariate.levels and name in regression.references
    }


def _check_modelled(covariates: Covariates, specification: Specification) -> None:
    for name in covariates:
        if name not in specification.strata + specification.all_covariates:
            raise refuse(
                "covariates",
                "The fit knows nothing of {name}. Fit the model with it, or use pseudo-values.",
                name=quote(name),
            )


def _check_pseudo_values(cohort: Cohort, regression: Regression) -> None:
    if np.ptp(cohort.entry):
        raise refuse(
            "since_entry",
            "Pseudo-values do not allow for delayed entry. Count time since entry, with age at entry as a "
            "covariate, or use linearisation.",
        )
    if regression.start not in (None, cohort.entry[0]):
        raise refuse("start", "Pseudo-values start at entry. Remove the starting age, or use linearisation.")
    if regression.method == "exact-pseudo-values" and len(cohort) > MAX_EXACT:
        raise refuse(
            "method",
            "Exact pseudo-values fit the model once for each person, and are limited to {limit} people. "
            "Use the fast ones.",
            limit=MAX_EXACT,
        )


def _new_fit(cohort: Cohort, specification: Specification, progress: Progress) -> IllnessDeathFit:
    fit = model.fit(cohort, specification, progress)
    if not fit.converged:
        raise InputError(*(Problem("method", note) for note in filter(is_warning, fit.notes)))
    return fit


def _times(cohort: Cohort, fit: IllnessDeathFit, regression: Regression) -> tuple[float, float, dict[str, float]]:
    """The start, the end, and the settings that give them. The defaults lie within the ages of every stratum."""
    first, last = shared_ages(fit)
    start = regression.start
    if start is None:
        typical = max(round(np.median(cohort.entry)), math.ceil(first))
        start = float(typical if np.ptp(cohort.entry) else cohort.entry[0])
    is_lifelong = regression.method == "linearisation" and not regression.horizon and not fit.since_entry
    if is_lifelong or regression.closing_age is not None:
        key = "closing_age"
        end = setting = float(math.floor(last)) if regression.closing_age is None else regression.closing_age
    else:
        key, setting = "horizon", regression.horizon or _usual_horizon(cohort)
        end = start + setting
    if end <= start:
        raise refuse(key, "The end, {end:g}, must come after the start, {start:g}. Set both.", start=start, end=end)
    _check_within_knots(fit, {"start": start, key: end})
    return start, end, {"start": start, key: setting}


def _usual_horizon(cohort: Cohort) -> float:
    """Return ten years, or less if fewer than a quarter of the people are followed for so long."""
    years = float(np.percentile(cohort.end - cohort.entry, 75))
    return min(_USUAL_HORIZON, math.floor(years) or math.floor(100 * years) / 100)


def _check_within_knots(fit: IllnessDeathFit, times: dict[str, float]) -> None:
    for key, time in times.items():
        try:
            for stratum in fit.strata:
                check_span(stratum, time, time)
        except InputError as error:
            raise error.within(key) from None


def since_entry(cohort: Cohort) -> Cohort:
    """Count times from entry. The age at entry becomes a covariate, unless it is the same for all."""
    entry = cohort.entry
    return replace(
        cohort,
        entry=np.zeros_like(entry),
        last_healthy=cohort.last_healthy - entry,
        diagnosis=cohort.diagnosis - entry,
        end=cohort.end - entry,
        covariates={**cohort.covariates, **({AGE_AT_ENTRY: Covariate(entry)} if np.ptp(entry) else {})},
    )
