"""People or profiles in the terms of a fit."""

from collections.abc import Sequence

import numpy as np

from engine.arrays import Floats, Integers
from engine.cohorts.model.result import IllnessDeathFit
from engine.cohorts.model.variables import Profile, Variable
from engine.messages import refuse, unknown
from engine.tables.people.cohort import Cohort


def design_of(fit: IllnessDeathFit, people: Cohort | Sequence[Profile]) -> Floats:
    """Build the design [person, term]. A covariate that a profile leaves out takes its reference level, or its mean."""
    return columns_of(fit.variables, people)


def columns_of(variables: Sequence[Variable], people: Cohort | Sequence[Profile]) -> Floats:
    blocks = [variable.coding.columns(_values(variable, people)) for variable in variables]
    return np.hstack([np.empty((len(people), 0)), *blocks])


def stratum_of(fit: IllnessDeathFit, people: Cohort | Sequence[Profile]) -> Integers:
    """Each person's position in `fit.strata`."""
    matches = np.ones((len(fit.strata), len(people)), dtype=bool)
    for variable in fit.stratifiers:
        if not isinstance(people, Cohort) and any(variable.name not in profile for profile in people):
            raise refuse(
                variable.name,
                "Each stratum has its own model. Choose one of: {names}.",
                names=", ".join(variable.levels),
            )
        positions = [[variable.value_in(stratum.levels)] for stratum in fit.strata]
        matches &= _values(variable, people) == positions
    if not matches.any(axis=0).all():
        raise refuse("strata", "Nobody in the fitted cohort has this combination of levels. Choose another.")
    return matches.argmax(axis=0)


def check_names(fit: IllnessDeathFit, profile: Profile) -> None:
    """Refuse a misspelt covariate, which would silently take its default. A model without any accepts all names."""
    known = [variable.name for variable in (*fit.variables, *fit.stratifiers)]
    for name in profile:
        if known and name not in known and name != fit.sex:
            raise unknown("profile", name, known)


def _values(variable: Variable, people: Cohort | Sequence[Profile]) -> Floats:
    if isinstance(people, Cohort):
        return variable.values_in(people)
    return np.array([variable.value_in(profile) for profile in people], dtype=float)
