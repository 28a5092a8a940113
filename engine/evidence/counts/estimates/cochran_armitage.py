"""Tests of a table of cases and non-cases at ordered levels of exposure."""

import numpy as np

from engine.arrays import Floats


def trend_tests(cases: Floats, non_cases: Floats, scores: Floats) -> tuple[bool, float, float]:
    """Whether the risk rises with the scores, the Cochran-Armitage chi-squared, and Pearson's of any difference."""
    people = cases + non_cases
    ill, well = cases.sum() / people.sum(), non_cases.sum() / people.sum()
    excess, centred = cases * well - non_cases * ill, scores - np.average(scores, weights=people)
    slope = float(centred @ excess)
    return slope > 0, slope**2 / (ill * well * (people @ centred**2)), (excess**2 / people).sum() / (ill * well)


def least_expected(cases: Floats, non_cases: Floats) -> float:
    """The smallest count to expect in a cell if the levels do not differ."""
    people = cases + non_cases
    return float(people.min() * min(cases.sum(), non_cases.sum()) / people.sum())
