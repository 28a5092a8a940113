"""A fit's covariates and how they are spread in a stratum: enough to average over them, and nobody's own values."""

from collections.abc import Mapping, Sequence
from math import isfinite
from typing import Annotated, Self

import numpy as np
from pydantic import Field

from engine.arrays import Floats, Integers
from engine.messages import quote, refuse, unknown
from engine.scenario.values import Model, Number
from engine.stats.covariates import Covariate
from engine.stats.design_matrix import Coding
from engine.tables.people.cohort import Cohort

Profile = Mapping[str, float | str]
MAX_LEVELS = 12
Vector = tuple[Number, ...]
Matrix = tuple[Vector, ...]


class Variable(Model):
    """A covariate's name, levels and mean, without anybody's own value."""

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
        """Describe a covariate with a level for each value that occurs, even if it is a number."""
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
        """How it enters a design. Measurements are centred, so that the smoothed baseline is a real person's."""
        return Coding(self.name, self.levels, 0.0 if self.zero_or_one else self.mean)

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


class Mix(Model):
    """A table of counts for the discrete terms, and the first two moments of all the terms."""

    cells: Matrix  # cell, discrete term
    counts: tuple[Annotated[int, Field(ge=1)], ...]  # cell
    means: Vector  # term
    covariance: Matrix  # term, term

    @classmethod
    def of(cls, variables: Sequence[Variable], design: Floats) -> Self:
        discrete = design[:, _discrete(variables)]
        cells, counts = np.unique(discrete, axis=0, return_counts=True) if discrete.size else (discrete[:1], None)
        centred = design - design.mean(axis=0)
        return cls(
            cells=cells.tolist(),
            counts=[len(design)] if counts is None else counts.tolist(),
            means=design.mean(axis=0).tolist(),
            covariance=(centred.T @ centred / len(design)).tolist(),
        )

    def people(self, variables: Sequence[Variable], profile: Profile) -> tuple[Floats, Floats]:
        """A design that stands for those who match the profile, and the number of people for each of its rows."""
        design, counts = self._spread(variables)
        first = 0
        for variable in variables:
            columns = slice(first, first := first + len(variable.terms))
            if variable.name in profile:
                wanted = variable.coding.columns(np.array([variable.value_in(profile)]))
                if variable.discrete:
                    counts = counts * (design[:, columns] == wanted).all(axis=1)
                design[:, columns] = wanted
        return design[counts > 0], counts[counts > 0]

    def _spread(self, variables: Sequence[Variable]) -> tuple[Floats, Floats]:
        """Within a cell, measurements lie on either side of their regression on the discrete terms, along each axis
        of what that leaves. This keeps every mean and covariance."""
        discrete = _discrete(variables)
        measured = np.setdiff1d(np.arange(len(self.means)), discrete)
        cells, counts, means = np.array(self.cells), np.array(self.counts, dtype=float), np.array(self.means)
        if not len(measured):
            return cells, counts
        covariance = np.array(self.covariance)
        between = covariance[np.ix_(discrete, measured)]
        slopes = np.linalg.pinv(covariance[np.ix_(discrete, discrete)]) @ between
        variances, axes = np.linalg.eigh(covariance[np.ix_(measured, measured)] - between.T @ slopes)
        reach = (axes * np.sqrt(len(measured) * variances.clip(min=0))).T
        design = np.empty((2 * len(measured), len(cells), len(means)))
        design[..., discrete] = cells
        design[..., measured] = (
            means[measured] + (cells - means[discrete]) @ slopes + np.vstack([reach, -reach])[:, None]
        )
        return design.reshape(-1, len(means)), np.tile(counts, len(design)) / len(design)


def _discrete(variables: Sequence[Variable]) -> Integers:
    return np.flatnonzero([variable.discrete for variable in variables for _ in variable.terms])
