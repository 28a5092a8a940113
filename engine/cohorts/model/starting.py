"""Baselines that suit a cohort's times, and parameters from which to start."""

from collections.abc import Sequence

import numpy as np

from engine.arrays import Floats
from engine.cohorts.model.baselines import Baseline
from engine.cohorts.model.checks import events_of
from engine.cohorts.model.layout import Part
from engine.cohorts.model.specification import Specification
from engine.tables.people.cohort import Cohort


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
    """All the parameters, from those of the baselines alone."""
    parameters = np.zeros(parts[-1].effects.stop)
    for part, curve in zip(parts, np.split(curves, len(parts)), strict=True):
        parameters[part.curve] = curve
    return parameters


def _midpoints(cohort: Cohort) -> Floats:
    """When each person stopped being healthy, roughly."""
    return np.where(cohort.diagnosed, (cohort.last_healthy + cohort.diagnosis) / 2, cohort.end)
