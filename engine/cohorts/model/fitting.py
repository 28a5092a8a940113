"""Fitting the model, one stratum at a time, from baselines and starting values that suit its times."""

from collections.abc import Callable, Iterator, Sequence
from itertools import count
from time import perf_counter
from typing import Any

import numpy as np

from engine.arrays import Floats
from engine.cohorts.model.baselines import Baseline, Part, lay_out
from engine.cohorts.model.checks import check_stratum, check_times, events_of
from engine.cohorts.model.cross_validation import cross_validate
from engine.cohorts.model.design import columns_of, design_of, stratum_of
from engine.cohorts.model.levenberg_marquardt import Maximum, maximise
from engine.cohorts.model.likelihood import Likelihood
from engine.cohorts.model.notes import cohort_notes, failure, label, placed, stratum_notes
from engine.cohorts.model.result import IllnessDeathFit, StratumFit
from engine.cohorts.model.specification import Specification
from engine.cohorts.model.variables import Mix, Variable
from engine.messages import InputError, Message, Progress, flattened, refuse
from engine.tables.people.cohort import Cohort

_FITTING = Message("Fitting the model")


def fit(cohort: Cohort, specification: Specification, progress: Progress | None = None) -> IllnessDeathFit:
    """Fit each stratum. A fit that fails has `converged` false and a warning. `progress` may raise, to cancel."""
    began = perf_counter()
    check_times(cohort)
    variables = [Variable.of(cohort, name) for name in specification.all_covariates]
    stratifiers = [Variable.with_levels(cohort, name) for name in dict.fromkeys(specification.strata)]
    groups = list(_split(cohort, stratifiers))
    for levels, people in groups:
        try:
            check_stratum(people, specification, variables)
        except InputError as error:
            raise (error.within(label(levels)) if levels else error) from None

    strata, notes = [], list(cohort_notes(cohort, specification))
    for index, (levels, people) in enumerate(groups):
        tick = _ticker(progress, specification, index, len(groups))
        stratum, remarks = _fit_stratum(people, levels, specification, variables, tick)
        strata.append(stratum)
        notes += [placed(note, levels) for note in remarks]
    if progress:
        progress(_FITTING, 1.0)
    return IllnessDeathFit(
        specification=specification,
        variables=variables,
        stratifiers=stratifiers,
        strata=strata,
        sex=cohort.sex,
        since_entry=not cohort.entry.any(),
        seconds=perf_counter() - began,
        flat_notes=list(map(flattened, notes)),
    )


def refit(fit: IllnessDeathFit, cohort: Cohort) -> IllnessDeathFit:
    """Fit the same model to nearly the same people: from its parameters, with its knots, smoothing and ranges."""
    began = perf_counter()
    fit.require_converged()
    check_times(cohort)
    positions = stratum_of(fit, cohort)
    strata, notes = [], []
    for index, stratum in enumerate(fit.strata):
        people = cohort.where(positions == index)
        if not len(people):
            raise refuse(label(stratum.levels), "The cohort is empty. Give one row for each person.")
        design, parts = design_of(fit, people), fit.parts(stratum)
        likelihood = Likelihood(people, design, parts, fit.specification.mortality)
        penalty = likelihood.penalty(stratum.smoothing)
        maximum = maximise(likelihood, np.array(stratum.parameters), penalty)
        if fault := failure(maximum, parts, design, fit.terms):
            notes.append(flattened(placed(fault, stratum.levels)))
        strata.append(StratumFit(**dict(stratum) | _outcome(people, maximum, converged=not fault)))
    return fit.model_copy(
        update={"strata": tuple(strata), "flat_notes": tuple(notes), "seconds": perf_counter() - began}
    )


def scores(fit: IllnessDeathFit, cohort: Cohort) -> Floats:
    """Return the gradient [person, parameter] of each person's log-likelihood, without the penalty.

    The people belong to one stratum. Its `covariance` is the inverse of the penalised information.
    """
    fit.require_converged()
    check_times(cohort)
    index, *others = np.unique(stratum_of(fit, cohort))
    if others:
        raise refuse("strata", "These people belong to several strata. Take one stratum at a time.")
    stratum = fit.strata[index]
    parameters = np.array(stratum.parameters)
    likelihood = Likelihood(cohort, design_of(fit, cohort), fit.parts(stratum), fit.specification.mortality)
    return likelihood(likelihood.coefficients(parameters)).scores * likelihood.stretch(parameters)


def _split(cohort: Cohort, stratifiers: Sequence[Variable]) -> Iterator[tuple[dict[str, str], Cohort]]:
    if not stratifiers:
        yield {}, cohort
        return
    variable, *others = stratifiers
    values = variable.values_in(cohort)
    for position in np.unique(values):
        for levels, people in _split(cohort.where(values == position), others):
            yield {variable.name: variable.levels[int(position)]} | levels, people


def _fit_stratum(
    cohort: Cohort,
    levels: dict[str, str],
    specification: Specification,
    variables: Sequence[Variable],
    tick: Callable[[], None],
) -> tuple[StratumFit, list[Message]]:
    design, baselines = columns_of(variables, cohort), baselines_for(cohort, specification)
    parts, bare_parts = lay_out(specification, variables, baselines), lay_out(specification, (), baselines)
    start = constant_rates(cohort, baselines)
    smoothing: Sequence[float] | None = None
    if specification.baseline == "spline" and not (smoothing := specification.smoothing):
        smoothing, start = cross_validate(Likelihood(cohort, design, bare_parts, specification.mortality), start, tick)

    likelihood = Likelihood(cohort, design, parts, specification.mortality)
    maximum = maximise(likelihood, without_effects(start, parts), likelihood.penalty(smoothing), tick)
    fault = failure(maximum, parts, design, [term for variable in variables for term in variable.terms])
    stratum = StratumFit(
        levels=levels,
        ages=(float(cohort.entry.min()), float(cohort.end.max())),
        longest_illness=longest_illness(cohort),
        baselines=baselines,
        smoothing=smoothing,
        mix=Mix.of(variables, design),
        **_outcome(cohort, maximum, converged=not fault),
    )
    return stratum, [fault] if fault else list(stratum_notes(cohort, parts, maximum))


def _outcome(cohort: Cohort, maximum: Maximum, converged: bool) -> dict[str, Any]:
    if not np.isfinite(maximum.log_likelihood):
        raise refuse("", "The likelihood cannot be computed for these times. Check that they are all in years.")
    return maximum._asdict() | {
        "n": len(cohort),
        "onsets": int(cohort.diagnosed.sum()),
        "deaths": int(cohort.died.sum()),
        "converged": converged,
        "parameters": maximum.parameters.tolist(),
        "covariance": np.asarray(maximum.covariance).tolist() if converged else (),
        "axes": maximum.axes.tolist() if converged and maximum.axes is not None else (),
    }


def _ticker(progress: Progress | None, specification: Specification, done: int, strata: int) -> Callable[[], None]:
    """Make the callback for each evaluation. Their number is not known, so its share only nears the stratum's end."""
    usual = 100 if specification.baseline == "spline" and not specification.smoothing else 6
    evaluations = count()

    def tick() -> None:
        if progress:
            progress(_FITTING, (done + 1 - 0.5 ** (next(evaluations) / usual)) / strata)

    return tick


def baselines_for(cohort: Cohort, specification: Specification) -> list[Baseline]:
    family, by_duration = specification.baseline, specification.by_duration
    if family == "spline":
        ages = cohort.entry.min(), cohort.end.max()
        spans = ages, ages, (0, longest_illness(cohort)) if by_duration else ages
        knots = (np.linspace(first, last, specification.knots).tolist() for first, last in spans)
        return [Baseline(family=family, knots=each) for each in knots]
    onset = _midpoints(cohort)
    times = onset, cohort.end, cohort.end - onset if by_duration else cohort.end
    means = [float(time[seen].mean()) for time, seen in zip(times, events_of(cohort).values(), strict=True)]
    return [Baseline(family=family, centre=float(f"{mean:.3g}") or 1.0) for mean in means]


def longest_illness(cohort: Cohort) -> float:
    return float((cohort.end - cohort.last_healthy)[cohort.diagnosed].max())


def constant_rates(cohort: Cohort, baselines: Sequence[Baseline]) -> Floats:
    """The baselines' parameters for events over person-years, with each onset in the middle of its interval."""
    onset = _midpoints(cohort)
    healthy, ill = (onset - cohort.entry).sum(), (cohort.end - onset).sum()
    rates = np.array([seen.sum() for seen in events_of(cohort).values()]) / [healthy, healthy, ill]
    return np.concatenate([baseline.constant(rate) for baseline, rate in zip(baselines, rates, strict=True)])


def without_effects(curves: Floats, parts: Sequence[Part]) -> Floats:
    """Extend the baselines' parameters to all the parameters, with every covariate's effect at 0."""
    parameters = np.zeros(parts[-1].effects.stop)
    for part, curve in zip(parts, np.split(curves, len(parts)), strict=True):
        parameters[part.curve] = curve
    return parameters


def _midpoints(cohort: Cohort) -> Floats:
    """When each person stopped being healthy, roughly."""
    return np.where(cohort.diagnosed, (cohort.last_healthy + cohort.diagnosis) / 2, cohort.end)
