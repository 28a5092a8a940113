"""The conditional likelihood of matched pairs with several classes of exposure (the Bradley-Terry model).

A table counts pairs by the class of the case (rows) and of the control (columns). Its diagonal is zero, and its first
class is the reference.
"""

from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.evidence.inference import IntervalEstimate, chi_squared_test, wald_ratio
from engine.messages import quote, refuse
from engine.stats.newton import NoMaximumError, Point, maximise, wald_statistic

_CLOSE = 1e-16  # the squared distance to the maximum, in standard errors


class ClassesFit(NamedTuple):
    ratios: list[IntervalEstimate]
    likelihood_ratio: IntervalEstimate
    stuart_maxwell: IntervalEstimate
    lack_of_fit: IntervalEstimate | None  # if a degree of freedom is left for it
    log_likelihood: float
    null_log_likelihood: float


def fit_classes(table: Floats) -> ClassesFit:
    """Fit an odds ratio for each class, and test them. The fit of statsmodels would need a row for each person."""
    is_seen, freedom, linked = table > 0, len(table) - 1, table + table.T
    try:
        fit = maximise(lambda logs: _likelihood(table, logs), np.zeros(freedom), _CLOSE)
    except NoMaximumError:
        raise refuse("pairs", "The fit did not converge. Merge classes, or gather more pairs.") from None
    null = _likelihood(table, np.zeros(freedom))
    saturated = float(table[is_seen] @ np.log(table[is_seen] / linked[is_seen]))
    spare = int(np.count_nonzero(linked)) // 2 - freedom
    return ClassesFit(
        [IntervalEstimate(1.0), *map(wald_ratio, fit.parameters, fit.errors)],
        chi_squared_test(2 * (fit.log_likelihood - null.log_likelihood), freedom),
        chi_squared_test(wald_statistic(null.score, null.information), freedom),
        chi_squared_test(2 * (saturated - fit.log_likelihood), spare) if spare > 0 else None,
        fit.log_likelihood,
        null.log_likelihood,
    )


def check_links(table: Floats, names: list[str]) -> None:
    """Refuse infinite ratios: a chain of pairs must lead from each class to each other (Ford, 1957)."""
    reached = np.linalg.matrix_power(np.eye(len(names)) + (table > 0), len(names)) > 0
    for name, is_linked in zip(names, reached[0] & reached[:, 0], strict=True):
        if not is_linked:
            raise refuse(
                "pairs",
                "{name} has no finite ratio against {reference}: the pairs that link them all point one way, or there "
                "are none. Merge classes, or gather more pairs.",
                name=quote(name),
                reference=quote(names[0]),
            )


def _likelihood(table: Floats, parameters: Floats) -> Point:
    """The likelihood at these log odds ratios of the classes after the first."""
    logs = np.append(0, parameters)
    log_chances = -np.logaddexp(0, logs - logs[:, None])  # that of two people in these classes, the row's is the case
    chances = np.exp(log_chances)
    weights = (table + table.T) * chances * chances.T
    score, information = (table * chances.T - table.T * chances).sum(axis=1), np.diag(weights.sum(axis=1)) - weights
    return Point(float((table * log_chances).sum()), score[1:], information[1:, 1:])
