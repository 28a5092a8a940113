"""Direct and indirect standardisation of rates by age. Exposure is person-years, in the unit of the rates."""

import math

from engine.arrays import Floats
from engine.evidence.inference import IntervalEstimate, chi_squared_test


def direct_rate(events: Floats, exposure: Floats, weights: Floats) -> tuple[IntervalEstimate, float]:
    """The directly standardised rate with the gamma interval of Fay and Feuer (1997), and its standard error."""
    from scipy.special import gammaincinv

    def quantile(mean: float, variance: float, level: float) -> float:
        return float(variance / mean * gammaincinv(mean**2 / variance, level)) if variance else 0.0

    each = weights / exposure  # what one event adds
    rate, variance = float(each @ events), float(each**2 @ events)
    upper = quantile(rate + each.max(), variance + each.max() ** 2, 0.975)
    return IntervalEstimate(rate, quantile(rate, variance, 0.025), upper), math.sqrt(variance)


def applied(rates: Floats, population: Floats) -> float:
    """Apply rates by age to a population. Exposure gives the events expected, and weights a standardised rate."""
    return float(population @ rates)


def smr_test(observed: float, expected: float) -> IntervalEstimate:
    """The chi-squared test of a standardised mortality ratio against 1."""
    return chi_squared_test((observed - expected) ** 2 / expected)


def smr_homogeneity(events: Floats, exposure: Floats, reference: Floats) -> IntervalEstimate:
    """Test that one ratio holds at all ages, by likelihood, which one event with next to none expected cannot sway."""
    from scipy.special import kl_div

    expected = exposure * reference
    return chi_squared_test(2 * kl_div(events, expected * events.sum() / expected.sum()).sum(), len(events) - 1)
