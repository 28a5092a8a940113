"""The fit and the tests of a regression. Where there is no finite maximum it says why, and gives no number."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Integers
from engine.evidence.inference import IntervalEstimate
from engine.messages import InputError, refuse
from engine.stats.newton import Likelihood, LikelihoodFit, NoMaximumError, Point, climb, wald_statistic
from engine.stats.normal import Z_95

_REDUNDANT = 1e-10  # the share of a term's information that the terms before it leave
_SETTLED = 1e-9  # the squared length of a step, in standard errors
_FLAT = 1e-11  # the same, where a step is still long: the likelihood is then nearing a limit at infinity
_SHORT = 1e-3  # a step, as its effect over the whole range of a term


class Regression(NamedTuple):
    """A concave likelihood, on terms that are centred and span 1 so that one tolerance serves any unit."""

    likelihood: Likelihood
    start: Floats
    names: Sequence[str]  # by parameter; empty for those of the baseline, which come before their terms
    to_units: Floats  # parameter in the terms' own units, standardised parameter
    expected_information: Callable[[Floats], Floats] | None = None  # where it is not the observed one


@dataclass(frozen=True, eq=False)
class RegressionFit(LikelihoodFit):
    """A fit whose parameters and covariance are in the terms' own units."""

    standardised: Floats  # the parameters as the likelihood takes them


def fit_regression(model: Regression) -> RegressionFit:
    parameters, point = _maximum(model, np.arange(len(model.start)))
    information = model.expected_information(parameters) if model.expected_information else point.information
    covariance = model.to_units @ np.linalg.inv(information) @ model.to_units.T
    return RegressionFit(model.to_units @ parameters, covariance, point.log_likelihood, parameters)


def tests_of(model: Regression, full: RegressionFit, terms: Sequence[int]) -> tuple[float, float, float]:
    """The Wald, likelihood-ratio and score statistics that the parameters at these positions are all 0."""
    _, point = _maximum(model, np.setdiff1d(np.arange(len(model.start)), terms))
    return (
        wald_statistic(full.parameters[list(terms)], full.covariance[np.ix_(terms, terms)]),
        2 * (full.log_likelihood - point.log_likelihood),
        wald_statistic(point.score, point.information),
    )


def wald_interval(value: float, error: float) -> IntervalEstimate:
    return IntervalEstimate(float(value), float(value - Z_95 * error), float(value + Z_95 * error))


def _maximum(model: Regression, free: Integers) -> tuple[Floats, Point]:
    """Maximise over the `free` parameters, while the others stay at their start."""
    parameters, names = model.start.copy(), [model.names[at] for at in free]

    def restricted(values: Floats) -> Point:
        parameters[free] = values
        value, score, information = model.likelihood(parameters)
        return Point(value, score[free], information[np.ix_(free, free)])

    def is_short(step: Floats) -> bool:
        return bool((np.abs(step) < _SHORT).all())

    point = restricted(parameters[free])
    _check_collinearity(point.information, names)
    try:
        values, _, step = climb(
            restricted, parameters[free], point, lambda step: _SETTLED if is_short(step) else _FLAT, is_concave=True
        )
    except NoMaximumError:
        raise _unconverged() from None
    if not is_short(step):
        raise _separated(step, names)
    parameters[free] = values + step
    return parameters, model.likelihood(parameters)


def _check_collinearity(information: Floats, names: Sequence[str]) -> None:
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
    """Blame the terms that are still on the move."""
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
