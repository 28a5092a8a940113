"""Whether a fit can be trusted: its score beside other models', and its curves beside the observed ones."""

from collections.abc import Sequence
from typing import NamedTuple, get_args

import numpy as np

from engine.arrays import Floats
from engine.cohorts.model import IllnessDeathFit, fit
from engine.cohorts.model.design import design_of, stratum_of
from engine.cohorts.model.specification import Family, Mortality
from engine.cohorts.model.states import from_healthy
from engine.messages import InputError, Message, Progress, refuse
from engine.stats.aalen_johansen import aalen_johansen
from engine.stats.kaplan_meier import kaplan_meier, nelson_aalen, sensible_grid
from engine.tables.people.cohort import Cohort

Values = tuple[float, ...]
_MOST_PROFILES = 300  # in a stratum


class Rival(NamedTuple):
    """A model of the same people and covariates. One that failed has no figures."""

    baseline: Family
    mortality: Mortality
    log_likelihood: float | None = None
    degrees_of_freedom: float | None = None
    aic: float | None = None


class Check(NamedTuple):
    """A curve by time, as the model expects it and as it was observed."""

    times: Values
    fitted: Values
    kaplan_meier: Values
    lower: Values | None = None
    upper: Values | None = None


def rivals(cohort: Cohort, chosen: IllnessDeathFit, progress: Progress | None = None) -> list[Rival]:
    """Score the chosen model, then each that differs from it in its baseline or in how the ill die."""
    own = chosen.specification
    changes: list[dict[str, str]] = [{"baseline": x} for x in get_args(Family) if x != own.baseline]
    changes += [{"mortality": x} for x in get_args(Mortality) if x != own.mortality]
    found = [scored(chosen)]
    for index, change in enumerate(changes):
        if progress:
            progress(Message("Fitting other models to compare"), index / len(changes))
        other = own.model_copy(update=change | {"smoothing": None})
        try:
            found.append(scored(fit(cohort, other)))
        except InputError:
            found.append(Rival(other.baseline, other.mortality))
    return found


def scored(found: IllnessDeathFit) -> Rival:
    figures = (found.log_likelihood, found.degrees_of_freedom, found.aic) if found.converged else ()
    return Rival(found.specification.baseline, found.specification.mortality, *figures)


def checks(cohort: Cohort, found: IllnessDeathFit) -> dict[str, Check]:
    """Set the fit beside `survival` (Kaplan-Meier), `hazard` (Nelson-Aalen) and `ever_ill` (Aalen-Johansen).

    The last needs exact onsets. There is no curve where too few people are followed at once.
    """
    entry, end, died = cohort.entry, cohort.end, cohort.died
    if not len(grid := sensible_grid(entry, end)):
        return {}
    fitted = fitted_survival(found, cohort, grid)
    survival, hazard = kaplan_meier(entry, end, died, grid), nelson_aalen(entry, end, died, grid)
    curves: dict[str, tuple[Floats, ...]] = {
        "survival": (fitted.survival, survival.value, survival.lower, survival.upper),
        "hazard": (-np.log(fitted.survival.clip(min=1e-300)), hazard.value, hazard.lower, hazard.upper),
    }
    if not why_no_states(cohort):
        curves["ever_ill"] = fitted.risk, aalen_johansen(entry, cohort.diagnosis, end, died, grid).ever_ill
    return {name: Check(*(tuple(x.tolist()) for x in (grid, *arrays))) for name, arrays in curves.items()}


def why_no_states(cohort: Cohort) -> Message | None:
    """Say why the Aalen-Johansen estimator does not apply to this cohort, if it does not."""
    if np.any(cohort.last_healthy < np.fmin(cohort.diagnosis, cohort.end)):
        return Message(
            "Onset is only known to fall between visits, and some may have died ill but undiagnosed. Counting the"
            " diagnoses would understate illness, so only survival is compared with the fit."
        )
    return None


class FittedSurvival(NamedTuple):
    """The share in each state at each time, of those healthy at the first."""

    survival: Floats
    healthy: Floats
    ill: Floats
    risk: Floats  # of an onset so far


def fitted_survival(fit: IllnessDeathFit, cohort: Cohort, times: Sequence[float] | Floats) -> FittedSurvival:
    """Predict the states at each time, averaged over the cohort's strata and covariates."""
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
    return FittedSurvival(healthy + ill, healthy, ill, risk)


def _profiles(design: Floats) -> tuple[Floats, Floats]:
    """The distinct rows and their counts; where there are many, an even sample of them."""
    profiles, counts = np.unique(design, axis=0, return_counts=True)
    if len(profiles) <= _MOST_PROFILES:
        return profiles, counts.astype(float)
    each = len(design) / _MOST_PROFILES
    sample = np.searchsorted(counts.cumsum(), each * (np.arange(_MOST_PROFILES) + 0.5))
    return profiles[sample], np.full(_MOST_PROFILES, each)
