"""Hosmer and Lemeshow's comparison of observed with expected cases, by group of fitted risk."""

from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Mask
from engine.evidence.inference import IntervalEstimate, chi_squared_test

_GROUPS = 10


class RiskGroups(NamedTuple):
    """The cases and people in each group, from the lowest fitted risk to the highest."""

    observed: Floats
    expected: Floats
    sizes: Floats
    fitted: int = 2  # degrees of freedom that the fit has used

    @property
    def freedom(self) -> int:
        return len(self.sizes) - self.fitted

    @property
    def test(self) -> IntervalEstimate:
        variances = np.maximum(self.expected * (1 - self.expected / self.sizes), 1e-12)  # a risk can round to 1
        return chi_squared_test(((self.observed - self.expected) ** 2 / variances).sum(), self.freedom)


def risk_groups(risks: Floats, cases: Mask, parameters: int) -> RiskGroups:
    """Group by tenths, keeping equal risks together. Few distinct risks are a group each, as in Pearson's test."""
    logits = np.round(np.log(risks) - np.log1p(-np.minimum(risks, 1 - 1e-15)), 10)
    cuts, fitted = np.unique(logits), parameters
    if len(cuts) > _GROUPS:
        cuts, fitted = np.unique(np.quantile(logits, np.arange(1, _GROUPS + 1) / _GROUPS, method="inverted_cdf")), 2
    groups = np.searchsorted(cuts, logits)
    observed, expected, sizes = (np.bincount(groups, x).astype(float) for x in (cases, risks, np.ones(len(risks))))
    return RiskGroups(observed, expected, sizes, fitted)
