"""Levenberg-Marquardt on the penalised likelihood, with a spline's coefficients held at or above 0."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Mask
from engine.cohorts.model.likelihood import Likelihood
from engine.stats.newton import SINGULAR, positive_definite, spectrum

_TOLERANCE = 1e-8  # on g'H⁻¹g: the square of the distance to the maximum, in standard errors
_MAX_EVALUATIONS = 150
_ROUNDING = 1e-13  # relative, of the log-likelihood


class Maximum(NamedTuple):
    """Where the search ended. Only a true maximum has a covariance."""

    parameters: Floats
    log_likelihood: float
    penalty: float
    covariance: Floats | None
    degrees_of_freedom: float
    axes: Floats | None = None  # axis, coefficient: one standard error along each, with no coefficient held at 0

    @property
    def score(self) -> float:
        """The approximate leave-one-out log-likelihood."""
        return -np.inf if self.covariance is None else self.log_likelihood - self.degrees_of_freedom


class _Point(NamedTuple):
    """The penalised log-likelihood and its derivatives at some coefficients."""

    coefficients: Floats
    value: float
    penalty: float
    gradient: Floats
    information: Floats

    @property
    def finite(self) -> bool:
        return bool(np.isfinite(self.value) and np.isfinite(self.information).all())


def maximise(
    likelihood: Likelihood,
    start: Floats,
    penalty: Floats,
    tick: Callable[[], None] = lambda: None,
) -> Maximum:
    """Maximise the penalised likelihood over the coefficients, in which the penalty is quadratic however stiff."""
    stiffness = 2 * penalty.T @ penalty

    def visit(coefficients: Floats) -> _Point:
        tick()
        value, scores, information = likelihood(coefficients)
        bends = penalty @ coefficients
        gradient = scores.sum(axis=0) - 2 * bends @ penalty
        cost = float(bends @ bends)
        return _Point(coefficients, value - cost, cost, gradient, information + stiffness)

    with np.errstate(all="ignore"):
        point, damping = visit(likelihood.coefficients(start)), 0.0
        for _ in range(_MAX_EVALUATIONS if point.finite else 0):
            free = ~likelihood.squared | (point.coefficients > 0) | (point.gradient > 0)
            gradient = point.gradient[free]
            if (
                gradient @ np.linalg.solve(positive_definite(point.information[np.ix_(free, free)]), gradient)
                < _TOLERANCE
            ):
                # One more step needs no evaluation and squares the error, which pseudo-values multiply by n.
                last = _step(point, np.zeros(len(free)), free, likelihood.squared)
                return _described(likelihood, point, stiffness)._replace(parameters=likelihood.parameters(last))
            scales = np.abs(np.diag(point.information - stiffness))
            trial = visit(_step(point, damping * scales, free, likelihood.squared))
            if trial.finite and trial.value >= point.value - _ROUNDING * abs(point.value):
                point, damping = trial, damping / 10
            else:
                damping = max(10 * damping, 0.01)
    return _unfinished(likelihood, point)


def _step(point: _Point, damping: Floats, free: Mask, bounded: Mask) -> Floats:
    """Newton's step. The first coefficient to reach 0 on the way stays there, and the others go on without it."""
    moving = np.flatnonzero(free)
    block = np.ix_(moving, moving)
    information = point.information.copy()
    information[block] = positive_definite(information[block]) + np.diag(damping[moving])
    reached = point.coefficients.copy()
    while True:
        gradient = point.gradient - information @ (reached - point.coefficients)
        step = np.linalg.solve(information[np.ix_(moving, moving)], gradient[moving])
        room = np.where(bounded[moving] & (step < 0), reached[moving] / -step, np.inf)
        reached[moving] += room.min(initial=1) * step
        if not room.min(initial=1) < 1:
            return np.where(bounded, reached.clip(min=0), reached)
        reached[moving[room.argmin()]] = 0
        moving = np.delete(moving, room.argmin())


def _described(likelihood: Likelihood, point: _Point, stiffness: Floats) -> Maximum:
    """Describe a point without slope, with a covariance if the information in the parameters is positive definite."""
    maximum = _unfinished(likelihood, point)
    stretch = likelihood.stretch(maximum.parameters)
    stretches, at_zero = np.outer(stretch, stretch), stretch == 0
    information = point.information * stretches - np.diag(np.where(at_zero, 2 * point.gradient, 0))
    scales, eigenvalues, vectors = spectrum(information)
    if eigenvalues[0] <= SINGULAR:
        return maximum
    root = vectors / np.sqrt(eigenvalues)
    # The penalty takes at most one degree of freedom from each direction, even where the likelihood is not concave.
    taken = np.linalg.eigvalsh(root.T @ (stiffness * stretches / scales) @ root).clip(0, 1).sum()
    return maximum._replace(
        covariance=root @ root.T / scales,
        degrees_of_freedom=float((~at_zero).sum() - taken),
        axes=_axes(point.information) if likelihood.squared.any() else None,
    )


def _axes(information: Floats) -> Floats:
    """Return the axes of uncertainty. At a coefficient of 0 the likelihood may be convex, and only its bend counts."""
    scales, eigenvalues, vectors = spectrum(information)
    return (vectors / np.sqrt(np.abs(eigenvalues).clip(min=SINGULAR))).T / np.sqrt(np.diag(scales))


def _unfinished(likelihood: Likelihood, point: _Point) -> Maximum:
    parameters = likelihood.parameters(point.coefficients)
    return Maximum(parameters, point.value + point.penalty, point.penalty, None, len(parameters))
