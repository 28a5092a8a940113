"""Exact intervals for a rate, a proportion, and the ratio of two rates."""

import math

from engine.evidence.inference import IntervalEstimate


def poisson(events: float, exposure: float) -> IntervalEstimate:
    """Events over person-years, or over those expected, with Garwood's exact interval."""
    from statsmodels.stats.rates import confint_poisson

    return IntervalEstimate(float(events / exposure), *map(float, confint_poisson(events, exposure, method="exact-c")))


def binomial(count: float, total: float) -> IntervalEstimate:
    """A proportion with Clopper and Pearson's exact interval."""
    from statsmodels.stats.proportion import proportion_confint

    return IntervalEstimate(count / total, *map(float, proportion_confint(count, total, method="beta")))


def rate_ratio(first: int, second: int, exposure_ratio: float) -> IntervalEstimate:
    """The ratio of two rates, from their events and the ratio of their person-years.

    Given their total, the events are shared between the groups as a binomial count."""
    from scipy.special import betainc

    ratio = binomial(first, first + second).mapped(lambda x: x / (1 - x) / exposure_ratio if x < 1 else math.inf)
    above = betainc(first, second + 1, exposure_ratio / (1 + exposure_ratio)) if first else 1
    below = betainc(second, first + 1, 1 / (1 + exposure_ratio)) if second else 1
    return ratio._replace(p_value=float(min(1, 2 * above, 2 * below)))


def stationary_prevalence(events: float, person_years: float, duration: float) -> IntervalEstimate:
    """The prevalence whose odds are the rate times the mean duration."""
    return poisson(events, person_years / duration).mapped(lambda odds: odds / (1 + odds))
