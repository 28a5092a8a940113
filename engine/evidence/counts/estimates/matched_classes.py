"""The conditional likelihood of matched pairs with several classes of exposure (the Bradley-Terry model).

A table counts pairs by the class of the case (rows) and of the control (columns). Its diagonal is zero, and its first
class is the reference.
"""

import math
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.evidence.inference import IntervalEstimate, chi_squared_test, wald_ratio
from engine.messages import quote, refuse

_MOST_STEPS = 500
_CLOSE = 1e-8  # the last step, in standard errors


class ClassesFit(NamedTuple):
    ratios: list[IntervalEstimate]
    likelihood_ratio: IntervalEstimate
    stuart_maxwell: IntervalEstimate
    lack_of_fit: IntervalEstimate | None  # if a degree of freedom is left for it
    log_likelihood: float
    null_log_likelihood: float


def fit_classes(table: Floats) -> ClassesFit:
    """Fit an odds ratio for each class, and test them. The fit of statsmodels would need a row for each person."""
    logs, errors = _fit(table)
    is_seen, freedom, linked = table > 0, len(table) - 1, table + table.T
    fitted, null = float(table[is_seen] @ np.log(_chances(logs)[is_seen])), -math.log(2) * float(table.sum())
    saturated = float(table[is_seen] @ np.log(table[is_seen] / linked[is_seen]))
    score, information = _slopes(table, np.zeros(len(table)))
    spare = int(np.count_nonzero(linked)) // 2 - freedom
    return ClassesFit(
        [IntervalEstimate(1.0), *map(wald_ratio, logs[1:], errors)],
        chi_squared_test(2 * (fitted - null), freedom),
        chi_squared_test(float(score @ np.linalg.solve(information, score)), freedom),
        chi_squared_test(2 * (saturated - fitted), spare) if spare > 0 else None,
        fitted,
        null,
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


def _chances(logs: Floats) -> Floats:
    """The chance that, of two people in the row's and the column's classes, the case is the first."""
    return 1 / (1 + np.exp(logs - logs[:, None]))


def _slopes(table: Floats, logs: Floats) -> tuple[Floats, Floats]:
    """The score and the information, without the reference class."""
    chances = _chances(logs)
    weights = (table + table.T) * chances * chances.T
    score = (table * chances.T - table.T * chances).sum(axis=1)
    return score[1:], (np.diag(weights.sum(axis=1)) - weights)[1:, 1:]


def _fit(table: Floats) -> tuple[Floats, Floats]:
    """The logarithms of the ratios, and their errors. The fit of statsmodels would need a row for each person."""
    logs = np.zeros(len(table))
    for _ in range(_MOST_STEPS):
        score, information = _slopes(table, logs)
        try:
            step = np.linalg.solve(information, score)
        except np.linalg.LinAlgError:
            break
        if abs(step @ score) < _CLOSE**2 and (variances := np.diag(np.linalg.inv(information))).min() > 0:
            return logs, np.sqrt(variances)
        logs[1:] += step / max(np.ptp(np.append(step, 0)), 1)  # a step this short always climbs
    raise refuse("pairs", "The fit did not converge. Merge classes, or gather more pairs.")
