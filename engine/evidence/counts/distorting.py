"""Ratios of tables whose cells have been mixed or weighted.

The cells of all strata are one vector: by stratum, then exposure, then disease. A bias is a matrix that acts on it.
"""

import math

import numpy as np

from engine.arrays import Floats
from engine.evidence.counts.measures import quotient
from engine.evidence.ratio_conversion import RatioKind

_ROUNDING = 1e-12  # of the terms that make up a cell


def errors(sensitivity: float, specificity: float) -> Floats:
    """Observed, true. Present comes before absent."""
    return np.array([[sensitivity, 1 - specificity], [1 - sensitivity, specificity]])


def transformed(cells: Floats, matrix: Floats) -> Floats:
    """A cell that is zero but for rounding is zero."""
    result = matrix @ cells
    return np.where(np.abs(result) > _ROUNDING * (np.abs(matrix) @ cells), result, 0)


def pooled(cells: Floats, matrix: Floats, measure: RatioKind, weights: Floats) -> tuple[float, float]:
    """Mantel and Haenszel's ratio of the tables `weights @ matrix @ cells`, and the standard error of its logarithm.

    The error is the delta method's, with the matrix known and `cells` as counted. It is Woolf's, or Katz's, for one
    table as it stands, and is not a number if a cell is empty.
    """
    a, c, b, d = (weights @ transformed(cells, matrix)).reshape(-1, 4).T
    people, none = a + b + c + d, np.zeros_like(a)
    if measure == "odds":
        products, slopes = (a * d, b * c), ([d, none, none, a], [none, b, c, none])
    else:
        products, slopes = (a * (b + d), b * (a + c)), ([b + d, none, a, a], [b, b, a + c, none])
    top, bottom = (float((x / people).sum()) for x in products)
    if not all((x / people).sum() for x in (a * d, b * c)):
        return quotient(top, bottom), math.nan
    of_top, of_bottom = ((np.array(slope) - x / people) / people for x, slope in zip(products, slopes, strict=True))
    gradient = (of_top / top - of_bottom / bottom).T.ravel() @ weights @ matrix
    return top / bottom, math.sqrt(gradient**2 @ cells)
