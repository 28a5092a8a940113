"""The variance of a log ratio in studies that match on a binary confounder, adjust for it, or ignore it."""

from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Floats


@dataclass(frozen=True, eq=False)
class Population:
    """The people to be studied. A table's rows have the confounder, then lack it. Its first column is the exposed."""

    shares: Floats  # of a cohort, or of controls
    ratio: float
    confounder_ratio: float
    baseline_risk: float | None  # none in a case-control study

    @property
    def effects(self) -> Floats:
        return np.outer([self.confounder_ratio, 1], [self.ratio, 1])

    @property
    def cases(self) -> Floats:
        cases = self.shares * self.effects
        return cases / cases.sum() if self.baseline_risk is None else cases * self.baseline_risk

    @property
    def highest_risk(self) -> float:
        return float(self.effects.max()) * (self.baseline_risk or 0)

    @property
    def crude_ratio(self) -> float:
        exposed, unexposed = self.cases.sum(axis=0) / self.shares.sum(axis=0)
        return float(exposed / unexposed)

    def crude_variance(self) -> float:
        return self._variance(self.cases.sum(axis=0, keepdims=True), self.shares.sum(axis=0, keepdims=True))

    def adjusted_variance(self) -> float:
        return self._variance(self.cases, self.shares)

    def matched_variance(self) -> float:
        if self.baseline_risk is None:
            return self._variance(self.cases, self.shares * (self.cases.sum(axis=1) / self.shares.sum(axis=1))[:, None])
        totals = self.shares.sum(axis=0)
        return replace(self, shares=np.outer(self.shares[:, 0] / totals[0], totals)).adjusted_variance()

    def relative_size(self) -> float:
        """The size of a matched study over that of an unmatched one that is as precise."""
        return self.matched_variance() / self.adjusted_variance()

    def _variance(self, cases: Floats, shares: Floats) -> float:
        """The variance of the pooled log ratio, times the number of people (in a case-control study, of cases)."""
        cells = 1 / cases + (1 if self.baseline_risk is None else -1) / shares
        return float(1 / (1 / cells.sum(axis=1)).sum())
