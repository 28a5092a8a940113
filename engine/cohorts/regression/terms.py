"""The ways in which a covariate enters a regression. Every column is 0 at the covariate's reference."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple, Self

import numpy as np

from engine.arrays import Floats
from engine.stats.covariates import Covariate
from engine.stats.design_matrix import Coding

Covariates = Mapping[str, Covariate]
_MAX_KNOTS = 10
_DEGREE = 3


class Label(NamedTuple):
    """What a column stands for: a level, or one unit of a number."""

    covariate: str
    level: str | None = None


@dataclass(frozen=True)
class MainEffect:
    """A covariate's levels, or a straight line in a number."""

    coding: Coding

    @property
    def name(self) -> str:
        return self.coding.name

    @property
    def labels(self) -> list[tuple[Label, ...]]:
        return [(Label(self.name, level),) for level in self.coding.compared] or [(Label(self.name),)]

    def columns(self, covariates: Covariates) -> Floats:
        return self.coding.columns(covariates[self.name].values)


@dataclass(frozen=True)
class Interaction:
    first: MainEffect
    second: MainEffect

    @property
    def name(self) -> str:
        return f"{self.first.name} × {self.second.name}"

    @property
    def labels(self) -> list[tuple[Label, ...]]:
        return [first + second for first, second in product(self.first.labels, self.second.labels)]

    def columns(self, covariates: Covariates) -> Floats:
        first, second = self.first.columns(covariates), self.second.columns(covariates)
        return (first[:, :, None] * second[:, None, :]).reshape(len(first), -1)


@dataclass(frozen=True)
class Cubic:
    name: str
    reference: float

    def columns(self, covariates: Covariates) -> Floats:
        return (covariates[self.name].values[:, None] - self.reference) ** np.arange(1, _DEGREE + 1)


@dataclass(frozen=True, eq=False)
class Spline:
    """Cubic B-splines. They sum to 1, as the intercept does, so the first is left out."""

    name: str
    reference: float
    knots: Floats

    @classmethod
    def over(cls, name: str, reference: float, values: Floats) -> Self:
        distinct = np.unique(values)
        return cls(name, reference, np.quantile(distinct, np.linspace(0, 1, min(len(distinct), _MAX_KNOTS))))

    def columns(self, covariates: Covariates) -> Floats:
        return self._basis(covariates[self.name].values) - self._basis(np.array([self.reference]))

    @property
    def bending(self) -> Floats:
        """[node, column]: a curve's squared second derivative integrates to `|bending @ coefficients|²`."""
        half_gaps = np.diff(self.knots)[:, None] / 2
        nodes = self.knots[:-1, None] + half_gaps * (1 + np.array([-1, 1]) / np.sqrt(3))  # Gauss's two are exact
        return self._basis(nodes.ravel(), derivative=2) * np.sqrt(half_gaps.repeat(2, axis=0))

    def _basis(self, points: Floats, derivative: int = 0) -> Floats:
        from scipy.interpolate import BSpline

        knots = np.pad(self.knots, _DEGREE, mode="edge")
        return BSpline(knots, np.eye(len(knots) - _DEGREE - 1)[:, 1:], _DEGREE)(points, derivative)


Curved = Cubic | Spline
Term = MainEffect | Interaction | Curved
