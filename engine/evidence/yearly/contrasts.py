"""One measure's ratios for several causes, set against each other."""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.evidence.figures import chi_squared, wald
from engine.evidence.finding import Figure
from engine.messages import Message
from engine.stats.newton import wald_statistic


class Effects(NamedTuple):
    causes: Sequence[str]
    logs: Floats
    covariance: Floats

    @property
    def errors(self) -> Floats:
        return np.sqrt(np.diag(self.covariance))

    def ratios(self) -> tuple[Figure, ...]:
        estimates = zip(self.causes, self.logs, self.errors, strict=True)
        return tuple(wald("odds_ratio", name, log, error, group=name) for name, log, error in estimates)

    def contrasts(self) -> tuple[Figure, ...]:
        """Each cause over each of those before it."""
        figures, unit = [], np.eye(len(self.causes))
        for under, over in combinations(range(len(self.causes)), 2):
            weights = unit[over] - unit[under]
            name = Message("{over} / {under}", over=self.causes[over], under=self.causes[under])
            error = np.sqrt(weights @ self.covariance @ weights)
            figures.append(wald("contrast", name, weights @ self.logs, error, group=name))
        return tuple(figures)

    def equality(self) -> Figure:
        steps = np.diff(np.eye(len(self.causes)), axis=0)
        statistic = wald_statistic(steps @ self.logs, steps @ self.covariance @ steps.T)
        return chi_squared("equal_effects", Message("Test of equal ratios"), statistic, len(steps))
