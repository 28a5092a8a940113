"""Coefficients with their uncertainty. Each kind gives [value, lower, upper] for contrasts [contrast, column]."""

from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.cohorts.regression.effects import Faithfulness
from engine.cohorts.regression.indicators import Link
from engine.stats.normal import Z_95


class Sandwich(NamedTuple):
    coefficients: Floats
    covariance: Floats

    def intervals(self, contrasts: Floats) -> Floats:
        variances = ((contrasts @ self.covariance) * contrasts).sum(axis=1).clip(min=0)
        margins = Z_95 * np.sqrt(variances)
        return contrasts @ self.coefficients + np.outer([0, -1, 1], margins)


class Drawn(NamedTuple):
    coefficients: Floats
    draws: Floats  # draw, column

    def intervals(self, contrasts: Floats) -> Floats:
        values = np.vstack([self.coefficients, self.draws]) @ contrasts.T
        return np.vstack([values[0], np.quantile(values, [0.025, 0.975], axis=0)])


class Regressed(NamedTuple):
    """One indicator's regression."""

    link: Link
    estimates: Sandwich | Drawn
    predictions: Floats  # for each person or profile
    faithfulness: Faithfulness | None = None
