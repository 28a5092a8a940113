"""Weibull and exponential hazards: the life table's rate, times a baseline, times the effects of covariates.

Parameters are a level, then an effect for each term, then for Weibull the logarithm of its shape.
"""

from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Mask
from engine.evidence.patients.estimates.follow_up import Segments
from engine.stats.newton import LikelihoodFit, Point, maximise


class Hazards(NamedTuple):
    """Each patient's hazard. Slopes are [patient, parameter]; bends are second derivatives in the last parameter."""

    log_rate: Floats  # at the end of follow-up
    log_rate_slopes: Floats
    total: Floats  # over follow-up
    total_slopes: Floats
    log_rate_bend: Floats | None = None  # None with no shape
    total_bend: Floats | None = None

    def information(self, events: Mask, weights: Floats) -> Floats:
        """Minus the Hessian of the events' log rates less the weighted totals."""
        information = self.log_rate_slopes.T * weights @ self.total_slopes  # right but for the shape's row
        if self.total_bend is not None and self.log_rate_bend is not None:
            information[-1] = information[:, -1]
            information[-1, -1] = weights @ self.total_bend - events @ self.log_rate_bend
        return information


class KnownBaseline:
    """Hazards whose log rate at exit and total are given for each patient, up to a level and the effects."""

    def __init__(self, log_rate: Floats, total: Floats, design: Floats) -> None:
        self._log_rate, self._total = log_rate, total
        self.design = np.column_stack([np.ones(len(design)), design])

    def __call__(self, parameters: Floats) -> Hazards:
        logs = self.design @ parameters
        total = self._total * np.exp(logs)
        return Hazards(self._log_rate + logs, self.design, total, self.design * total[:, None])


class Weibull:
    """Hazards whose baseline has the integral exp(level) × years^shape. With no shape, they are exponential."""

    def __init__(self, segments: Segments, design: Floats, *, has_shape: bool = True) -> None:
        self.segments, self.has_shape = segments, has_shape
        self._constant = KnownBaseline(np.log(segments.rate[segments.last]), segments.totals(segments.expected), design)
        # Summed by parts, the total needs the baseline once at each cut, times the fall in the rate there.
        self._falls = segments.rate - np.roll(segments.rate, -1)
        self._falls[segments.last] = segments.rate[segments.last]
        self._log_ends = np.log(segments.end)
        entry = segments.start[segments.first]
        self._entry_rate = segments.rate[segments.first] * (entry > 0)
        self._log_entry = np.log(np.where(entry > 0, entry, 1))

    def start(self, events: float) -> Floats:
        """Starting parameters: the constant ratio that gives this many events."""
        parameters = np.zeros(self._constant.design.shape[1] + self.has_shape)
        parameters[0] = np.log(events / self.segments.expected.sum())
        return parameters

    def shape(self, parameters: Floats) -> float:
        return float(np.exp(parameters[-1])) if self.has_shape else 1.0

    def multipliers(self, parameters: Floats) -> Floats:
        """Each patient's multiple of the baseline, from the level and the effects."""
        design = self._constant.design
        return np.exp(design @ parameters[: design.shape[1]])

    def pieces(self, parameters: Floats, segments: Segments) -> Floats:
        """The hazard met in each of some segments of the same patients."""
        shape = self.shape(parameters)
        rise = segments.end**shape - segments.start**shape
        return self.multipliers(parameters)[segments.patient] * segments.rate * rise

    def time_to(self, parameters: Floats, total: Floats) -> Floats:
        """When each patient's hazard since entry reaches `total`; infinite if not during follow-up."""
        segments, shape = self.segments, self.shape(parameters)
        pieces = self.pieces(parameters, segments)
        left = total[segments.patient] - segments.before(pieces)
        at = np.flatnonzero((left > 0) & (left <= pieces))
        patient, times = segments.patient[at], np.full(len(total), np.inf)
        speed = segments.rate[at] * self.multipliers(parameters)[patient]
        times[patient] = (segments.start[at] ** shape + left[at] / speed) ** (1 / shape)
        return times

    def __call__(self, parameters: Floats) -> Hazards:
        if not self.has_shape:
            return self._constant(parameters)
        segments, design, shape = self.segments, self._constant.design, self.shape(parameters)
        multipliers = self.multipliers(parameters)
        logs, entry_logs = shape * self._log_ends, shape * self._log_entry
        terms, entry_terms = self._falls * np.exp(logs), self._entry_rate * np.exp(entry_logs)
        moments = []
        for _ in range(3):
            moments.append(multipliers * (segments.totals(terms) - entry_terms))
            terms *= logs
            entry_terms *= entry_logs
        total, first, second = moments
        at_exit = logs[segments.last]
        log_rate = np.log(segments.rate[segments.last] * multipliers * shape) + at_exit * (1 - 1 / shape)
        slopes = np.column_stack([design * total[:, None], first])
        return Hazards(log_rate, np.column_stack([design, 1 + at_exit]), total, slopes, at_exit, first + second)


def fit_weibull(model: Weibull, died: Mask) -> LikelihoodFit:
    def likelihood(parameters: Floats) -> Point:
        hazards = model(parameters)
        value = hazards.log_rate[died].sum() - hazards.total.sum()
        gradient = died @ hazards.log_rate_slopes - hazards.total_slopes.sum(axis=0)
        return Point(float(value), gradient, hazards.information(died, np.ones(len(died))))

    return maximise(likelihood, model.start(died.sum()))


def log_scale(fit: LikelihoodFit, level: int, shape: int | None) -> tuple[float, float]:
    """The logarithm of the scale and its error, where the baseline's integral is (years / scale)^shape."""
    power = 1.0 if shape is None else float(np.exp(fit.parameters[shape]))
    value, slopes = -fit.parameters[level] / power, np.zeros(len(fit.parameters))
    slopes[level] = -1 / power
    if shape is not None:
        slopes[shape] = -value
    return value, float(fit.error_of(slopes))
