"""Hosmer and Lemeshow's comparison of observed with expected cases, by group of fitted risk."""

from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Mask
from engine.evidence.figures import chi_squared
from engine.evidence.finding import Figure
from engine.messages import Message

_GROUPS = 10


class Groups(NamedTuple):
    """From the lowest risk to the highest."""

    observed: Floats
    expected: Floats
    sizes: Floats
    fitted: int = 2  # degrees of freedom that the fit has used

    @property
    def freedom(self) -> int:
        return len(self.sizes) - self.fitted


def risk_groups(risks: Floats, cases: Mask, parameters: int) -> Groups:
    """Tenths, but people of equal risk stay together. Few distinct risks are a group each, as in Pearson's test."""
    logits = np.round(np.log(risks) - np.log1p(-np.minimum(risks, 1 - 1e-15)), 10)
    cuts, fitted = np.unique(logits), parameters
    if len(cuts) > _GROUPS:
        cuts, fitted = np.unique(np.quantile(logits, np.arange(1, _GROUPS + 1) / _GROUPS, method="inverted_cdf")), 2
    groups = np.searchsorted(cuts, logits)
    observed, expected, sizes = (np.bincount(groups, x).astype(float) for x in (cases, risks, np.ones(len(risks))))
    return Groups(observed, expected, sizes, fitted)


def hosmer_lemeshow(groups: Groups) -> Figure:
    observed, expected, sizes, _ = groups
    variances = np.maximum(expected * (1 - expected / sizes), 1e-12)  # a group's risk can round to 1
    statistic = ((observed - expected) ** 2 / variances).sum()
    return chi_squared("hosmer_lemeshow", Message("Hosmer-Lemeshow test"), statistic, groups.freedom)
