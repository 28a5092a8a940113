"""Maximum likelihood by Newton's method.

A step that goes downhill is halved if the likelihood is known to be concave, and otherwise damped as by Levenberg and
Marquardt. SciPy's searches stop on the size of the gradient, which depends on the units of the parameters; this one
stops on the distance to the maximum in standard errors.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats

_MOST_STEPS = 150
_MOST_HALVINGS = 40
_ROUNDING = 1e-12  # relative, of the log-likelihood
SINGULAR = 1e-13  # an eigenvalue of the information, scaled to a unit diagonal


class Point(NamedTuple):
    """A log-likelihood and its derivatives, at one value of the parameters."""

    log_likelihood: float
    score: Floats  # the gradient
    information: Floats  # minus the Hessian


Likelihood = Callable[[Floats], Point]


class NoMaximumError(ArithmeticError):
    """The search did not converge, or ended where the data do not determine the parameters."""


@dataclass(frozen=True, eq=False)
class LikelihoodFit:
    """Maximum-likelihood estimates, with their covariance and the log-likelihood that they reach."""

    parameters: Floats
    covariance: Floats
    log_likelihood: float

    @property
    def errors(self) -> Floats:
        return np.sqrt(np.diag(self.covariance))

    @property
    def aic(self) -> float:
        return 2 * (len(self.parameters) - self.log_likelihood)

    def error_of(self, slopes: Floats) -> Floats:
        """The delta-method standard error of a function of the parameters, from its `slopes` [..., parameter]."""
        return np.sqrt(((slopes @ self.covariance) * slopes).sum(axis=-1).clip(min=0))


def maximise(likelihood: Likelihood, start: Floats, tolerance: float = 1e-8) -> LikelihoodFit:
    """Fit a model from `start`, or raise `NoMaximumError`. `tolerance` is a squared distance in standard errors."""
    with np.errstate(all="ignore"):
        parameters, point, step = climb(likelihood, start, likelihood(start), lambda _: tolerance, is_concave=False)
    scales, eigenvalues, vectors = spectrum(point.information)
    if (eigenvalues <= SINGULAR).any():
        raise NoMaximumError
    root = vectors / np.sqrt(eigenvalues)
    return LikelihoodFit(parameters + step, root @ root.T / scales, point.log_likelihood)


@np.errstate(all="ignore")  # a step too far gives a likelihood that is not a number, and is shortened
def climb(
    likelihood: Likelihood, parameters: Floats, point: Point, tolerance: Callable[[Floats], float], is_concave: bool
) -> tuple[Floats, Point, Floats]:
    """Go uphill from `point` until the squared length of Newton's step, in standard errors, is under `tolerance(step)`.

    Returns the parameters reached, their point, and that last step, which is not taken. It stays long in the
    parameters' own units if the likelihood is nearing a limit at infinity.
    """
    damping, step = 0.0, np.zeros(len(parameters))
    for _ in range(_MOST_STEPS if _is_finite(point) else 0):
        try:
            information = point.information if is_concave else positive_definite(point.information)
            step = np.linalg.solve(information, point.score).astype(np.float64)
            if step @ point.score < tolerance(step):
                return parameters, point, step
            if damping:
                information = information + np.diag(damping * np.abs(np.diag(point.information)))
                step = np.linalg.solve(information, point.score).astype(np.float64)
        except np.linalg.LinAlgError:
            if is_concave and step.any():  # it has gone flat on the way to infinity
                return parameters, point, step
            break
        floor = point.log_likelihood - _ROUNDING * (1 + abs(point.log_likelihood))
        for halvings in range(_MOST_HALVINGS if is_concave else 1):
            trial = likelihood(moved := parameters + step / 2**halvings)
            if _is_finite(trial) and trial.log_likelihood >= floor:
                parameters, point, damping = moved, trial, damping / 10
                break
        else:
            if is_concave:
                break
            damping = max(10 * damping, 0.01)
    raise NoMaximumError


def wald_statistic(values: Floats, covariance: Floats) -> float:
    """The chi-squared statistic that `values` are all 0. Given a score and its information, it is the score test."""
    return float(values @ np.linalg.solve(covariance, values))


def _is_finite(point: Point) -> bool:
    return bool(np.isfinite(point.log_likelihood) and np.isfinite(point.information).all())


def positive_definite(information: Floats) -> Floats:
    """Turn the signs of the negative eigenvalues, so that a step always leads uphill."""
    scales, eigenvalues, vectors = spectrum(information)
    return (vectors * np.abs(eigenvalues).clip(min=SINGULAR)) @ vectors.T * scales


def spectrum(information: Floats) -> tuple[Floats, Floats, Floats]:
    """The scales that give a unit diagonal, so that units play no part; then the scaled eigenvalues and vectors."""
    roots = np.sqrt(np.abs(np.diag(information)))
    roots[roots < 1e-100] = 1
    scales = np.outer(roots, roots)
    return scales, *np.linalg.eigh(information / scales)
