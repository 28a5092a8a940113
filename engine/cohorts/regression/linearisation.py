"""A least-squares summary of a model's predictions, with intervals from draws of its parameters."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Integers
from engine.cohorts.model import design_of, indicators, stratum_of
from engine.cohorts.model.prediction import draw_parameters
from engine.cohorts.model.states import Outcomes
from engine.cohorts.regression.effects import Faithfulness
from engine.cohorts.regression.formula import Covariates
from engine.cohorts.regression.indicators import DEFINITIONS, Indicator, Link, link_for
from engine.cohorts.regression.intervals import Drawn, Regressed
from engine.cohorts.regression.penalised_least_squares import choose_penalty, smoother
from engine.cohorts.regression.question import Question
from engine.messages import Message, Progress, refuse

MAX_PROFILES = 500  # each group may add a few
_FEW_VALUES = 10  # a number with no more is grouped as levels are
_FEWEST_IN_GROUP = 5
_DRAWING = Message("Drawing the intervals")
_BLOCK = 25_000  # predictions held at once
_ROUNDING = 1e-20  # a variance this small means that no covariate acts on the indicator


class Profiles(NamedTuple):
    people: Integers  # a person of each kind, in rising order
    weights: Floats  # they add up to the size of the cohort
    is_sample: bool


def profiles_of(covariates: Covariates) -> Profiles:
    """Pick a person for each combination that occurs; if they are too many, a sample of each combination of levels."""
    table = np.column_stack([covariate.values for covariate in covariates.values()])
    _, people, counts = np.unique(table, axis=0, return_index=True, return_counts=True)
    weights, is_sample = counts.astype(float), len(people) > MAX_PROFILES
    if is_sample:
        is_grouping = [bool(x.levels) or len(np.unique(x.values)) <= _FEW_VALUES for x in covariates.values()]
        people, weights = _sample(table, table * is_grouping)
    order = people.argsort()
    return Profiles(people[order], weights[order], is_sample)


def _sample(table: Floats, grouping: Floats) -> tuple[Integers, Floats]:
    """Even steps through each group in the order of its numbers, which covers their range better than chance."""
    _, groups, sizes = np.unique(grouping, axis=0, return_inverse=True, return_counts=True)
    in_order = np.lexsort([*table.T, groups])
    fewest = max(1, min(_FEWEST_IN_GROUP, MAX_PROFILES // len(sizes)))
    people, weights = [], []
    for members in np.split(in_order, sizes.cumsum()[:-1]):
        taken = min(len(members), max(fewest, math.ceil(MAX_PROFILES * len(members) / len(table))))
        people.append(members[((np.arange(taken) + 0.5) * len(members) / taken).astype(int)])
        weights.append(np.full(taken, len(members) / taken))
    return np.concatenate(people), np.concatenate(weights)


class Linearised(NamedTuple):
    regressed: dict[Indicator, Regressed]
    profiles: Profiles
    alive_at_end: float
    lost_draws: int


class _Summary(NamedTuple):
    """Least squares for one indicator, on the scale of its link."""

    indicator: Indicator
    link: Link
    operator: Floats  # column, profile

    def coefficients(self, outcomes: Outcomes) -> Floats:
        """Regress each draw's predictions, giving coefficients as [draw, column]."""
        with np.errstate(all="ignore"):  # the draws that are not finite are counted
            return self.link.apply(DEFINITIONS[self.indicator].among(outcomes)) @ self.operator.T


def linearise(question: Question, progress: Progress) -> Linearised:
    draws, modelled = question.regression.draws, (*question.fit.variables, *question.fit.stratifiers)
    profiles = profiles_of({variable.name: question.cohort.covariates[variable.name] for variable in modelled})
    sample = {name: x._replace(values=x.values[profiles.people]) for name, x in question.covariates.items()}
    matrix = question.formula.matrix(sample)
    blocks = _predictions(question, profiles, progress)
    estimate = next(blocks)
    summaries = [_summary(question, name, estimate, matrix, profiles.weights) for name in question.indicators]

    drawn = np.hstack([[summary.coefficients(block) for summary in summaries] for block in blocks])
    is_finite = np.isfinite(drawn).all(axis=(0, 2))  # over indicators and columns
    if is_finite.sum() < draws / 2:
        raise refuse("", "Most draws gave no finite result. Use a simpler model, the identity link or an earlier end.")

    regressed = {}
    for summary, coefficients in zip(summaries, drawn[:, is_finite], strict=True):
        estimates = Drawn(summary.coefficients(estimate)[0], coefficients)
        fitted, values = matrix @ estimates.coefficients, DEFINITIONS[summary.indicator].among(estimate)[0]
        faithfulness = _faithfulness(summary.link, fitted, values, profiles.weights)
        regressed[summary.indicator] = Regressed(summary.link, estimates, summary.link.invert(fitted), faithfulness)
    alive = np.average((estimate["healthy"] + estimate["ill"])[0], weights=profiles.weights)
    return Linearised(regressed, profiles, float(alive), draws - int(is_finite.sum()))


def _predictions(question: Question, profiles: Profiles, progress: Progress) -> Iterator[Outcomes]:
    """Yield the predictions at the estimate, then for each block of draws. The strata are drawn independently."""
    fit, draws, seed = question.fit, question.regression.draws, question.regression.seed
    design = design_of(fit, question.cohort)[profiles.people]
    strata = stratum_of(fit, question.cohort)[profiles.people]
    parameters = [draw_parameters(fit, x, draws, seed * len(fit.strata) + index) for index, x in enumerate(fit.strata)]
    places = strata.argsort(kind="stable").argsort()  # of each profile, when one stratum follows another
    for block in np.split(np.arange(draws + 1), range(1, draws + 1, max(1, _BLOCK // len(design)))):
        progress(_DRAWING, block[0] / (draws + 1))
        parts = [
            indicators(fit, index, drawn[block], design[strata == index], question.start, question.end)
            for index, drawn in enumerate(parameters)
        ]
        yield {name: np.hstack([part[name] for part in parts])[:, places] for name in parts[0]}


def _summary(question: Question, indicator: Indicator, estimate: Outcomes, matrix: Floats, weights: Floats) -> _Summary:
    link, roots = link_for(indicator, question.regression.link), np.sqrt(weights)
    with np.errstate(all="ignore"):
        values = link.apply(DEFINITIONS[indicator].among(estimate)[0])
    if not np.isfinite(values).all():
        raise refuse(
            "link",
            "For some people, {indicator} has no finite value on this scale. Use the identity link, or an earlier end.",
            indicator=DEFINITIONS[indicator].name,
        )
    weighted = roots[:, None] * matrix
    penalty = choose_penalty(weighted, roots * values, question.formula.bendings, weights.sum())
    return _Summary(indicator, link, smoother(weighted, penalty) * roots)


def _faithfulness(link: Link, fitted: Floats, values: Floats, weights: Floats) -> Faithfulness:
    """Compare the regression's `fitted` values, on the scale of the link, with the model's own `values`."""
    linked = link.apply(values)
    variance = np.cov(linked, aweights=weights, bias=True)
    unexplained = np.average((linked - fitted) ** 2, weights=weights) / variance if variance > _ROUNDING else 0
    return Faithfulness(r_squared=1 - unexplained, largest_residual=np.abs(values - link.invert(fitted)).max())
