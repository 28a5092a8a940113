"""The standardised mortality ratio: deaths observed over deaths expected, with exact Poisson limits."""

import numpy as np

from engine.arrays import Floats, Integers, Mask
from engine.evidence.inference import IntervalEstimate
from engine.evidence.patients.estimates.follow_up import Patients, Segments, sums_by

_MOST_AGE_BANDS = 6
_FEWEST_YEARS = 50  # of follow-up, for a rate to be shown


def exact_smr(observed: float, expected: float) -> IntervalEstimate:
    from scipy.special import gammainc, gammaincc, gammaincinv

    lower = float(gammaincinv(observed, 0.025)) if observed else 0.0
    upper = float(gammaincinv(observed + 1, 0.975))
    tail = min(gammainc(observed, expected) if observed else 1, gammaincc(observed + 1, expected))
    return IntervalEstimate(observed / expected, lower / expected, upper / expected, min(2 * float(tail), 1.0))


def excess_rate(observed: float, expected: float, years: float) -> IntervalEstimate:
    """The deaths beyond those expected, over `years` of follow-up."""
    return IntervalEstimate(*((ratio - 1) * expected / years for ratio in exact_smr(observed, expected)[:3]))


def deaths_by(stratum: Integers, segments: Segments, died: Mask, count: int = 0) -> tuple[Floats, Floats]:
    """Add up the deaths observed and expected in at least `count` strata, given each segment's stratum."""
    expected = sums_by(stratum, segments.expected, count)
    return sums_by(stratum[segments.last], died, len(expected)), expected


def age_cuts(patients: Patients, segments: Segments) -> list[int]:
    """Choose a few round ages that divide the deaths."""
    ages, died = segments.ages(patients), patients.died
    youngest, oldest = np.quantile(ages[segments.last[died]] if died.any() else ages, [0.03, 0.97])
    width = next(width for width in (5, 10, 20, 40) if oldest - youngest < width * (_MOST_AGE_BANDS - 1))
    return list(range(int(youngest // width + 1) * width, int(oldest) + 1, width))


def rates_by_age(patients: Patients, segments: Segments) -> tuple[Floats, Floats, Floats]:
    """Return the middles of five-year bands of age, and the observed and expected deaths per person-year in each."""
    band = (segments.ages(patients) // 5).astype(np.int64)
    years, (observed, expected) = sums_by(band, segments.length), deaths_by(band, segments, patients.died)
    shown = np.flatnonzero(years >= _FEWEST_YEARS)
    return 5 * shown.astype(np.float64) + 2.5, observed[shown] / years[shown], expected[shown] / years[shown]
