"""The drift of incidence, against simulated registers and a regression written out in full."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

from engine.calibration.incidence_trend import incidence_drift
from engine.messages import InputError
from tests.engine.builders import france

BANDS, PERIODS = np.arange(60, 95, 5), np.arange(1992, 2020, 5)
TABLES = {
    "bands by periods": (BANDS, PERIODS),
    "bands by years": (BANDS, np.arange(2000, 2016)),
    "ages by periods": (np.arange(60, 90), PERIODS),
    "ages by years": (np.arange(60, 90), np.arange(2000, 2016)),
    "uneven": (np.array([45, 60, 70, 75, 80, 90]), np.array([1990, 1997, 2001, 2010.5, 2015])),
    "smallest": (BANDS[:3], PERIODS[:3]),
}


def incidence(ages=BANDS, years=PERIODS, change=-0.02):
    return 0.002 * np.exp(0.12 * (ages[:, None] - 60)) * (1 + change) ** (years - 2005.0)


@pytest.mark.parametrize("person_years", [None, 1e4])
@pytest.mark.parametrize(("ages", "years"), TABLES.values(), ids=TABLES)
def test_a_steady_change_is_recovered(ages, years, person_years):
    rates = incidence(ages, years)
    result = incidence_drift(ages, years, rates, person_years and np.full_like(rates, person_years))
    assert result.drift.annual_change == pytest.approx(-0.02, abs=1e-6)
    assert_allclose(result.fitted, rates, rtol=1e-4)


def test_the_drift_is_the_period_slope_plus_the_cohort_slope_of_a_factor_model():
    rates = incidence() * np.random.default_rng(1).lognormal(0, 0.1, (7, 6))
    age, period = np.indices(rates.shape).reshape(2, -1)
    cohort = period - age + 6
    design = np.hstack([np.eye(7)[age], np.eye(6)[period], np.eye(12)[cohort]])
    effects = np.linalg.lstsq(design, np.log(rates).ravel())[0]
    period_slope, cohort_slope = (np.polyfit(5 * axis, np.eye(axis.max() + 1)[axis], 1)[0] for axis in (period, cohort))
    net_drift = np.concatenate([np.zeros(7), period_slope, cohort_slope])
    slopes = net_drift @ effects

    result = incidence_drift(BANDS, PERIODS, rates)
    assert result.drift.annual_change == pytest.approx(np.expm1(slopes), abs=1e-6)
    assert_allclose(result.fitted.ravel(), np.exp(design @ effects), rtol=1e-4)
    variance = ((np.log(rates).ravel() - design @ effects) ** 2).sum() / 20  # (7 − 2)(6 − 2) degrees of freedom
    error = np.sqrt(variance) * np.linalg.norm(net_drift @ np.linalg.pinv(design))
    assert result.drift.upper == pytest.approx(np.expm1(slopes + stats.t.ppf(0.975, 20) * error), abs=1e-6)


@pytest.mark.parametrize("weighted", [True, False])
def test_the_interval_holds_the_truth_95_times_in_100(weighted):
    random, person_years, held = np.random.default_rng(1), 200 / incidence(change=0), 0
    for _ in range(200):
        rates = random.poisson(incidence() * person_years) / person_years
        drift = incidence_drift(BANDS, PERIODS, rates, person_years if weighted else None).drift
        held += drift.lower < -0.02 < drift.upper
    assert abs(held - 190) <= 9  # three binomial standard deviations


def test_scatter_beyond_poisson_widens_the_interval():
    rough = incidence() * np.random.default_rng(1).lognormal(0, 0.1, (7, 6))
    tight, wide = (incidence_drift(BANDS, PERIODS, r, np.full((7, 6), 1e6)).drift for r in (incidence(), rough))
    assert wide.upper - wide.lower > 5 * (tight.upper - tight.lower)


@settings(max_examples=25)
@given(change=st.floats(-0.09, 0.09), unit=st.sampled_from([1, 1e3, 1e5]), seed=st.integers(0, 1000))
def test_an_added_trend_adds_to_the_drift_in_any_unit(change, unit, seed):
    noise = np.random.default_rng(seed).lognormal(0, 0.2, (7, 6))
    flat, moving = (
        incidence_drift(BANDS, PERIODS, r * noise) for r in (incidence(change=0), unit * incidence(change=change))
    )
    assert 1 + moving.drift.annual_change == pytest.approx((1 + flat.drift.annual_change) * (1 + change))


@pytest.mark.parametrize(("person_years", "left_out"), [(None, 7), (np.full((7, 6), 1e5), 6)])
def test_zeros_do_not_break_the_fit(person_years, left_out):
    rates = incidence()
    rates[0] = rates[1, -1] = 0  # a whole band, and all that is seen of the next youngest cohort
    result = incidence_drift(BANDS, PERIODS, rates, person_years)
    assert result.drift.annual_change == pytest.approx(-0.02, abs=1e-4)
    assert result.notes[-1] == f"Rates of zero left out of the fit: {left_out}."


def test_a_scenario_takes_the_trend():
    result = incidence_drift(BANDS, PERIODS, incidence())
    trend = france(trend=result.trend).trend
    assert (trend.kind, trend.annual_change, trend.reference) == ("period", pytest.approx(-0.02), 2004)
    assert result.notes[0].startswith("Incidence changed by -2.00% a year (95% interval -2.00% to -2.00%).")
    assert result.notes[1].startswith("Without person-years, all rates weigh the same")


def test_a_drift_that_no_scenario_allows_is_reported_but_not_offered():
    result = incidence_drift(BANDS, PERIODS, incidence(change=0.15))
    assert (result.drift.annual_change, result.trend) == (pytest.approx(0.15), None)
    assert result.notes[-1].startswith("This change is faster than a scenario's trend allows.")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((BANDS, PERIODS[:2], incidence()[:, :2]), "at least 3 age bands and 3 periods, and has 7 and 2"),
        ((BANDS, PERIODS, np.zeros((7, 6))), "and has 0 and 0"),
        ((BANDS[:3], PERIODS[:3], 1 - np.eye(3)), "Too few cells have cases"),
        ((BANDS[::-1], PERIODS, incidence()), "^ages: Give these as numbers in rising order"),
        ((BANDS, np.arange(6), incidence()), "^years: Found 0. Enter a number from 1750 to 2300"),
        ((BANDS, PERIODS, incidence().T), "^rates: Give a row for each of the 7 ages and a column for each of the 6"),
        ((BANDS, PERIODS, incidence(), -np.ones((7, 6))), "^person_years: Found -1 in row 1, column 1"),
        ((BANDS, PERIODS, np.full((7, 6), np.nan)), "^rates: Found nan in row 1, column 1"),
        ((BANDS, PERIODS, 1e5 * incidence(), np.ones((7, 6))), "^rates: .* divide a rate per 100,000 by 100,000"),
    ],
)
def test_unfit_tables_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        incidence_drift(*arguments)
