"""Covariates as the columns of a design, and as the levels that make strata."""

from collections.abc import Mapping
from math import isfinite
from typing import Self

import numpy as np

from engine.arrays import Floats, Integers
from engine.messages import quote, refuse, unknown
from engine.scenario.values import Model, Number
from engine.stats.covariates import Covariate
from engine.stats.design_matrix import Coding
from engine.tables.people.cohort import Cohort

Profile = Mapping[str, float | str]
MAX_LEVELS = 12


class Variable(Model):
    """A covariate, without anybody's value."""

    name: str
    levels: tuple[str, ...] = ()  # the first is the reference; a number has none
    mean: Number = 0.0
    zero_or_one: bool = False

    @classmethod
    def of(cls, cohort: Cohort, name: str) -> Self:
        values, levels = _covariate(cohort, name)
        if not levels:
            return cls(name=name, mean=float(values.mean()), zero_or_one=bool(np.isin(values, (0, 1)).all()))
        return cls.with_levels(cohort, name)

    @classmethod
    def with_levels(cls, cohort: Cohort, name: str) -> Self:
        """Each value that occurs is a level, even of a number."""
        levels, _ = _levels(_covariate(cohort, name))
        if len(levels) > MAX_LEVELS:
            raise refuse(
                name,
                "Found {found} different values. Group them into at most {limit} levels.",
                found=len(levels),
                limit=MAX_LEVELS,
            )
        return cls(name=name, levels=tuple(levels))

    @property
    def coding(self) -> Coding:
        """Measurements are centred, so that the baseline, which is smoothed, is a real person's."""
        return Coding(self.name, self.levels, 0.0 if self.zero_or_one else self.mean, reference_rule="first")

    @property
    def terms(self) -> list[str]:
        return self.coding.names

    @property
    def discrete(self) -> bool:
        return bool(self.levels) or self.zero_or_one

    def values_in(self, cohort: Cohort) -> Floats:
        """Each person's number, or the position of their level."""
        covariate = _covariate(cohort, self.name)
        if not self.levels:
            return covariate.values
        levels, positions = _levels(covariate)
        return np.array([self.value_of(level) for level in levels])[positions]

    def value_in(self, profile: Profile) -> float:
        return self.value_of(profile[self.name]) if self.name in profile else self.mean

    def value_of(self, given: float | str) -> float:
        if self.levels:
            level = given if isinstance(given, str) else _label(given)
            if level not in self.levels:
                raise unknown(self.name, level, self.levels)
            return self.levels.index(level)
        try:
            if isfinite(number := float(given)):
                return number
        except (TypeError, ValueError):
            pass
        raise refuse(self.name, "Found {found}. Enter a number.", found=quote(given))


def _covariate(cohort: Cohort, name: str) -> Covariate:
    if not cohort.covariates:
        raise refuse("covariates", "The cohort has no covariate. Remove {name} from the model.", name=quote(name))
    if name not in cohort.covariates:
        raise unknown("covariates", name, cohort.covariates)
    covariate = cohort.covariates[name]
    if missing := int((~np.isfinite(covariate.values)).sum()):
        raise refuse(name, "Values missing: {count}. Fill them in, or leave those people out.", count=missing)
    return covariate


def _levels(covariate: Covariate) -> tuple[list[str], Integers]:
    """The levels that occur, and each person's position among them."""
    values, positions = np.unique(covariate.values, return_inverse=True)
    return [covariate.levels[int(value)] if covariate.levels else _label(value) for value in values], positions


def _label(number: float) -> str:
    return f"{number + 0.0:.15g}"
