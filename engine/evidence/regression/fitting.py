"""Newton's method for a concave likelihood. Where there is no finite maximum it says why, and gives no number."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.messages import InputError, refuse

_MOST_STEPS = 100
_MOST_HALVINGS = 40
_REDUNDANT = 1e-10  # the share of a term's information that the terms before it leave
_SETTLED = 1e-9  # the squared length of a step, in standard errors
_FLAT = 1e-11  # the same, where a step is still long: the likelihood is then nearing a limit at infinity
_SHORT = 1e-3  # a step, as its effect over the whole range of a term


class Point(NamedTuple):
    log_likelihood: float
    score: Floats
    information: Floats


class Model(NamedTuple):
    """Its parameters are for terms that are centred and span 1, so that one tolerance serves any unit."""

    at: Callable[[Floats], Point]
    start: Floats
    names: Sequence[str]  # by parameter; empty for those of the baseline, which come before their terms
    to_units: Floats  # coefficient, parameter
    expected_information: Callable[[Floats], Floats] | None = None  # where it is not the observed one


class Fit(NamedTuple):
    parameters: Floats
    coefficients: Floats
    covariance: Floats  # of the coefficients
    log_likelihood: float

    @property
    def errors(self) -> Floats:
        return np.sqrt(np.diag(self.covariance))

    @property
    def aic(self) -> float:
        return 2 * (len(self.parameters) - self.log_likelihood)


class Tests(NamedTuple):
    """Chi-squared statistics."""

    wald: float
    likelihood_ratio: float
    score: float


def fit(model: Model) -> Fit:
    parameters, point = _maximum(model, np.arange(len(model.start)))
    information = model.expected_information(parameters) if model.expected_information else point.information
    covariance = model.to_units @ np.linalg.inv(information) @ model.to_units.T
    return Fit(parameters, model.to_units @ parameters, covariance, point.log_likelihood)


def tests_of(model: Model, full: Fit, terms: Sequence[int]) -> Tests:
    """Of the hypothesis that these coefficients are all 0."""
    _, point = _maximum(model, np.setdiff1d(np.arange(len(model.start)), terms))
    return Tests(
        wald_statistic(full.coefficients[list(terms)], full.covariance[np.ix_(terms, terms)]),
        2 * (full.log_likelihood - point.log_likelihood),
        wald_statistic(point.score, point.information),
    )


def wald_statistic(values: Floats, covariance: Floats) -> float:
    return float(values @ np.linalg.solve(covariance, values))


def _maximum(model: Model, free: np.ndarray) -> tuple[Floats, Point]:
    """The other parameters stay at their start."""
    parameters, names = model.start, [model.names[at] for at in free]
    point, step = model.at(parameters), np.zeros(len(parameters))
    if not len(free):
        return parameters, point
    _check_rank(point.information[np.ix_(free, free)], names)
    for _ in range(_MOST_STEPS):
        try:
            step[free] = np.linalg.solve(point.information[np.ix_(free, free)], point.score[free])
        except np.linalg.LinAlgError:
            raise _separated(step[free], names) from None
        length, is_short = float(step @ point.score), np.abs(step).max() < _SHORT
        if not (is_short or length > _FLAT):
            raise _separated(step[free], names)
        parameters, point = _uphill(model, parameters, point, step)
        if is_short and length < _SETTLED:
            return parameters, point
    raise _unconverged()


def _uphill(model: Model, parameters: Floats, point: Point, step: Floats) -> tuple[Floats, Point]:
    rounding = 1e-12 * (1 + abs(point.log_likelihood))
    for halvings in range(_MOST_HALVINGS):
        trial = parameters + step / 2**halvings
        with np.errstate(all="ignore"):  # a step too far gives a likelihood that is not a number, and is halved
            found = model.at(trial)
        if found.log_likelihood >= point.log_likelihood - rounding and np.isfinite(found.information).all():
            return trial, found
    raise _unconverged()


def _check_rank(information: Floats, names: Sequence[str]) -> None:
    left = information.copy()
    for at, name in enumerate(names):
        if left[at, at] <= _REDUNDANT * max(information[at, at], _REDUNDANT):
            raise refuse(
                "",
                "{name} repeats what the other terms of the model already say (collinearity). Leave one of them out.",
                name=name,
            )
        left -= np.outer(left[at], left[at]) / left[at, at]


def _separated(step: Floats, names: Sequence[str]) -> InputError:
    """The terms at fault are those that are still on the move."""
    moves = np.abs(step) * [bool(name) for name in names]
    if not moves.max() > _SHORT:
        return _unconverged()
    return refuse(
        "",
        "At some values of {names}, everybody or nobody has the event, so no finite ratio fits (separation). Merge"
        " rare levels, or leave that column out.",
        names=", ".join(dict.fromkeys(x for x, move in zip(names, moves, strict=True) if move > 0.1 * moves.max())),
    )


def _unconverged() -> InputError:
    return refuse("", "The model does not converge on these data. Use fewer covariates, or check for extreme values.")
