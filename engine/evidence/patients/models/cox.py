"""Cox's partial likelihood, with each patient weighted by the life table's rate at each moment: Andersen's model.

Sums over those at risk are running sums of what each segment adds and takes away, so the work is linear.
"""

from typing import Literal

import numpy as np

from engine.arrays import Floats, Mask
from engine.evidence.patients.models.fitting import Fit, fit
from engine.evidence.patients.models.segments import SLIVER, Segments, sums_by

Ties = Literal["breslow", "efron"]


class RiskSets:
    """Who is at risk at each distinct time of death, and at what rate."""

    def __init__(self, segments: Segments, died: Mask) -> None:
        from scipy.sparse import csc_array

        self.died, self.exit_rate = died, segments.rate[segments.last]
        self.times, self.time_of_death, self.deaths = np.unique(
            segments.end[segments.last][died], return_inverse=True, return_counts=True
        )
        # Going back in time, a patient comes in at their exit, changes rate at each cut, and leaves at their entry.
        falls = segments.rate - np.roll(segments.rate, -1)
        falls[segments.last] = self.exit_rate
        changes = np.insert(falls, segments.first, -segments.rate[segments.first])
        ends = segments.end + SLIVER  # a death on a cut meets everybody's earlier rate, however each was rounded
        ends[segments.last] = segments.end[segments.last]
        cuts = np.insert(ends, segments.first, segments.start[segments.first])
        columns = np.append(segments.first + np.arange(len(died)), len(cuts))
        rows = np.searchsorted(self.times, cuts, side="right")
        self._changes = csc_array((changes, rows, columns), shape=(len(self.times) + 1, len(died)))

    def sums(self, values: Floats) -> Floats:
        """At each time, the sum of rate × value over those at risk. The first axis of `values` is the patient."""
        return np.cumsum((self._changes @ values)[:0:-1], axis=0)[::-1]

    def totals(self, jumps: Floats) -> Floats:
        """For each patient, the sum of rate × jump over their times at risk. The first axis of `jumps` is the time."""
        return self._changes.T @ np.cumsum(np.insert(jumps, 0, 0, axis=0), axis=0)

    def jumps(self, weights: Floats) -> Floats:
        """Breslow's estimate of the baseline's integral."""
        return self.deaths / self.sums(weights)

    def information_times(self, weights: Floats, directions: Floats) -> Floats:
        """Breslow's information about the logarithms of the weights, times `directions` [patient, direction]."""
        weighted, jumps = weights[:, None] * directions, self.jumps(weights)
        shared = self.totals(self.sums(weighted) * (jumps**2 / self.deaths)[:, None])
        return weighted * self.totals(jumps)[:, None] - weights[:, None] * shared


def fit_cox(risk: RiskSets, design: Floats, ties: Ties = "breslow") -> Fit:
    died, when, count = risk.died, risk.time_of_death, len(risk.times)
    gone = np.zeros(len(when))  # for each death, the share of those tied with it that has left the risk set
    if ties == "efron":
        order = np.argsort(when, kind="stable")
        gone[order] = (np.arange(len(when)) - (np.cumsum(risk.deaths) - risk.deaths)[when[order]]) / risk.deaths[
            when[order]
        ]
    full = np.column_stack([np.ones(len(died)), design - design.mean(axis=0)])

    def objective(effects: Floats) -> tuple[float, Floats, Floats]:
        weights = np.exp(full[:, 1:] @ effects)
        own = (weights * risk.exit_rate)[died]
        tied = np.column_stack([sums_by(when, own * column, count) for column in full[died].T])
        sums = risk.sums(full * weights[:, None])[when] - gone[:, None] * tied[when]  # death, 1 + term
        means = sums[:, 1:] / sums[:, :1]
        totals = weights * risk.totals(sums_by(when, 1 / sums[:, 0], count))
        totals[died] -= own * sums_by(when, gone / sums[:, 0], count)[when]
        information = full[:, 1:].T * totals @ full[:, 1:] - means.T @ means
        return float(np.log(own / sums[:, 0]).sum()), (died - totals) @ full[:, 1:], information

    return fit(objective, np.zeros(design.shape[1]))
