"""A fit as the curves of a scenario: rounded, with a few components in place of the whole covariance."""

import numpy as np

from engine.arrays import Floats
from engine.calibration.implied_rates import Tallies
from engine.calibration.least_squares import CurveFit, by_spline
from engine.kernel.layout import TINY
from engine.scenario.parts import DiseaseRates
from engine.scenario.values import MAX_LOADING, four_figures

COMPONENTS = 8
_DECIMALS = 3
TOTALS_WEIGHT = 100


def rates_of(fit: CurveFit) -> DiseaseRates:
    loadings = by_spline(fit.splines, _loadings(fit))
    curves = {
        spline.key: {
            "at": spline.at.tolist(),
            "values": list(map(four_figures, np.exp(logs))),
            "log_loadings": rows.tolist(),
        }
        for (spline, logs), (_, rows) in zip(by_spline(fit.splines, fit.parameters), loadings, strict=True)
    }
    return DiseaseRates.model_validate(curves)


def _loadings(fit: CurveFit) -> Floats:
    """Reduce the covariance of the log curves to a few loadings [component, parameter].

    The largest components of the covariance itself lie at ages where nobody is ill. These keep all the variance
    of the totals, and then as much as they can of that at single ages, weighted by the people ill.
    """
    ill = fit.point.tallies["prevalence"].events
    weights = np.append(np.full(len(_totals(fit.point.tallies)), TOTALS_WEIGHT), np.tile(np.sqrt(ill / ill.sum()), 3))
    return components(fit.spread, np.vstack([fit.point.slopes(_totals), fit.point.slopes(_by_age)]), weights)


def components(spread: Floats, slopes: Floats, weights: Floats) -> Floats:
    """Find the few loadings [component, point] that best keep the variance of some weighted results.

    `spread` (point, axis) is a root of the covariance of the log curves; `slopes` is result, point.
    """
    effects = slopes @ spread
    effects *= (weights / (np.linalg.norm(effects, axis=1) + TINY))[:, None]
    loadings = np.linalg.svd(effects, full_matrices=False).Vh[:COMPONENTS] @ spread.T
    loadings *= np.where(loadings.sum(axis=1, keepdims=True) < 0, -1, 1)  # the sign would depend on the machine
    widest = MAX_LOADING - COMPONENTS * 10.0**-_DECIMALS  # rounding must not cross the limit
    loadings *= widest / np.linalg.norm(loadings, axis=0).clip(min=widest)
    return loadings.round(_DECIMALS) + 0.0  # no negative zeros


def _totals(tallies: Tallies) -> Floats:
    """Add up the onsets, the cases, and the deaths of the ill."""
    return np.array([tallies["incidence"].events, tallies["prevalence"].events, tallies["ill_mortality"].events]).sum(1)


def _by_age(tallies: Tallies) -> Floats:
    return np.concatenate([tallies["incidence"].values, tallies["prevalence"].values, tallies["ill_mortality"].values])
