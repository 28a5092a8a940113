"""Which of a cohort's people stand for each sex of a scenario."""

from collections.abc import Mapping

from engine.cohorts.model.result import Fit
from engine.cohorts.model.variables import Profile
from engine.sexes import SEXES, Sex

SexProfiles = Mapping[Sex, Profile]


def profiles_by_sex(fit: Fit) -> SexProfiles:
    """By the cohort's own column for sex. Where the model leaves it out, everybody stands for both."""
    for variable in (*fit.variables, *fit.stratifiers):
        if variable.name == fit.sex:
            return {sex: {variable.name: sex} for sex in SEXES if sex in variable.levels}
    return {sex: {} for sex in SEXES}
