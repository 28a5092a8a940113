"""One transition: its rate for the reference person, by age or by years ill, and where its parameters stand."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from math import factorial
from typing import Annotated, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from engine.arrays import Floats, Integers
from engine.cohorts.model.specification import Family, Specification
from engine.cohorts.model.variables import Variable
from engine.messages import refuse
from engine.scenario.parts import TRANSITIONS, Transition
from engine.scenario.values import Model, Number

INSTANT = 1e-300  # stands for time 0 under a logarithm
_LEAST_SHAPE = 0.05  # from time 0, a Weibull rate has an integral only if its shape is positive


class Baseline(Model):
    """Weibull and Gompertz have two parameters: the logarithm of the rate at `centre`, and its slope against the
    logarithm of time (Weibull: the shape less 1) or against time. These are nearly uncorrelated, unlike shape and
    scale. A spline's parameters are the square roots of its coefficients, and it is flat beyond its knots."""

    family: Family
    centre: Annotated[Number, Field(gt=0)] = 1.0
    knots: Annotated[tuple[Number, ...], Field(max_length=25)] = ()

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.family == "spline") != (len(self.knots) > 1) or any(b <= a for a, b in pairwise(self.knots)):
            raise refuse("knots", "This fit is damaged. Fit the model again.")
        return self

    @property
    def size(self) -> int:
        return len(self.knots) + 2

    def rate(self, parameters: Floats, times: Floats) -> Floats:
        """Return the rate per person-year, as [draw, time]."""
        if self.knots:
            return (_coefficients(parameters) @ basis(self.knots, times, derivative=1).clip(min=0).T).clip(min=0)
        return np.exp(parameters[:, :1] + parameters[:, 1:] * self._clock(times))

    def hazard(self, parameters: Floats, times: Floats) -> Floats:
        """Integrate the rate from each time to the next, as [draw, step]."""
        if self.knots:
            return (_coefficients(parameters) @ np.diff(basis(self.knots, times), axis=0).T).clip(min=0)
        level, growth = np.exp(parameters[:, :1]), parameters[:, 1:]
        if self.family == "weibull":
            level, growth = level * self.centre, (growth + 1).clip(min=_LEAST_SHAPE if times[0] == 0 else -np.inf)
        growth = np.where(growth == 0, 1e-100, growth)
        clock = self._clock(times)
        return -level / growth * np.exp(growth * clock[1:]) * np.expm1(-growth * np.diff(clock))

    def constant(self, rate: float) -> Floats:
        """The parameters of a constant rate."""
        if not self.knots:
            return np.array([np.log(rate), 0.0])
        padded = np.pad(self.knots, 3, mode="edge")
        return np.sqrt(rate * (padded[4:] - padded[:-4]) / 4)

    def _clock(self, times: Floats) -> Floats:
        return np.log(np.maximum(times, INSTANT) / self.centre) if self.family == "weibull" else times - self.centre


def _coefficients(roots: Floats) -> Floats:
    """Square the roots, keeping their sign. A draw may be negative, and cutting its rate at 0 biases it less."""
    return roots * np.abs(roots)


def basis(knots: tuple[float, ...], times: Floats, derivative: int = 0) -> Floats:
    """Evaluate the integrals of the cubic M-splines, or a derivative of those integrals, as [time, spline]."""
    piece = np.searchsorted(knots, times, side="right")
    since = times - np.array(knots)[np.maximum(piece - 1, 0)]
    polynomials = np.polynomial.polynomial.polyder(pieces(knots), derivative, axis=1)
    return np.einsum("tp,tps->ts", np.vander(since, 5 - derivative, increasing=True), polynomials[piece])


@lru_cache(maxsize=32)
def pieces(knots: tuple[float, ...]) -> Floats:
    """Tabulate each M-spline's integral as polynomials in the time since each knot: [piece, power, spline].

    The first piece lies before the first knot, and the last one after the last knot.
    """
    from scipy.interpolate import BSpline

    padded = np.pad(knots, 3, mode="edge")
    integrals = BSpline(padded, np.diag(4 / (padded[4:] - padded[:-4])), 3).antiderivative()
    table = np.stack([integrals((knots[0], *knots), power) / factorial(power) for power in range(5)], axis=1)
    table[[0, -1], 2:] = 0
    return table


@lru_cache(maxsize=32)
def roughness(knots: tuple[float, ...]) -> Floats:
    """Return the root [point, spline] of the penalty, which is the integral of the squared second derivative."""
    nodes = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3)  # Gauss's two points are exact for the square of a line
    widths = np.diff(knots)[:, None]
    times = np.array(knots[:-1])[:, None] + widths * nodes
    return basis(knots, times.ravel(), derivative=3) * np.sqrt(widths / 2).repeat(2, axis=0)


class Part(NamedTuple):
    """One transition's place among the parameters. Its methods take parameters as [draw, parameter]."""

    transition: Transition
    baseline: Baseline
    curve: slice  # of the parameters
    effects: slice  # of the parameters: logarithms of hazard ratios
    columns: Integers  # of the design, one for each effect

    def rate(self, parameters: Floats, times: Floats) -> Floats:
        return self.baseline.rate(parameters[:, self.curve], times)

    def hazard(self, parameters: Floats, times: Floats) -> Floats:
        return self.baseline.hazard(parameters[:, self.curve], times)

    def multiplier(self, parameters: Floats, design: Floats) -> Floats:
        """Return each profile's hazard ratio against the reference person, as [draw, profile]."""
        return np.exp(parameters[:, self.effects] @ design[:, self.columns].T)


def lay_out(specification: Specification, variables: Sequence[Variable], baselines: Sequence[Baseline]) -> list[Part]:
    owners = [variable.name for variable in variables for _ in variable.terms]
    parts, first = [], 0
    for transition, baseline in zip(TRANSITIONS, baselines, strict=True):
        names = specification.covariates_of(transition)
        columns = np.flatnonzero([owner in names for owner in owners])
        middle = first + baseline.size
        parts.append(Part(transition, baseline, slice(first, middle), slice(middle, middle + len(columns)), columns))
        first = middle + len(columns)
    return parts
