"""What the model expects of a cohort, to be drawn against what was observed."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.cohorts.model.design import design_of, stratum_of
from engine.cohorts.model.result import Fit
from engine.cohorts.model.states import from_healthy
from engine.messages import refuse
from engine.tables.people.cohort import Cohort

_MOST_PROFILES = 300  # in a stratum


class FittedSurvival(NamedTuple):
    """Shares at each time, of those healthy at the first."""

    times: Floats
    survival: Floats
    healthy: Floats
    ill: Floats
    dead: Floats
    risk: Floats  # of an onset so far


def fitted_survival(fit: Fit, cohort: Cohort, times: Sequence[float] | Floats) -> FittedSurvival:
    """Averaged over the cohort's strata and covariates."""
    fit.require_converged()
    times = np.array(times, dtype=float)
    if not (len(times) and np.isfinite(times).all() and (np.diff(times, prepend=0) >= 0).all()):
        raise refuse("times", "Give at least one time, from 0 on and in rising order.")
    design, positions = design_of(fit, cohort), stratum_of(fit, cohort)
    people = np.zeros((len(times), 3))
    for index in np.unique(positions):
        stratum = fit.strata[index]
        profiles, counts = _profiles(design[positions == index])
        for row, time in zip(people, times, strict=True):
            states = from_healthy(fit, stratum, np.array([stratum.parameters]), profiles, times[0], time)
            row += [states[name][0] @ counts for name in ("healthy", "ill", "risk")]
    healthy, ill, risk = people.T / len(cohort)
    return FittedSurvival(times, healthy + ill, healthy, ill, (1 - healthy - ill).clip(min=0), risk)


def _profiles(design: Floats) -> tuple[Floats, Floats]:
    """The distinct rows and their counts; where there are many, an even sample of them."""
    profiles, counts = np.unique(design, axis=0, return_counts=True)
    if len(profiles) <= _MOST_PROFILES:
        return profiles, counts.astype(float)
    each = len(design) / _MOST_PROFILES
    sample = np.searchsorted(counts.cumsum(), each * (np.arange(_MOST_PROFILES) + 0.5))
    return profiles[sample], np.full(_MOST_PROFILES, each)
