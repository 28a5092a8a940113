"""The mixture's test of fit: Pearson's statistic of its events, against a parametric bootstrap."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.evidence.patients.estimates.competing_risks import Mixture
from engine.evidence.patients.estimates.follow_up import Patients, sums_by
from engine.stats.kaplan_meier import product_limit
from engine.stats.newton import NoMaximumError, maximise

_BANDS = 4
_STRETCHES = 3  # in each band, to keep segments short


class EventCounts(NamedTuple):
    cuts: Floats  # the quartiles of the times of events
    observed: Floats  # destination, band
    expected: Floats

    @property
    def distance(self) -> float:
        """Pearson's statistic, over the bands that ties have not left empty."""
        held = self.expected > 0
        return float(((self.observed - self.expected)[held] ** 2 / self.expected[held]).sum())


def counts_of(model: Mixture, parameters: Floats) -> EventCounts:
    patients = model.patients
    shares = np.linspace(0, 1, _BANDS * _STRETCHES + 1)[1:-1]
    stretches = np.quantile(patients.time[patients.exited | patients.died], shares)
    cuts = stretches[_STRETCHES - 1 :: _STRETCHES]
    band = np.searchsorted(cuts, patients.time)
    observed = np.array([sums_by(band, events, _BANDS) for events in (patients.exited, patients.died)])
    return EventCounts(cuts, observed, model.expected(parameters, stretches).reshape(2, _BANDS, _STRETCHES).sum(axis=2))


def drawn(model: Mixture, parameters: Floats, random: np.random.Generator) -> Patients:
    """Draw new fates for the model's patients, whose `time` is how long each could be followed."""
    from scipy.special import expit

    patients = model.patients
    is_bound = random.random(len(patients)) < expit(model.log_odds_at_entry(parameters))
    totals = random.exponential(size=len(patients))
    exits = model.exit.time_to(parameters[model.parts[0]], totals)
    times = np.where(is_bound, exits, model.death.time_to(parameters[model.parts[1]], totals))
    seen = np.isfinite(times)
    times = np.clip(times, np.nextafter(patients.entry, np.inf).clip(min=1e-12), patients.time)
    return patients.replace(time=times, exited=seen & is_bound, died=seen & ~is_bound)


def fit_test(
    model: Mixture, parameters: Floats, replicates: int, seed: int, tick: Callable[[float], None]
) -> tuple[float, int]:
    """Return the p-value among the refits that converged, and how many did not."""
    random, distances = np.random.default_rng(seed), []
    for replicate in range(replicates):
        tick(replicate / replicates)
        patients = model.patients.replace(time=potential_follow_up(model.patients, random))
        patients = patients.where(random.integers(len(patients), size=len(patients)))
        patients = drawn(Mixture(patients, model.table, model.shapes), parameters, random)
        if not (patients.exited.any() and patients.died.any()):
            continue
        copy = Mixture(patients, model.table, model.shapes)
        try:
            distances.append(counts_of(copy, maximise(copy, parameters).parameters).distance)
        except NoMaximumError:
            continue
    as_far = (np.array(distances) >= counts_of(model, parameters).distance).sum()
    return float((1 + as_far) / (1 + len(distances))), replicates - len(distances)


def potential_follow_up(patients: Patients, random: np.random.Generator) -> Floats:
    """How long each could have been followed: to the closing date, or with no dates as long as the censored were."""
    censored = ~(patients.exited | patients.died)
    if patients.year.any():
        return np.where(censored, patients.time, (patients.year + patients.time).max() - patients.year)
    times, leaving = np.unique(patients.time[censored], return_counts=True)
    staying, _ = product_limit(leaving, patients.at_risk(times))
    level = staying[np.searchsorted(times, patients.time)] * random.random(len(patients))
    later = np.r_[times, patients.time.max()][np.searchsorted(-staying[1:], -level)]
    return np.where(censored, patients.time, np.maximum(later, patients.time))
