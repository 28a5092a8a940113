"""Cox's partial likelihood, with late entry, Breslow's or Efron's ties, and a known rate that may change over time.

With the life table's rate it is Andersen's model of relative mortality. Sums over those at risk are running sums of
what each row adds and takes away, so the work is linear; statsmodels' `PHReg` loops over the times of events.
"""

from typing import Literal

import numpy as np

from engine.arrays import Floats, Integers, Mask
from engine.stats.newton import Likelihood, Point

Ties = Literal["breslow", "efron"]


class RiskSets:
    """Who is at risk at each distinct time of an event: a row is, after its entry and up to and including its exit.

    `ends` are the rows' exits. Where a known rate multiplies the hazard, each row is instead cut into pieces with an
    end and one of `rates` each, in order of row and of time; `last` is then the position of each row's last piece.
    """

    def __init__(
        self, entries: Floats, ends: Floats, events: Mask, rates: Floats | None = None, last: Integers | None = None
    ) -> None:
        from scipy.sparse import csc_array

        if rates is None or last is None:
            rates, last = np.ones(len(ends)), np.arange(len(ends))
        self.events, self.exit_rate, first = events, rates[last], np.append(0, last[:-1] + 1)
        self.times, self.time_of_event, self.counts = np.unique(
            ends[last][events], return_inverse=True, return_counts=True
        )
        # Going back in time, a row comes in at its exit, changes rate at each cut, and leaves at its entry.
        falls = rates - np.roll(rates, -1)
        falls[last] = self.exit_rate
        changes, cuts = np.insert(falls, first, -rates[first]), np.insert(ends, first, entries)
        passed = np.searchsorted(self.times, cuts, side="right")
        starts = np.append(first + np.arange(len(events)), len(cuts))
        self._changes = csc_array((changes, passed, starts), shape=(len(self.times) + 1, len(events)))

    def sums(self, values: Floats) -> Floats:
        """At each time, the sum of rate × value over those at risk. The first axis of `values` is the row."""
        return np.cumsum((self._changes @ values)[:0:-1], axis=0)[::-1]

    def totals(self, jumps: Floats) -> Floats:
        """For each row, the sum of rate × jump over its times at risk. The first axis of `jumps` is the time."""
        return self._changes.T @ np.cumsum(np.insert(jumps, 0, 0, axis=0), axis=0)

    def jumps(self, weights: Floats) -> Floats:
        """The jumps of Breslow's cumulative baseline hazard, given each row's relative hazard."""
        return self.counts / self.sums(weights)

    def information_times(self, weights: Floats, directions: Floats) -> Floats:
        """Multiply Breslow's information about the logarithms of the weights by `directions` [row, direction]."""
        weighted, jumps = weights[:, None] * directions, self.jumps(weights)
        shared = self.totals(self.sums(weighted) * (jumps**2 / self.counts)[:, None])
        return weighted * self.totals(jumps)[:, None] - weights[:, None] * shared


def partial_likelihood(risk: RiskSets, design: Floats, ties: Ties = "breslow") -> Likelihood:
    """The likelihood of the log hazard ratios, one for each column of `design` [row, term]."""
    events, when = np.flatnonzero(risk.events), risk.time_of_event
    gone = np.zeros(len(when))  # for each event, the share of those tied with it that has left the risk set
    if ties == "efron":
        order, earlier = np.argsort(when, kind="stable"), np.cumsum(risk.counts) - risk.counts
        gone[order] = (np.arange(len(when)) - earlier[when[order]]) / risk.counts[when[order]]
    centred = np.asfortranarray(design - design.mean(axis=0))

    def at_risk(values: Floats) -> Floats:
        """For each event, the sum of rate × value over its risk set."""
        return risk.sums(values)[when] - gone * np.bincount(when, values[events] * risk.exit_rate[events])[when]

    def likelihood(effects: Floats) -> Point:
        weights = np.exp(centred @ effects)
        own, sums = weights[events] * risk.exit_rate[events], at_risk(weights)
        means = np.array([at_risk(weights * column) for column in centred.T]).reshape(-1, len(sums)) / sums
        expected = weights * risk.totals(np.bincount(when, 1 / sums).astype(float))
        expected[events] -= own * np.bincount(when, gone / sums)[when]
        score = (centred[events] - means.T).sum(axis=0)
        return Point(float(np.log(own / sums).sum()), score, centred.T * expected @ centred - means @ means.T)

    return likelihood
