"""Coefficients with their uncertainty. Each kind gives [value, lower, upper] for contrasts [contrast, column]."""

from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats

_TAIL = 0.025


class Sandwich(NamedTuple):
    coefficients: Floats
    covariance: Floats

    def intervals(self, contrasts: Floats) -> Floats:
        variances = ((contrasts @ self.covariance) * contrasts).sum(axis=1).clip(min=0)
        margins = NormalDist().inv_cdf(1 - _TAIL) * np.sqrt(variances)
        return contrasts @ self.coefficients + np.outer([0, -1, 1], margins)


class Drawn(NamedTuple):
    coefficients: Floats
    draws: Floats  # draw, column

    def intervals(self, contrasts: Floats) -> Floats:
        values = np.vstack([self.coefficients, self.draws]) @ contrasts.T
        return np.vstack([values[0], np.quantile(values, [_TAIL, 1 - _TAIL], axis=0)])


Estimates = Sandwich | Drawn
