"""What a cohort offers a scenario's disease: its mortality against everyone, as curves with their uncertainty."""

from contextlib import suppress

import numpy as np

from engine.arrays import Floats
from engine.calibration.loadings import components
from engine.evidence.finding import PatientMortality
from engine.evidence.patients.models.additive import fit_counts, mean_excess, years_in_bands
from engine.evidence.patients.models.segments import sums_by
from engine.evidence.patients.reporting import method
from engine.evidence.patients.rounding import HIGHEST
from engine.evidence.patients.study import Study
from engine.kernel.layout import STEP
from engine.messages import Message
from engine.scenario.values import Curve, four_figures
from engine.sexes import SEXES, Sex
from engine.stats.newton import LikelihoodFit, NoMaximumError

_KNOTS = {1000: (0.02, 0.35, 0.65, 0.98), 200: (0.03, 0.5, 0.97), 30: (0.05, 0.95), 0: (0.5,)}  # deaths: quantiles
_NO_EXCESS = 1e-6  # deaths per person-year


def ratio_by_age(
    study: Study, deaths: Floats, label: Message, estimator: Message, *, is_level: bool = False
) -> tuple[PatientMortality, ...]:
    """`deaths` are by segment. The logarithm runs straight between a few ages, and each sex is fitted alone."""
    segments, patients = study.segments, study.patients
    ages, by_sex = (patients.age[segments.patient] + segments.middle).astype(np.int64), {}
    for index, sex in enumerate(SEXES):
        own = patients.sex[segments.patient] == index
        if (patients.died & (patients.sex == index)).any():
            counts, expected = (sums_by(ages[own], x[own]) for x in (deaths, segments.expected))
            with suppress(NoMaximumError):
                by_sex[sex] = _ratio_curve(counts, expected, is_level)
    return (PatientMortality(label, "mortality_ratio", by_sex, method(study, estimator)),) if by_sex else ()


def _ratio_curve(counts: Floats, expected: Floats, is_level: bool) -> Curve[float]:
    """Both are by completed age."""
    shares = next(shares for least, shares in _KNOTS.items() if counts.sum() * (not is_level) >= least)
    knots = np.unique(np.searchsorted(np.cumsum(counts), np.multiply(shares, counts.sum()))) + 0.5
    design = np.array([np.interp(np.arange(len(counts)) + 0.5, knots, row) for row in np.eye(len(knots))]).T
    found = fit_counts(counts, expected, design)
    return _curve(knots, np.exp(found.parameters), found.covariance)


def excess_by_duration(
    study: Study, fit: LikelihoodFit, edges: Floats, estimator: Message
) -> tuple[PatientMortality, ...]:
    """The steps of the bands, averaged over each of the solver's half-years so that no deaths are lost at an edge."""
    bounds, times = np.r_[edges[:-1], np.inf], np.arange(0, edges[-2] + 2 * STEP, STEP)
    weights = np.diff(bounds.clip((times - STEP / 2).clip(min=0)[:, None], (times + STEP / 2)[:, None]), axis=1)
    weights /= weights.sum(axis=1, keepdims=True)  # time, band
    changes = np.abs(np.diff(weights, axis=0)).any(axis=1)
    kept = np.r_[True, changes] | np.r_[changes, False]
    by_sex: dict[Sex, Curve[float]] = {}
    for index, sex in enumerate(SEXES):
        if len(own := study.patients.where(study.patients.sex == index)):
            rates, slopes = mean_excess(years_in_bands(own, edges), own.design, fit)
            rates = np.where(rates > _NO_EXCESS, rates, 0)
            values = weights[kept] @ rates
            slopes = (weights[kept] * rates) @ slopes / values.clip(min=_NO_EXCESS)[:, None]
            by_sex[sex] = _curve(times[kept], values, slopes @ fit.covariance @ slopes.T)
    if not any(any(curve.values) for curve in by_sex.values()):
        return ()
    label = Message("Extra deaths, by years since onset")
    return (PatientMortality(label, "duration_mortality", by_sex, method(study, estimator)),)


def _curve(at: Floats, values: Floats, covariance: Floats) -> Curve[float]:
    """The covariance is that of the logarithms."""
    variances, axes = np.linalg.eigh(covariance)
    rows = components(axes * np.sqrt(variances.clip(min=0)), np.eye(len(at)), np.ones(len(at)))
    figures = list(map(four_figures, values.clip(max=HIGHEST)))
    return Curve[float](at=at.tolist(), values=figures, log_loadings=rows[rows.any(axis=1)].tolist())
