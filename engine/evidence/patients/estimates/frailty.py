"""Shared gamma frailty: each group has a multiplier with mean 1, whose variance is found on the profile likelihood."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Integers, Mask
from engine.evidence.inference import normal_p_value
from engine.evidence.patients.estimates.follow_up import sums_by
from engine.evidence.patients.estimates.weibull import Hazards, KnownBaseline, Weibull, fit_weibull
from engine.stats.cox import RiskSets, partial_likelihood
from engine.stats.newton import LikelihoodFit, NoMaximumError, Point, maximise

_VARIANCES = (0.0, 0.004, 0.02, 0.1, 0.5, 2.0, 8.0, 30.0)
_DROP = 3.841458820694124 / 2  # of the log-likelihood, at the limits of a 95% interval
_NO_GAIN = 1e-7  # in the log-likelihood
_MOST_SWEEPS = 2000


class Groups:
    """Patients by group, and the likelihood of a model once each group's multiplier is integrated out."""

    def __init__(self, group: Integers, died: Mask) -> None:
        self.group, self.died = group, died
        self.deaths = sums_by(group, died)
        self._earlier = np.concatenate([np.arange(count) for count in self.deaths])  # deaths in the same group

    def sums(self, values: Floats) -> Floats:
        if values.ndim == 1:
            return sums_by(self.group, values)
        return np.column_stack([self.sums(column) for column in values.T])

    def integrated(self, totals: Floats, variance: float) -> float:
        """What stands for minus the total hazard once the multipliers are integrated out."""
        if not variance:
            return -float(totals.sum())
        return np.log1p(self._earlier * variance).sum() - (1 / variance + self.deaths) @ np.log1p(variance * totals)

    def multipliers(self, totals: Floats, variance: float) -> Floats:
        """The mean of each group's multiplier, given the data."""
        return (1 + variance * self.deaths) / (1 + variance * totals)

    def fit(self, model: Callable[[Floats], Hazards], variance: float, start: Floats) -> LikelihoodFit:
        def likelihood(parameters: Floats) -> Point:
            hazards = model(parameters)
            totals, slopes = self.sums(hazards.total), self.sums(hazards.total_slopes)
            means = self.multipliers(totals, variance)
            information = hazards.information(self.died, means[self.group])
            information -= slopes.T * (means * variance / (1 + variance * totals)) @ slopes
            value = hazards.log_rate[self.died].sum() + self.integrated(totals, variance)
            return Point(float(value), self.died @ hazards.log_rate_slopes - means @ slopes, information)

        return maximise(likelihood, start)


class Frailty(NamedTuple):
    fit: LikelihoodFit  # without the variance
    variance: float
    limits: tuple[float, float]
    gain: float  # twice that in the log-likelihood, over a variance of 0
    deaths: Floats  # group
    totals: Floats  # group: the deaths expected with a multiplier of 1

    @property
    def p_value(self) -> float:
        """The test of no variance, which is at the edge of what is possible: that halves the usual p-value."""
        return normal_p_value(np.sqrt(self.gain)) / 2 if self.gain else 1.0

    def multipliers(self, groups: Integers) -> Floats:
        """The mean and the 95% limits [group, 3] of some groups' multipliers, which given the data are gamma too."""
        from scipy.special import gammaincinv

        if not self.variance:
            return np.ones((len(groups), 3))
        shape, rate = 1 / self.variance + self.deaths[groups], 1 / self.variance + self.totals[groups]
        return np.column_stack([shape, gammaincinv(shape, 0.025), gammaincinv(shape, 0.975)]) / rate[:, None]

    def quantiles(self, shares: Floats) -> Floats:
        """The multipliers below which these shares of all groups lie."""
        from scipy.special import gammaincinv

        return gammaincinv(1 / self.variance, shares) * self.variance if self.variance else np.ones(len(shares))


def weibull_frailty(model: Weibull, groups: Groups) -> Frailty:
    latest = fit_weibull(model, groups.died)

    @cache
    def at(variance: float) -> LikelihoodFit:
        nonlocal latest
        latest = groups.fit(model, variance, latest.parameters)
        return latest

    variance, limits, gain = _search(lambda variance: at(variance).log_likelihood)
    best = at(variance)
    hazards = model(best.parameters)
    totals = groups.sums(hazards.total)
    if variance > 1e-4:  # away from the boundary, the variance's own error widens the others
        cross = ((groups.deaths - totals) / (1 + variance * totals) ** 2) @ groups.sums(hazards.total_slopes)
        below, middle, above = (groups.integrated(totals, variance * step) for step in (0.99, 1, 1.01))
        drift = best.covariance @ cross
        if (information := (2 * middle - below - above) / (0.01 * variance) ** 2 - cross @ drift) > 0:
            best = replace(best, covariance=best.covariance + np.outer(drift, drift) / information)
    return Frailty(best, variance, limits, gain, groups.deaths, totals)


def cox_frailty(risk: RiskSets, design: Floats, groups: Groups) -> Frailty:
    """Expectation-maximisation for the baseline's shape, and Newton's method for its level, where that creeps."""
    design = design - design.mean(axis=0)
    effects, means = np.zeros(design.shape[1]), np.ones(len(groups.deaths))
    effects = maximise(partial_likelihood(risk, design), effects).parameters
    to_partial = float(risk.counts @ (1 - np.log(risk.counts)))

    @cache
    def at(variance: float) -> tuple[float, Floats, Floats]:
        nonlocal effects, means
        reached, log_rate = -np.inf, np.zeros(len(design))
        for _ in range(_MOST_SWEEPS):
            jumps = risk.jumps(np.exp(design @ effects) * means[groups.group])
            log_rate[risk.events] = np.log(risk.exit_rate[risk.events] * jumps[risk.time_of_event])
            model = KnownBaseline(log_rate, risk.totals(jumps), design)
            found = groups.fit(model, variance, np.append(0, effects))
            totals = groups.sums(model(found.parameters).total)
            effects, means = found.parameters[1:], groups.multipliers(totals, variance)
            if found.log_likelihood - reached < _NO_GAIN:
                return found.log_likelihood + to_partial, effects, totals
            reached = found.log_likelihood
        raise NoMaximumError

    variance, limits, gain = _search(lambda variance: at(variance)[0])
    value, effects, totals = at(variance)
    covariance = _cox_covariance(risk, design, groups, effects, totals, variance)
    return Frailty(LikelihoodFit(effects, covariance, value), variance, limits, gain, groups.deaths, totals)


def _cox_covariance(
    risk: RiskSets, design: Floats, groups: Groups, effects: Floats, totals: Floats, variance: float
) -> Floats:
    """Invert the penalised partial likelihood's information, at a known variance, with no matrix of the many groups."""
    from scipy.sparse.linalg import LinearOperator, cg

    means = groups.multipliers(totals, variance)
    weights = np.exp(design @ effects) * means[groups.group]
    pulled = risk.information_times(weights, design)
    information = design.T @ pulled
    if variance and len(effects):

        def among_groups(shift: Floats) -> Floats:
            shared = risk.information_times(weights, shift[groups.group, None])[:, 0]
            return groups.sums(shared) + means / variance * shift

        shape, cross = (len(means), len(means)), groups.sums(pulled)
        operator = LinearOperator(shape, among_groups, dtype=float)
        scaling = LinearOperator(shape, lambda shift: shift / (groups.deaths + 1 / variance), dtype=float)
        information -= cross.T @ np.column_stack([cg(operator, x, rtol=1e-8, M=scaling)[0] for x in cross.T])
    return np.linalg.inv(information).astype(np.float64)


def _search(profile: Callable[[float], float]) -> tuple[float, tuple[float, float], float]:
    """The best variance, its limits, and twice its gain. Searches run on its root, where the profile is rounder."""
    from scipy.optimize import brentq, minimize_scalar

    seen: dict[float, float] = {}

    def at_root(root: float) -> float:
        if root not in seen:
            seen[root] = profile(root**2)
        return seen[root]

    for root in np.sqrt(_VARIANCES).tolist():
        if at_root(root) < max(seen.values()) - 2 * _DROP:
            break
    grid, peak = list(seen), int(np.argmax(list(seen.values())))
    bounds = grid[max(peak - 1, 0)], grid[min(peak + 1, len(grid) - 1)]
    minimize_scalar(lambda root: -at_root(float(root)), bounds=bounds, method="bounded", options={"xatol": 2e-4})
    best = max(seen, key=seen.__getitem__)
    if seen[best] - seen[0] < 10 * _NO_GAIN:
        best = 0.0
    floor = seen[best] - _DROP

    def limit(side: int, otherwise: float) -> float:
        """Search between the nearest root seen beyond the limit and the one before it."""
        inner = best
        for root in sorted((root for root in seen if side * (root - best) > 0), reverse=side < 0):
            if seen[root] < floor:
                return brentq(lambda root: at_root(root) - floor, inner, root, xtol=2e-4) ** 2
            inner = root
        return otherwise

    return best**2, (limit(-1, 0.0), limit(1, np.inf)), 2 * (seen[best] - seen[0])
