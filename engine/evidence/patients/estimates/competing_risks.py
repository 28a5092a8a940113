"""Death in competition with another exit: the observed cumulative incidences, and a mixture model.

In the mixture each patient is bound for the exit or for death, and waits a Weibull time that depends on which.
Parameters are the log odds of the exit, then those of the wait for it, then those of the wait for death.
"""

from contextlib import suppress

import numpy as np

from engine.arrays import Floats
from engine.evidence.inference import IntervalEstimate
from engine.evidence.patients.estimates.follow_up import LifeTable, Patients, split
from engine.evidence.patients.estimates.pohar_perme import LogNormal
from engine.evidence.patients.estimates.weibull import Weibull
from engine.stats.aalen_johansen import aalen_johansen
from engine.stats.newton import LikelihoodFit, NoMaximumError, Point, maximise
from engine.stats.normal import Z_95

_SHIFTS = (0.0, -1.5, 1.5)  # of the starting log odds
_PART = 5000  # patients


def cumulative_incidences(patients: Patients, grid: Floats) -> list[LogNormal]:
    """Aalen-Johansen's shares who have left by the exit, and by death, with their errors by the delta method."""
    events = patients.time[patients.exited | patients.died]
    times = np.union1d(grid, events[(events > grid[0]) & (events < grid[-1])])
    exits = np.where(patients.exited, patients.time, np.nan)  # the competing exit is an onset that ends follow-up
    states = aalen_johansen(patients.entry, exits, patients.time, patients.died, times)
    followed = patients.at_risk(times).clip(min=1)
    before, curves = np.r_[1, states.healthy[:-1]], []
    leaving = 1 - states.healthy / np.where(before > 0, before, 1)
    greenwood = leaving / np.maximum(followed * (1 - leaving), 1)
    for share in states.ever_ill, states.dead * (states.dead > 1e-12):
        rise = np.diff(share, prepend=0)
        own, cross = rise * (before - rise) / followed, rise / followed
        variance = (
            share**2 * np.cumsum(greenwood)
            - 2 * share * np.cumsum(share * greenwood + cross)
            + np.cumsum(share**2 * greenwood + 2 * share * cross + own)
        )
        at = np.searchsorted(times, grid)
        curves.append(LogNormal(share[at], (np.sqrt(variance.clip(min=0)) / np.where(share > 0, share, 1))[at]))
    return curves


class Mixture:
    """The mixture's likelihood. `shapes` says whether each wait is Weibull, or else exponential."""

    def __init__(self, patients: Patients, table: LifeTable | None, shapes: tuple[bool, bool] = (True, True)) -> None:
        self.patients, self.table, self.shapes = patients, table, shapes
        self.exit = Weibull(split(patients, None), patients.design, has_shape=shapes[0])
        self.death = Weibull(split(patients, table), patients.design, has_shape=shapes[1])
        size = 1 + patients.design.shape[1]
        self.parts = slice(1, 1 + size + shapes[0]), slice(1 + size + shapes[0], None)
        self.late = patients.entry > 0
        self._unseen = None  # late entrants are known to have come through this time
        if self.late.any():
            nobody = np.zeros(len(patients), dtype=bool)
            before = patients.replace(entry=0 * patients.entry, time=patients.entry, died=nobody, exited=nobody)
            self._unseen = Mixture(before.where(self.late), table, shapes)

    def log_odds_at_entry(self, parameters: Floats) -> Floats:
        """Each patient's log odds of being bound for the exit, given that they came through to their entry."""
        log_odds = np.full(len(self.patients), parameters[0])
        if unseen := self._unseen:
            exit_part, death_part = (parameters[part] for part in self.parts)
            log_odds[self.late] += unseen.death(death_part).total - unseen.exit(exit_part).total
        return log_odds

    def expected(self, parameters: Floats, cuts: Floats) -> Floats:
        """Exits and deaths [destination, stretch between cuts]: each intensity, summed over the time at risk.

        Within a segment the two hazards are taken to keep their proportion, which makes their sum exact.
        """
        segments = self.death.segments.cut(cuts)
        exits = self.exit.pieces(parameters[self.parts[0]], segments) / segments.rate
        deaths = self.death.pieces(parameters[self.parts[1]], segments)
        change = deaths - exits
        log_odds = self.log_odds_at_entry(parameters)[segments.patient] + segments.before(change)
        change = np.where(np.abs(change) < 1e-6, 1e-6, change)
        bound = ((np.logaddexp(0, log_odds + change) - np.logaddexp(0, log_odds)) / change).clip(0, 1)
        stretch = np.searchsorted(cuts, segments.end)
        return np.array([np.bincount(stretch, x, len(cuts) + 1) for x in (bound * exits, (1 - bound) * deaths)])

    def shape_test(self, found: LikelihoodFit, wait: int) -> float | None:
        """The likelihood-ratio statistic that a Weibull wait (0 the exit, 1 death) is exponential, if that fits."""
        simpler = Mixture(self.patients, self.table, (self.shapes[0] and wait != 0, self.shapes[1] and wait != 1))
        _, end, _ = self.parts[wait].indices(len(found.parameters))
        try:
            gain = found.log_likelihood - maximise(simpler, np.delete(found.parameters, end - 1)).log_likelihood
        except NoMaximumError:
            return None
        return 2 * gain if gain >= -1e-6 else None

    def __call__(self, parameters: Floats) -> Point:
        whole = self._since_diagnosis(parameters)
        if not self._unseen:
            return whole
        unseen = self._unseen(parameters)
        return Point(whole[0] - unseen[0], whole[1] - unseen[1], whole[2] - unseen[2])

    def _since_diagnosis(self, parameters: Floats) -> Point:
        events, count = (self.patients.exited, self.patients.died), len(self.patients)
        hazards = [self.exit(parameters[self.parts[0]]), self.death(parameters[self.parts[1]])]
        if unseen := self._unseen:
            for own, model, part in zip(hazards, (unseen.exit, unseen.death), self.parts, strict=True):
                earlier = model(parameters[part])
                own.total[self.late] += earlier.total
                own.total_slopes[self.late] += earlier.total_slopes
                if own.total_bend is not None and earlier.total_bend is not None:
                    own.total_bend[self.late] += earlier.total_bend
        log_shares = -np.logaddexp(0, [-parameters[0], parameters[0]])
        paths = np.array(
            [
                np.where(other, -np.inf, log_share + np.where(event, own.log_rate, 0) - own.total)
                for log_share, own, event, other in zip(log_shares, hazards, events, events[::-1], strict=True)
            ]
        )
        either = np.logaddexp(*paths)
        weights, share = np.exp(paths - either), np.exp(log_shares[0])
        gradient, information = np.empty(len(parameters)), np.zeros((len(parameters), len(parameters)))
        gradient[0], information[0, 0] = weights[0].sum() - count * share, count * share * (1 - share)
        for own, event, weight, part in zip(hazards, events, weights, self.parts, strict=True):
            gradient[part] = event @ own.log_rate_slopes - weight @ own.total_slopes
            information[part, part] = own.information(event, weight)
        apart = np.column_stack([np.ones(count), -hazards[0].total_slopes, hazards[1].total_slopes])
        return Point(float(either.sum()), gradient, information - apart.T * weights.prod(axis=0) @ apart)


def share_bound_for_exit(found: LikelihoodFit) -> IntervalEstimate:
    from scipy.special import expit

    return IntervalEstimate(*expit(found.parameters[0] + Z_95 * found.errors[0] * np.array([0, -1, 1])).tolist())


def fitted_shares(model: Mixture, parameters: Floats, grid: Floats) -> Floats:
    """The mean shares [destination, time] who have left, of those still there at the grid's first time."""
    patients = _part(model.patients)
    every = Mixture(
        patients.replace(entry=np.full(len(patients), grid[0]), time=np.full(len(patients), grid[-1])),
        model.table,
        model.shapes,
    )
    bound = np.exp(-np.logaddexp(0, -every.log_odds_at_entry(parameters)))
    shares = []
    for wait, part, weights in zip((every.exit, every.death), every.parts, (bound, 1 - bound), strict=True):
        segments = wait.segments.cut(grid)
        cell = segments.patient * len(grid) + np.searchsorted(grid, segments.end)
        pieces = np.bincount(cell, wait.pieces(parameters[part], segments), len(patients) * len(grid))
        shares.append(weights @ -np.expm1(-pieces.reshape(-1, len(grid)).cumsum(axis=1)) / len(patients))
    return np.array(shares)


def fit_mixture(model: Mixture) -> LikelihoodFit:
    """Fit from several starts and keep the best. In a large cohort, the starts are tried on a part of it."""
    part = _part(model.patients)
    if len(part) < len(model.patients) and min(part.exited.sum(), part.died.sum()) >= 100:
        with suppress(NoMaximumError):
            return maximise(model, _best(Mixture(part, model.table, model.shapes)).parameters)
    return _best(model)


def _part(patients: Patients) -> Patients:
    if len(patients) < 2 * _PART:
        return patients
    return patients.where(np.random.default_rng(0).choice(len(patients), _PART, replace=False))


def _best(model: Mixture) -> LikelihoodFit:
    exits, deaths, fits = model.patients.exited.sum(), model.patients.died.sum(), []
    for shift in _SHIFTS:
        odds = exits / deaths * np.exp(shift)
        waits = model.exit.start(exits * (1 + 1 / odds)), model.death.start(deaths * (1 + odds))
        with suppress(NoMaximumError):
            fits.append(maximise(model, np.r_[np.log(odds), *waits]))
    if not fits:
        raise NoMaximumError
    return max(fits, key=lambda found: found.log_likelihood)
