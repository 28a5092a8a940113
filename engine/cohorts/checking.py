"""Whether a fit can be trusted: its score beside other models', and its curves beside the observed ones."""

from typing import NamedTuple, get_args

import numpy as np

from engine.cohorts import observed
from engine.cohorts.model import Fit, fit, fitted_survival
from engine.cohorts.model.specification import Family, Mortality
from engine.messages import InputError, Message, Progress
from engine.tables.people.cohort import Cohort

Values = tuple[float, ...]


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
    observed: Values
    lower: Values | None = None
    upper: Values | None = None


def rivals(cohort: Cohort, chosen: Fit, progress: Progress | None = None) -> list[Rival]:
    """The chosen model, then each that differs from it in its baseline or in how the ill die."""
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


def scored(found: Fit) -> Rival:
    figures = (found.log_likelihood, found.degrees_of_freedom, found.aic) if found.converged else ()
    return Rival(found.specification.baseline, found.specification.mortality, *figures)


def checks(cohort: Cohort, found: Fit) -> dict[str, Check]:
    """`survival` (Kaplan-Meier), `hazard` (Nelson-Aalen), and where onset is exact `ever_ill` (Aalen-Johansen).
    None where too few people are followed at once."""
    if not len(grid := observed.sensible_grid(cohort)):
        return {}
    fitted = fitted_survival(found, cohort, grid)
    survival, hazard = observed.kaplan_meier(cohort, grid), observed.nelson_aalen(cohort, grid)
    curves = {
        "survival": (fitted.survival, survival.value, survival.lower, survival.upper),
        "hazard": (-np.log(fitted.survival.clip(min=1e-300)), hazard.value, hazard.lower, hazard.upper),
    }
    states = (
        {}
        if observed.why_no_states(cohort)
        else {"ever_ill": (fitted.risk, observed.aalen_johansen(cohort, grid).ever_ill)}
    )
    return {name: Check(*(tuple(x.tolist()) for x in (grid, *arrays))) for name, arrays in (curves | states).items()}
