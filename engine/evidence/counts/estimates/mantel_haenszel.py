"""One ratio from several strata, and tests of whether they agree. No stratum has an empty margin."""

import math
from collections.abc import Sequence

import numpy as np

from engine.arrays import Floats
from engine.evidence.counts.estimates.table import TwoByTwo, quotient
from engine.evidence.counts.estimates.two_by_two import log_ratio
from engine.evidence.inference import IntervalEstimate, wald_ratio
from engine.evidence.ratio_conversion import RatioKind


def pooled_ratio(tables: Sequence[TwoByTwo], kind: RatioKind) -> IntervalEstimate:
    """The Mantel-Haenszel odds ratio (variance of Robins, Breslow and Greenland) or risk ratio (Greenland, Robins)."""
    from statsmodels.stats.contingency_tables import StratifiedTable

    a, c, b, d = np.transpose(tables)
    people, exposed, unexposed = a + b + c + d, a + c, b + d
    top, bottom = (a * d, b * c) if kind == "odds" else (a * unexposed, b * exposed)
    top, bottom = float((top / people).sum()), float((bottom / people).sum())
    if not (top and bottom):
        return IntervalEstimate(quotient(top, bottom))
    if kind == "odds":
        error = StratifiedTable(np.transpose(tables).reshape(2, 2, -1), shift_zeros=False).logodds_pooled_se
    else:
        error = math.sqrt(((a * d * exposed + b * c * unexposed) / people**2).sum() / (top * bottom))
    return wald_ratio(math.log(top / bottom), error)


def association(tables: Sequence[TwoByTwo]) -> tuple[float, float, float]:
    """The exposed cases to expect with no association, then Mantel and Haenszel's chi-squared, then Cochran's."""
    a, c, b, d = np.transpose(tables)
    people = a + b + c + d
    excess = float(((a * d - b * c) / people).sum())
    spread = (a + b) * (c + d) * (a + c) * (b + d) / people**2
    expected = float(((a + b) * (a + c) / people).sum())
    return expected, excess**2 / (spread / (people - 1)).sum(), excess**2 / (spread / people).sum()


def inverse_variance(tables: Sequence[TwoByTwo], kind: RatioKind) -> tuple[IntervalEstimate, float]:
    """The ratio pooled by inverse variance, and Woolf's chi-squared of homogeneity. No cell may be empty."""
    logs, variances = np.transpose([log_ratio(table, kind) for table in tables])
    mean = np.average(logs, weights=1 / variances)
    return wald_ratio(mean, (1 / variances).sum() ** -0.5), float(((logs - mean) ** 2 / variances).sum())


def breslow_day(tables: Sequence[TwoByTwo], odds_ratio: float, scores: Floats) -> tuple[float, float]:
    """Breslow and Day's chi-squared of homogeneity, then of trend. That of statsmodels fails at a ratio of 1."""
    a, c, b, d = np.transpose(tables)
    fitted = [_fitted(*cells, odds_ratio) for cells in ((a, b, c, d), (d, c, b, a))]
    fitted += [_fitted(*cells, 1 / odds_ratio) for cells in ((b, a, d, c), (c, d, a, b))]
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
