"""One ratio from several strata, and whether they agree. No stratum has an empty margin."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from engine.arrays import Floats
from engine.evidence.counts.measures import log_ratio, quotient
from engine.evidence.counts.table import Table
from engine.evidence.figures import wald
from engine.evidence.finding import Figure
from engine.evidence.ratio_conversion import RatioKind

if TYPE_CHECKING:
    from statsmodels.stats.contingency_tables import StratifiedTable


def mantel_haenszel(tables: Sequence[Table], measure: RatioKind, key: str, label: str, group: str = "") -> Figure:
    """With the variance of Robins, Breslow and Greenland for odds, and of Greenland and Robins for risks."""
    a, c, b, d = np.transpose(tables)
    people, exposed, unexposed = a + b + c + d, a + c, b + d
    top, bottom = (a * d, b * c) if measure == "odds" else (a * unexposed, b * exposed)
    top, bottom = float((top / people).sum()), float((bottom / people).sum())
    if not (top and bottom):
        return Figure(key, label, quotient(top, bottom), kind="ratio", group=group)
    if measure == "odds":
        error = _stratified(tables).logodds_pooled_se
    else:
        error = math.sqrt(((a * d * exposed + b * c * unexposed) / people**2).sum() / (top * bottom))
    return wald(key, label, math.log(top / bottom), error, group=group)


def association(tables: Sequence[Table]) -> tuple[float, float, float]:
    """The exposed cases to expect with no association, then Mantel and Haenszel's chi-squared, then Cochran's."""
    a, c, b, d = np.transpose(tables)
    people = a + b + c + d
    excess = float(((a * d - b * c) / people).sum())
    spread = (a + b) * (c + d) * (a + c) * (b + d) / people**2
    expected = float(((a + b) * (a + c) / people).sum())
    return expected, excess**2 / (spread / (people - 1)).sum(), excess**2 / (spread / people).sum()


def inverse_variance(tables: Sequence[Table], measure: RatioKind) -> tuple[float, float, float]:
    """The pooled logarithm, its standard error, and the chi-squared of homogeneity. No cell may be empty."""
    logs, variances = np.transpose([log_ratio(table, measure) for table in tables])
    mean = np.average(logs, weights=1 / variances)
    return float(mean), float((1 / variances).sum() ** -0.5), float(((logs - mean) ** 2 / variances).sum())


def breslow_day(tables: Sequence[Table], odds_ratio: float, scores: Floats) -> tuple[float, float]:
    """The chi-squared of homogeneity, and that of a trend. The first is in statsmodels, but fails there at 1."""
    a, c, b, d = np.transpose(tables)
    fitted = [
        _fitted(*cells, ratio)
        for cells, ratio in (
            ((a, b, c, d), odds_ratio),
            ((d, c, b, a), odds_ratio),
            ((b, a, d, c), 1 / odds_ratio),
            ((c, d, a, b), 1 / odds_ratio),
        )
    ]
    variances, excess = 1 / np.reciprocal(fitted).sum(axis=0), a - fitted[0]
    centred = scores - np.average(scores, weights=variances)  # the excesses do not quite add up to 0 at this ratio
    return float((excess**2 / variances).sum()), float((centred @ excess) ** 2 / (variances @ centred**2))


def _fitted(a: Floats, b: Floats, c: Floats, d: Floats, odds_ratio: float) -> Floats:
    """The first cell of the table with the same margins and that odds ratio, in forms that lose no digits."""
    row, column, gap = a + b, a + c, d - a
    middle = gap + odds_ratio * (row + column)
    root = np.sqrt((odds_ratio * (b - c)) ** 2 + gap**2 + 2 * odds_ratio * (row * (c + d) + column * (b + d)))
    fitted = 2 * odds_ratio * row * column / (np.abs(middle) + root)
    return np.divide(root - middle, 2 * (1 - odds_ratio), out=fitted, where=middle < 0)


def _stratified(tables: Sequence[Table]) -> "StratifiedTable":
    from statsmodels.stats.contingency_tables import StratifiedTable

    return StratifiedTable(np.transpose(tables).reshape(2, 2, -1), shift_zeros=False)
