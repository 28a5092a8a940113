"""How a stratum's covariates are spread: enough to average over them, and nobody's own values."""

from collections.abc import Sequence
from typing import Annotated, Self

import numpy as np
from pydantic import Field

from engine.arrays import Floats, Integers
from engine.cohorts.model.variables import Profile, Variable
from engine.scenario.values import Model, Number

Vector = tuple[Number, ...]
Matrix = tuple[Vector, ...]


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
