"""Quantitative bias analysis: misclassification, selection bias and unmeasured confounding.

The cells of all strata are one vector: by stratum, then exposure, then disease. A bias is a matrix that acts on it.
"""

import math
from collections.abc import Sequence

import numpy as np

from engine.arrays import Floats
from engine.evidence.counts.estimates.table import quotient
from engine.evidence.inference import IntervalEstimate, wald_ratio
from engine.evidence.ratio_conversion import RatioKind

_ROUNDING = 1e-12  # of the terms that make up a cell


def confounding_ratio(ratios: Floats, among_exposed: Floats, among_unexposed: Floats) -> float:
    """The crude ratio over the adjusted one, from a confounder's ratio and shares at each of its levels."""
    return float(ratios @ among_exposed / (ratios @ among_unexposed))


def classification(sensitivity: float, specificity: float) -> Floats:
    """The chance of each recorded state (rows) given each true one (columns). Present comes before absent."""
    return np.array([[sensitivity, 1 - specificity], [1 - sensitivity, specificity]])


def misclassification_matrix(classifications: Sequence[Floats], is_correcting: bool) -> Floats:
    """The matrix that applies or undoes independent errors on the stratum, the exposure and the disease."""
    stratum, exposure, disease = (np.linalg.inv(x) if is_correcting else x for x in classifications)
    return np.kron(stratum, np.kron(exposure, disease)).astype(float)


def selection_matrix(selected: Floats, is_correcting: bool) -> Floats:
    """The matrix that applies or undoes the selection of these shares of the four cells."""
    return np.diag(1 / selected if is_correcting else selected)


def transformed(cells: Floats, matrix: Floats) -> Floats:
    """Apply a matrix to the cells. One that is zero but for rounding becomes zero."""
    result = matrix @ cells
    return np.where(np.abs(result) > _ROUNDING * (np.abs(matrix) @ cells), result, 0)


def transformed_ratio(
    cells: Floats, matrix: Floats, kind: RatioKind, weights: Floats, has_interval: bool
) -> IntervalEstimate:
    """The Mantel-Haenszel ratio of the tables `weights @ matrix @ cells`.

    The interval is the delta method's, with the matrix known and `cells` as counted. It is Woolf's, or Katz's, for one
    table as it stands. There is none if a cell is empty.
    """
    a, c, b, d = (weights @ transformed(cells, matrix)).reshape(-1, 4).T
    people, none = a + b + c + d, np.zeros_like(a)
    if kind == "odds":
        products, slopes = (a * d, b * c), ([d, none, none, a], [none, b, c, none])
    else:
        products, slopes = (a * (b + d), b * (a + c)), ([b + d, none, a, a], [b, b, a + c, none])
    top, bottom = (float((x / people).sum()) for x in products)
    if not (has_interval and all((x / people).sum() for x in (a * d, b * c))):
        return IntervalEstimate(quotient(top, bottom))
    of_top, of_bottom = ((np.array(slope) - x / people) / people for x, slope in zip(products, slopes, strict=True))
    gradient = (of_top / top - of_bottom / bottom).T.ravel() @ weights @ matrix
    return wald_ratio(math.log(top / bottom), math.sqrt(gradient**2 @ cells))
