"""From a cohort and its fit to the effects of covariates, as the rows and the curves that people read."""

from collections.abc import Iterator

import numpy as np

from engine.arrays import Floats
from engine.cohorts.model import IllnessDeathFit
from engine.cohorts.regression import notes
from engine.cohorts.regression.effects import CurvedEffect, Effect, Effects, IndicatorEffects, Interval
from engine.cohorts.regression.estimating_equations import solve_equations
from engine.cohorts.regression.formula import Covariates, Curved, Formula, grid_over
from engine.cohorts.regression.indicators import DEFINITIONS, Indicator, link_for
from engine.cohorts.regression.intervals import Regressed
from engine.cohorts.regression.linearisation import linearise
from engine.cohorts.regression.pseudo_values import pseudo_values
from engine.cohorts.regression.question import Question, question_of
from engine.cohorts.regression.settings import Regression
from engine.messages import Message, Progress, is_warning, refuse
from engine.stats.covariates import Covariate
from engine.tables.people.cohort import Cohort

_SUMMARISING = Message("Estimating the effects")
_FITTED, _EVALUATED = 0.1, 0.95  # shares of the work

_Answer = tuple[dict[Indicator, Regressed], list[Message]]


def regress(cohort: Cohort, fit: IllnessDeathFit, regression: Regression, progress: Progress | None = None) -> Effects:
    """Estimate the effects of covariates on the indicators of a cohort's `fit`. `progress` may raise, to cancel."""

    def stage(first: float, last: float) -> Progress:
        return lambda doing, share: progress(doing, first + (last - first) * share) if progress else None

    question = question_of(cohort, fit, regression, stage(0, _FITTED))
    answer = _by_linearisation if regression.method == "linearisation" else _by_pseudo_values
    regressed, found_notes = answer(question, stage(_FITTED, _EVALUATED))
    found_notes += notes.on_any_regression(question, regressed)
    effects = Effects(
        regression=question.regression,
        people=len(cohort),
        references=question.formula.references,
        indicators={
            name: _effects_on(name, found, question.formula, question.covariates) for name, found in regressed.items()
        },
        notes=sorted(found_notes, key=is_warning, reverse=True),
    )
    stage(_EVALUATED, 1)(_SUMMARISING, 1)
    return effects


def _by_linearisation(question: Question, progress: Progress) -> _Answer:
    found = linearise(question, progress)
    return found.regressed, list(notes.on_linearisation(question, found))


def _by_pseudo_values(question: Question, progress: Progress) -> _Answer:
    matrix, regressed = question.formula.matrix(question.covariates), {}
    found = pseudo_values(question, progress)
    for indicator, values in zip(question.indicators, found.values.T, strict=True):
        progress(_SUMMARISING, 1)
        link = link_for(indicator, question.regression.link)
        estimates = solve_equations(matrix, values, link, question.formula.bendings)
        regressed[indicator] = Regressed(link, estimates, link.invert(matrix @ estimates.coefficients))
    return regressed, list(notes.on_pseudo_values(question, found))


def _effects_on(indicator: Indicator, found: Regressed, formula: Formula, covariates: Covariates) -> IndicatorEffects:
    with np.errstate(over="ignore"):  # a probability then reaches its limit, and a ratio is refused
        value, *bounds = _finite(found.link.invert(found.estimates.intervals(np.eye(1, formula.width)))).ravel()
        return IndicatorEffects(
            unit=DEFINITIONS[indicator].unit,
            scale=found.link.scale,
            intercept=Interval(value=value, lower=min(bounds), upper=max(bounds)),
            rows=tuple(_rows(found, formula)),
            curves=tuple(_curves(found, formula, covariates)),
            faithfulness=found.faithfulness,
        )


def _rows(found: Regressed, formula: Formula) -> Iterator[Effect]:
    for term, span in zip(formula.terms, formula.spans, strict=True):
        if not isinstance(term, Curved):
            for labels, (value, lower, upper) in zip(
                term.labels, _effects(found, np.eye(formula.width)[span]).T, strict=True
            ):
                names = zip(("covariate", "level", "other_covariate", "other_level"), sum(labels, ()), strict=False)
                yield Effect(value=value, lower=lower, upper=upper, **dict(names))


def _curves(found: Regressed, formula: Formula, covariates: Covariates) -> Iterator[CurvedEffect]:
    for term, span in zip(formula.terms, formula.spans, strict=True):
        if isinstance(term, Curved):
            grid = grid_over(covariates[term.name].values)
            contrasts = term.columns({term.name: Covariate(grid)}) @ np.eye(formula.width)[span]
            value, lower, upper = _effects(found, contrasts).tolist()
            yield CurvedEffect(covariate=term.name, at=grid.tolist(), value=value, lower=lower, upper=upper)


def _effects(found: Regressed, contrasts: Floats) -> Floats:
    return _finite(found.link.effect(found.estimates.intervals(contrasts)))


def _finite(values: Floats) -> Floats:
    if not np.isfinite(values).all():
        raise refuse("link", "A ratio has no finite interval. Use the identity link, or merge rare levels.")
    return values
