"""Survival from grouped data: by constant rates within intervals, or by Kaplan and Meier's product."""

import math
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.stats.kaplan_meier import product_limit
from engine.stats.normal import Z_95

_HALF = 0.5 + 1e-12  # a product of fractions may fall just above


class Survival(NamedTuple):
    at: Floats
    values: Floats
    variances: Floats  # of their logarithms
    median: float  # NaN if it is not reached

    @property
    def last_error(self) -> float:
        return float(self.values[-1]) * math.sqrt(self.variances[-1])

    def limits(self) -> tuple[Floats, Floats]:
        """The 95% limits, set on the log-log scale so that they stay within 0 and 1."""
        with np.errstate(all="ignore"):  # a survival of 0 has no interval
            power = np.exp(Z_95 * np.sqrt(self.variances) / -np.log(self.values))
            return self.values**power, self.values ** (1 / power)


def from_rates(starts: Floats, ends: Floats, events: Floats, person_years: Floats) -> tuple[Survival, Floats]:
    """The piecewise exponential estimate, and the actuarial one at the same times."""
    at, lengths = np.append(starts[0], ends), ends - starts
    steps = np.append(0, events / person_years * lengths)
    hazard, variances = steps.cumsum(), np.append(0, events * (lengths / person_years) ** 2).cumsum()
    median = math.nan
    if (past := int(np.searchsorted(hazard, math.log(2)))) < len(at):
        median = float(np.interp(math.log(2), hazard[past - 1 : past + 1], at[past - 1 : past + 1]))
    return Survival(at, np.exp(-hazard), variances, median), (1 - steps).clip(min=0).cumprod()


def from_times(times: Floats, events: Floats, censored: Floats) -> tuple[Survival, float]:
    """The Kaplan-Meier estimate, and the number at risk at the last event, which is infinite if there is none."""
    is_used = events + censored > 0
    times, rows = np.unique(times[is_used], return_inverse=True)
    events, censored = (np.bincount(rows, column[is_used]).astype(float) for column in (events, censored))
    at_risk = (events + censored)[::-1].cumsum()[::-1]
    values, variances = product_limit(events, at_risk)
    # A time with events stands twice, before and after its step.
    points = [(0.0, 0), *((time, i + after) for i, time in enumerate(times) for after in (0, 1) if after or events[i])]
    at, steps = map(np.array, zip(*points, strict=True))
    median = float(next(iter(times[values[1:] <= _HALF]), math.nan))
    return Survival(at, values[steps], variances[steps], median), float(at_risk[events > 0].min(initial=np.inf))
