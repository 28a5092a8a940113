"""From named covariates to the terms of a regression and its matrix. Every column is 0 at the reference."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple, Self

import numpy as np

from engine.arrays import Floats
from engine.cohorts.regression.penalised_least_squares import triangle_of
from engine.cohorts.regression.settings import Regression
from engine.messages import quote, refuse, unknown
from engine.stats.covariates import Covariate
from engine.stats.design_matrix import Coding

Covariates = Mapping[str, Covariate]
_MAX_KNOTS = 10
_DEGREE = 3
MAX_COLUMNS = 100
_FEWEST_TO_CURVE = 5  # distinct values
_LEAST_OWN_PART = 1e-6  # of a column's length, once the earlier columns have explained what they can
_GRID_POINTS = 41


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
        """The root [node, column] of the penalty: the squared second derivative integrates to `|root @ x|²`."""
        half_gaps = np.diff(self.knots)[:, None] / 2
        nodes = self.knots[:-1, None] + half_gaps * (1 + np.array([-1, 1]) / np.sqrt(3))  # Gauss's two are exact
        return self._basis(nodes.ravel(), derivative=2) * np.sqrt(half_gaps.repeat(2, axis=0))

    def _basis(self, points: Floats, derivative: int = 0) -> Floats:
        from scipy.interpolate import BSpline

        knots = np.pad(self.knots, _DEGREE, mode="edge")
        return BSpline(knots, np.eye(len(knots) - _DEGREE - 1)[:, 1:], _DEGREE)(points, derivative)


Curved = Cubic | Spline
Term = MainEffect | Interaction | Curved


@dataclass(frozen=True, eq=False)
class Formula:
    """An intercept, then the columns of each term."""

    terms: list[Term]
    spans: list[slice]  # term: its columns
    references: dict[str, str | float]

    @property
    def width(self) -> int:
        return self.spans[-1].stop

    def matrix(self, covariates: Covariates) -> Floats:
        """Build the design [person, column], and refuse collinear terms."""
        blocks = [term.columns(covariates) for term in self.terms]
        matrix = np.column_stack([np.ones(len(blocks[0])), *blocks])
        self._check_rank(matrix)
        return matrix

    @property
    def bendings(self) -> list[Floats]:
        """For each spline, the root [node, column] of its penalty."""
        return [
            term.bending @ np.eye(self.width)[span]
            for term, span in zip(self.terms, self.spans, strict=True)
            if isinstance(term, Spline)
        ]

    def _check_rank(self, matrix: Floats) -> None:
        # A penalty settles what the data leave open. The rows of zeros keep the triangle square.
        rows = np.vstack([matrix, *(root / np.abs(root).max() for root in self.bendings), np.zeros((self.width,) * 2)])
        own_parts = np.abs(triangle_of(rows).diagonal())
        is_redundant = own_parts <= _LEAST_OWN_PART * np.linalg.norm(rows, axis=0)
        for term, span in zip(self.terms, self.spans, strict=True):
            if is_redundant[span].any():
                raise refuse(
                    "interactions" if isinstance(term, Interaction) else "covariates",
                    "The effect of {name} cannot be told from those of the other terms: they are collinear. "
                    "Leave one out, or merge rare levels.",
                    name=quote(term.name),
                )


def formula_of(covariates: Covariates, regression: Regression) -> Formula:
    """Choose a term for every one of `covariates`, then add the interactions."""
    _check_names(covariates, regression)
    codings = {name: _coding(name, x, regression.references.get(name)) for name, x in covariates.items()}
    terms: list[Term] = [
        _curved(name, coding.origin, covariates[name].values, regression)
        if name in regression.curved
        else MainEffect(coding)
        for name, coding in codings.items()
    ]
    terms += [Interaction(MainEffect(codings[a]), MainEffect(codings[b])) for a, b in regression.interactions]
    references = {name: coding.reference if coding.levels else coding.origin for name, coding in codings.items()}
    return Formula(terms, _spans(terms, covariates), references)


def grid_over(values: Floats) -> Floats:
    """Even steps between round numbers that lie within the 2nd and 98th percentiles."""
    low, high = np.percentile(values, [2, 98])
    unit = 10.0 ** (_magnitude(values) - 1)
    return np.linspace(math.ceil(low / unit) * unit, math.floor(high / unit) * unit, _GRID_POINTS)


def _check_names(covariates: Covariates, regression: Regression) -> None:
    if not covariates:
        raise refuse("covariates", "A regression needs a covariate. Choose at least one.")
    pairs = [name for pair in regression.interactions for name in pair]
    for field, names in ("curved", regression.curved), ("references", regression.references), ("interactions", pairs):
        for name in names:
            if name not in covariates:
                raise unknown(field, name, covariates)
            if field == "curved" and covariates[name].levels:
                raise refuse(field, "{name} has levels, and only a number can be named here.", name=quote(name))


def _coding(name: str, covariate: Covariate, reference: float | str | None) -> Coding:
    """A number with no chosen reference is counted from its rounded median, or from 0 if it is 0 or 1."""
    values = covariate.values
    if values.min() == values.max():
        raise refuse("covariates", "{name} is the same for everybody. Leave it out.", name=quote(name))
    if covariate.levels:
        return Coding(name, covariate.levels)
    if isinstance(reference, str):
        raise refuse("references", "Found {found}. Enter a number.", found=quote(reference))
    if reference is None:
        reference = 0.0 if np.isin(values, (0, 1)).all() else round(float(np.median(values)), -_magnitude(values)) + 0.0
    return Coding(name, origin=reference)


def _curved(name: str, reference: float, values: Floats, regression: Regression) -> Curved:
    if len(np.unique(values)) < _FEWEST_TO_CURVE or not np.ptp(np.percentile(values, [2, 98])):
        raise refuse("curved", "{name} takes too few values for a curve. Keep it straight.", name=quote(name))
    if name in regression.references and not values.min() <= reference <= values.max():
        raise refuse(
            "references",
            "The reference of {name} lies outside the cohort's values. Choose a usual one.",
            name=quote(name),
        )
    if regression.curve == "cubic":
        return Cubic(name, reference)
    return Spline.over(name, reference, values)


def _magnitude(values: Floats) -> int:
    """The power of ten of a round step, of which the usual values span 4 to 40."""
    return math.floor(math.log10((np.ptp(np.percentile(values, [2, 98])) or np.ptp(values)) / 4))


def _spans(terms: Sequence[Term], covariates: Covariates) -> list[slice]:
    one_person = {name: Covariate(covariate.values[:1]) for name, covariate in covariates.items()}
    ends = np.cumsum([1, *(term.columns(one_person).size for term in terms)]).tolist()
    if ends[-1] > MAX_COLUMNS:
        raise refuse(
            "covariates",
            "These terms make {found} effects, and the limit is {limit}. Use fewer terms, or merge levels.",
            found=ends[-1],
            limit=MAX_COLUMNS,
        )
    return list(map(slice, ends, ends[1:]))
