"""A cohort's mortality as a scenario's curves, with their uncertainty, and short enough to stand in a link."""

from contextlib import suppress

import numpy as np

from engine.arrays import Floats
from engine.calibration.loadings import components
from engine.evidence.patients.estimates.excess_hazard import mean_excess, years_in_bands
from engine.evidence.patients.estimates.follow_up import Patients, Segments, sums_by
from engine.kernel.layout import STEP
from engine.scenario.values import MAX_COMPONENTS, MAX_LOADING, Curve, four_figures
from engine.sexes import SEXES, Sex
from engine.stats.newton import LikelihoodFit, NoMaximumError, Point, maximise

_CLOSE = 0.004  # in the logarithm of the death rate of the ill, between the few points kept and every age
_MOST_POINTS = 16
_DECIMALS = 3
HIGHEST = 100.0  # that a scenario's curve may reach
_KNOTS = {1000: (0.02, 0.35, 0.65, 0.98), 200: (0.03, 0.5, 0.97), 30: (0.05, 0.95), 0: (0.5,)}  # deaths: quantiles
_NO_EXCESS = 1e-6  # deaths per person-year


def ratio_curves(patients: Patients, segments: Segments, deaths: Floats, is_level: bool) -> dict[Sex, Curve[float]]:
    """Fit each sex's ratio of `deaths`, which are by segment, to those expected: by age, or as one level."""
    ages, by_sex = segments.ages(patients).astype(np.int64), {}
    for index, sex in enumerate(SEXES):
        own = patients.sex[segments.patient] == index
        if (patients.died & (patients.sex == index)).any():
            counts, expected = (sums_by(ages[own], x[own]) for x in (deaths, segments.expected))
            with suppress(NoMaximumError):
                by_sex[sex] = _ratio_curve(counts, expected, is_level)
    return by_sex


def _ratio_curve(counts: Floats, expected: Floats, is_level: bool) -> Curve[float]:
    """A Poisson regression of the deaths by completed age, whose log ratio runs straight between a few knots."""
    shares = next(shares for least, shares in _KNOTS.items() if counts.sum() * (not is_level) >= least)
    knots = np.unique(np.searchsorted(np.cumsum(counts), np.multiply(shares, counts.sum()))) + 0.5
    design = np.array([np.interp(np.arange(len(counts)) + 0.5, knots, row) for row in np.eye(len(knots))]).T

    def likelihood(parameters: Floats) -> Point:
        logs = design @ parameters
        means = expected * np.exp(logs)
        return Point(float(counts @ logs - means.sum()), (counts - means) @ design, design.T * means @ design)

    found = maximise(likelihood, np.full(len(knots), np.log(counts.sum() / expected.sum())))
    return _curve(knots, np.exp(found.parameters), found.covariance)


def excess_curves(patients: Patients, fit: LikelihoodFit, edges: Floats) -> dict[Sex, Curve[float]]:
    """The steps of the bands, averaged over each of the solver's half-years so that no deaths are lost at an edge."""
    bounds, times = np.r_[edges[:-1], np.inf], np.arange(0, edges[-2] + 2 * STEP, STEP)
    weights = np.diff(bounds.clip((times - STEP / 2).clip(min=0)[:, None], (times + STEP / 2)[:, None]), axis=1)
    weights /= weights.sum(axis=1, keepdims=True)  # time, band
    changes = np.abs(np.diff(weights, axis=0)).any(axis=1)
    kept = np.r_[True, changes] | np.r_[changes, False]
    by_sex: dict[Sex, Curve[float]] = {}
    for index, sex in enumerate(SEXES):
        if len(own := patients.where(patients.sex == index)):
            rates, slopes = mean_excess(years_in_bands(own, edges), own.design, fit)
            rates = np.where(rates > _NO_EXCESS, rates, 0)
            values = weights[kept] @ rates
            slopes = (weights[kept] * rates) @ slopes / values.clip(min=_NO_EXCESS)[:, None]
            by_sex[sex] = _curve(times[kept], values, slopes @ fit.covariance @ slopes.T)
    return by_sex if any(any(curve.values) for curve in by_sex.values()) else {}


def _curve(at: Floats, values: Floats, covariance: Floats) -> Curve[float]:
    """Build a curve from its values and the covariance of their logarithms."""
    variances, axes = np.linalg.eigh(covariance)
    rows = components(axes * np.sqrt(variances.clip(min=0)), np.eye(len(at)), np.ones(len(at)))
    figures = list(map(four_figures, values.clip(max=HIGHEST)))
    return Curve[float](at=at.tolist(), values=figures, log_loadings=rows[rows.any(axis=1)].tolist())


def few_points(logs: Floats, weights: Floats) -> list[int]:
    """Ages whose straight lines stay close to some curves [age, curve]. Each line goes as far as it can."""

    def error(first: int, last: int) -> float:
        span = slice(first, last + 1)
        return float(
            (np.abs(np.linspace(logs[first], logs[last], last - first + 1) - logs[span]).T * weights[span]).max()
        )

    tolerance = _CLOSE
    while True:
        kept = [0]
        while kept[-1] < len(logs) - 1:
            kept.append(next(last for last in range(len(logs) - 1, 0, -1) if error(kept[-1], last) < tolerance))
        if len(kept) <= _MOST_POINTS:
            return kept
        tolerance *= 1.25


def components_of(curve: Curve[float]) -> Floats:
    """The independent errors of a curve's logarithm, as loadings [component, point]."""
    rows = [*curve.log_loadings, *[(curve.log_sd,) * len(curve.at)] * bool(curve.log_sd)]
    return np.array(rows, dtype=float).reshape(-1, len(curve.at))


def rounded_curve(at: Floats, values: Floats, rows: Floats, taken: int) -> float | Curve[float]:
    """Round a curve for a link. A sex's curves share components, so it leaves the first `taken` to the incidence."""
    if not values.any():
        return 0.0
    spread = np.linalg.norm(rows, axis=0)
    figures = {"at": at.tolist(), "values": list(map(four_figures, values.clip(max=HIGHEST)))}
    if not spread.any() or taken + len(rows) > MAX_COMPONENTS:
        return Curve[float](**figures, log_sd=min(round(float(np.median(spread)), _DECIMALS), 1.0))
    widest = MAX_LOADING - len(rows) * 10.0**-_DECIMALS  # rounding must not cross the limit
    rows = (rows * widest / spread.clip(min=widest)).round(_DECIMALS) + 0.0
    return Curve[float](**figures, log_loadings=np.pad(rows, ((taken, 0), (0, 0))).tolist())
