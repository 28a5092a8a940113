"""The Aalen-Johansen estimator of the illness-death model, and of two competing risks, with delayed entry."""

from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Mask
from engine.stats.kaplan_meier import count_at_risk, count_events, event_times


class States(NamedTuple):
    """The probability of each state at each time of a grid, for somebody healthy at its first time."""

    healthy: Floats
    ill: Floats
    dead: Floats
    ever_ill: Floats


def aalen_johansen(entry: Floats, onset: Floats, end: Floats, died: Mask, grid: Floats) -> States:
    """Estimate the probabilities of the states from exact times. `onset` is not a number for those never ill.

    An onset at the very time of the person's death or last news comes just before it.
    """
    is_used = entry < np.fmin(onset, end)
    entry, onset, end, died = entry[is_used], onset[is_used], end[is_used], died[is_used]
    ill = ~np.isnan(onset)
    leaves = np.where(onset == end, np.nextafter(end, -np.inf), np.fmin(onset, end))
    times, passed = event_times(np.r_[leaves[ill], end[died]], grid)
    healthy_at_risk = np.maximum(count_at_risk(entry, leaves, times), 1)
    falling_ill = count_events(leaves[ill], times) / healthy_at_risk
    healthy_death = count_events(end[died & ~ill], times) / healthy_at_risk
    ill_death = count_events(end[died & ill], times) / np.maximum(count_at_risk(leaves[ill], end[ill], times), 1)

    healthy = np.r_[1, np.cumprod(np.maximum(1 - falling_ill - healthy_death, 0))]
    new_cases = healthy[:-1] * falling_ill
    living_ill = np.zeros_like(healthy)
    for step, (dying, arriving) in enumerate(zip(ill_death, new_cases, strict=True)):
        living_ill[step + 1] = living_ill[step] * (1 - dying) + arriving
    dead, ever_ill = np.maximum(1 - healthy - living_ill, 0), np.r_[0, np.cumsum(new_cases)]
    return States(healthy[passed], living_ill[passed], dead[passed], ever_ill[passed])
