"""The intervals and p-values that every family of tools shares."""

import math

import pytest
from scipy import stats

from engine.evidence.inference import IntervalEstimate, chi_squared_test, wald_ratio


def test_a_wald_ratio_agrees_with_scipys_lognormal_law():
    limits = stats.lognorm(0.3, scale=2).interval(0.95)

    assert wald_ratio(math.log(2), 0.3) == pytest.approx((2, *limits, 2 * stats.norm.sf(math.log(2) / 0.3)))


def test_a_ratio_that_overflows_or_has_no_error_gets_no_interval():
    assert wald_ratio(800, 0) == pytest.approx((math.inf, math.nan, math.nan, math.nan), nan_ok=True)


def test_a_chi_squared_test_agrees_with_its_closed_form_and_takes_no_negative_statistic():
    assert chi_squared_test(3, 2).p_value == pytest.approx(math.exp(-1.5))
    assert chi_squared_test(-1e-12)[::3] == (0, 1)


def test_a_difference_agrees_with_newcombes_example():
    """56 of 70 against 48 of 80, from their Wilson intervals (Newcombe, 1998, table II)."""
    difference = IntervalEstimate(0.8, 0.69183, 0.87695).minus(IntervalEstimate(0.6, 0.49045, 0.70038))

    assert difference[:3] == pytest.approx((0.2, 0.0524, 0.3339), abs=5e-5)


def test_mapping_passes_over_a_missing_limit_and_drops_the_test():
    assert IntervalEstimate(4.5, upper=9.5, p_value=0.5).mapped(math.floor) == pytest.approx(
        (4, math.nan, 9, math.nan), nan_ok=True
    )
