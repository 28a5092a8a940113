"""From coefficients to the rows and the curves that people read."""

from collections.abc import Iterator

import numpy as np

from engine.arrays import Floats
from engine.cohorts.regression.effects import CurvedEffect, Effect, Indicator, IndicatorEffects, Interval
from engine.cohorts.regression.formula import Covariates, Curved, Formula, grid_over
from engine.cohorts.regression.indicators import DEFINITIONS, Regressed
from engine.messages import refuse
from engine.stats.covariates import Covariate


def effects_on(indicator: Indicator, found: Regressed, formula: Formula, covariates: Covariates) -> IndicatorEffects:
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
