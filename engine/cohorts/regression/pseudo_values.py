"""Jackknife pseudo-values: each person's share in the indicators of a model without covariates. They are personal."""

import math
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from engine.arrays import Floats, Integers
from engine.cohorts.model import indicators, refit, scores
from engine.cohorts.regression.indicators import DEFINITIONS, TO_HORIZON
from engine.cohorts.regression.question import Question
from engine.messages import Message, Progress

_REFITTING = Message("Fitting again without each person")
_NUDGE = 1e-3  # standard errors, for derivatives
_THREADS = 2  # a server's other cores stay free for its pages
_CHECKED_SHARE = 0.01
_MOST_CHECKING = 3_000_000  # refits times people; the approximation only improves in a larger cohort


class PseudoValues(NamedTuple):
    values: Floats  # person, indicator
    refitted: int
    failed: int  # refits; those people keep their fast values
    largest_move: float  # from fast to exact, in standard deviations of the values


def pseudo_values(question: Question, progress: Progress) -> PseudoValues:
    """Compute fast pseudo-values, then exact ones for everybody or only for the most influential."""
    values, influence = fast_values(question)
    size = len(values)
    checked = max(1, min(math.ceil(_CHECKED_SHARE * size), _MOST_CHECKING // size))
    people = np.argsort(-influence)[: size if question.regression.method == "exact-pseudo-values" else checked]
    exact = exact_values(question, people, progress)
    is_found = np.isfinite(exact).all(axis=1)
    moves = np.abs(exact - values[people])[is_found] / values.std(axis=0)
    values[people[is_found]] = exact[is_found]
    return PseudoValues(values, len(people), int((~is_found).sum()), float(moves.max(initial=0)))


def fast_values(question: Question) -> tuple[Floats, Floats]:
    """Approximate the pseudo-values [person, indicator] by one Newton step, with each person's influence on the fit."""
    (stratum,), size = question.fit.strata, len(question.cohort)
    root, parameters = np.linalg.cholesky(stratum.covariance), np.array(stratum.parameters)
    above, below = (_indicators(question, parameters + nudge * root.T) for nudge in (_NUDGE, -_NUDGE))
    pulls = scores(question.fit, question.cohort) @ root
    values = _indicators(question, parameters) + (size - 1) * pulls @ (above - below) / (2 * _NUDGE)
    return values, (pulls**2).sum(axis=1)


def exact_values(question: Question, people: Integers, progress: Progress) -> Floats:
    """Refit without each person for their pseudo-values [person, indicator]; not a number where the refit fails."""
    (stratum,), size = question.fit.strata, len(question.cohort)
    guesses = stratum.parameters - scores(question.fit, question.cohort) @ stratum.covariance  # one Newton step

    def without(person: int) -> Floats:
        guess = stratum.model_copy(update={"parameters": tuple(guesses[person])})
        start = question.fit.model_copy(update={"strata": (guess,)})
        (others,) = refit(start, question.cohort.where(np.arange(size) != person)).strata
        return _indicators(question, others.parameters)[0] if others.converged else np.full(len(TO_HORIZON), np.nan)

    found, pool = [], ThreadPoolExecutor(_THREADS)
    try:
        for row in pool.map(without, people):
            found.append(row)
            progress(_REFITTING, len(found) / len(people))
    finally:
        pool.shutdown(cancel_futures=True)
    return size * _indicators(question, stratum.parameters) - (size - 1) * np.array(found)


def _indicators(question: Question, parameters: ArrayLike) -> Floats:
    """Compute the indicators up to the horizon, as [draw, indicator]."""
    outcomes = indicators(question.fit, 0, np.array(parameters), np.empty((1, 0)), question.start, question.end)
    return np.hstack([DEFINITIONS[name].among(outcomes) for name in TO_HORIZON])
