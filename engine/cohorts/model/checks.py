"""Cohorts that no fit could describe, refused with the cause."""

from collections.abc import Iterator, Sequence

import numpy as np

from engine.arrays import Floats, Mask
from engine.cohorts.model.design import columns_of
from engine.cohorts.model.specification import RATE_NAMES, Specification
from engine.cohorts.model.variables import Variable
from engine.messages import Message, quote, refuse
from engine.scenario.parts import TRANSITIONS, Transition
from engine.tables.people.cohort import Cohort

_LEAST_EVENTS = 2
_EVENT_NAMES: dict[Transition, Message] = {
    "incidence": Message("diagnoses"),
    "healthy_mortality": Message("deaths without a diagnosis"),
    "ill_mortality": Message("deaths after a diagnosis"),
}


def events_of(cohort: Cohort) -> dict[Transition, Mask]:
    """Who was seen to make each transition."""
    ill = cohort.diagnosed
    return {"incidence": ill, "healthy_mortality": cohort.died & ~ill, "ill_mortality": cohort.died & ill}


def check_times(cohort: Cohort) -> None:
    if not len(cohort):
        raise refuse("", "The cohort is empty. Give one row for each person.")
    latest = np.where(cohort.diagnosed, cohort.diagnosis, cohort.end)
    times = np.array([np.zeros(len(cohort)), cohort.entry, cohort.last_healthy, latest, cohort.end])
    if count := int((~np.isfinite(times).all(axis=0) | (times[1:] < times[:-1]).any(axis=0)).sum()):
        raise refuse(
            "",
            "People whose times are missing, negative or out of order: {count}. Entry, last healthy visit, diagnosis "
            "and end of follow-up must come in that order.",
            count=count,
        )


def check_stratum(cohort: Cohort, specification: Specification, variables: Sequence[Variable]) -> None:
    _check_events(cohort)
    _check_follow_up(cohort)
    if specification.baseline == "weibull":
        _check_time_zero(cohort, specification)
    for transition in TRANSITIONS:
        used = [variable for variable in variables if variable.name in specification.covariates_of(transition)]
        _check_collinearity(cohort, used)
        _check_levels(cohort, used, transition)


def _check_events(cohort: Cohort) -> None:
    for transition, seen in events_of(cohort).items():
        if seen.sum() < _LEAST_EVENTS:
            raise refuse(
                "",
                "Too few {events} to estimate this rate ({rate}): found {found}, and {least} are needed. "
                "Use a larger cohort, or fewer strata.",
                events=_EVENT_NAMES[transition],
                rate=RATE_NAMES[transition],
                found=int(seen.sum()),
                least=_LEAST_EVENTS,
            )


def _check_follow_up(cohort: Cohort) -> None:
    if not (cohort.end > cohort.last_healthy)[cohort.diagnosed].any():
        raise refuse("", "Nobody is followed after their onset. Give the time of death or of the latest news.")
    if not (np.where(cohort.diagnosed, cohort.diagnosis, cohort.end) > cohort.entry).any():
        raise refuse("", "Nobody is followed while healthy. Check the column that holds the entry.")


def _check_time_zero(cohort: Cohort, specification: Specification) -> None:
    at_once = (cohort.diagnosis == 0) | (cohort.died & (cohort.end == 0))
    if specification.by_duration:
        at_once |= cohort.died & cohort.diagnosed & (cohort.end == cohort.last_healthy)
    if at_once.any():
        raise refuse(
            "baseline",
            "Events at time 0, or deaths at the very time of onset: {count}. A Weibull rate is zero or infinite "
            "there. Give more precise times, or choose Gompertz or splines.",
            count=int(at_once.sum()),
        )


def _check_collinearity(cohort: Cohort, variables: Sequence[Variable]) -> None:
    for count, variable in enumerate(variables, start=1):
        if np.ptp(variable.values_in(cohort)) == 0:
            raise refuse(variable.name, "Everybody has the same value. Remove this covariate.")
        design = columns_of(variables[:count], cohort)
        design = design[:, np.ptp(design, axis=0) > 0]  # an empty level has its own message
        if np.linalg.eigvalsh(np.atleast_2d(np.corrcoef(design, rowvar=False)))[0] < 1e-10 and count > 1:
            raise refuse(
                variable.name,
                "This covariate follows from {others}, so their effects cannot be told apart. Remove one of them.",
                others=", ".join(quote(other.name) for other in variables[: count - 1]),
            )


def _check_levels(cohort: Cohort, variables: Sequence[Variable], transition: Transition) -> None:
    seen = events_of(cohort)[transition]
    for variable in variables:
        for level in _absent(variable, variable.values_in(cohort)[seen]):
            raise refuse(
                variable.name,
                "Level {level} has no {events}, so its hazard ratio ({rate}) cannot be estimated. Merge it with "
                "another level, or leave this covariate out of that rate.",
                level=quote(level),
                events=_EVENT_NAMES[transition],
                rate=RATE_NAMES[transition],
            )


def _absent(variable: Variable, values: Floats) -> Iterator[str]:
    levels = ("0", "1") if variable.zero_or_one else variable.levels
    return (level for position, level in enumerate(levels) if position not in values)
