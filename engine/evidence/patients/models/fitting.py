"""The maximum of a likelihood with analytic derivatives, by the cohort model's optimiser."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.cohorts.model.likelihood import Evaluation, Likelihood
from engine.cohorts.model.optimiser import maximise

Objective = Callable[[Floats], tuple[float, Floats, Floats]]  # the log-likelihood, its gradient, minus its Hessian


class NoMaximumError(ArithmeticError):
    """The search did not converge, or ended where the data do not determine the parameters."""


class Fit(NamedTuple):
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
        """By the delta method. The last axis of `slopes` is the parameter."""
        return np.sqrt(((slopes @ self.covariance) * slopes).sum(axis=-1).clip(min=0))


class _Unbounded(Likelihood):
    def __init__(self, objective: Objective, size: int) -> None:
        self._objective = objective
        self.squared = np.zeros(size, dtype=bool)

    def __call__(self, coefficients: Floats) -> Evaluation:
        value, gradient, information = self._objective(coefficients)
        return Evaluation(value, gradient[None], information)


def fit(objective: Objective, start: Floats) -> Fit:
    if not len(start):
        return Fit(start, np.zeros((0, 0)), objective(start)[0])
    try:
        found = maximise(_Unbounded(objective, len(start)), start, np.zeros((0, len(start))))
    except np.linalg.LinAlgError:
        raise NoMaximumError from None
    if found.covariance is None:
        raise NoMaximumError
    return Fit(found.parameters, found.covariance, found.log_likelihood)


def fit_counts(counts: Floats, expected: Floats, design: Floats) -> Fit:
    """Poisson counts, with a log-linear ratio to those expected. The rows of `design` each add up to 1."""

    def objective(parameters: Floats) -> tuple[float, Floats, Floats]:
        logs = design @ parameters
        means = expected * np.exp(logs)
        return float(counts @ logs - means.sum()), (counts - means) @ design, design.T * means @ design

    return fit(objective, np.full(design.shape[1], np.log(counts.sum() / expected.sum())))
