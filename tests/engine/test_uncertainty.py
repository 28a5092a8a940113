"""Intervals: repeatable, paired, and equal to closed forms where one value is uncertain."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from pandas.testing import assert_frame_equal
from scipy import stats

import engine
from engine.kernel import solver
from tests.engine import constant
from tests.engine.builders import ECONOMICS, FACTOR, RISK_TOLERANCE, ROUNDING, france, women

DRAWS = 4000
TAILS = np.array([0.025, 0.975])
Z = stats.norm.ppf(0.975)
UNSURE_INCIDENCE = {"incidence": {"at": [60], "values": [constant.INCIDENCE], "log_sd": 0.3}}


def four_standard_errors(share):
    return 4 * np.sqrt(share * (1 - share) / DRAWS)


def assert_percentiles(series, distribution, outcome):
    """The bounds are a rising `outcome` at the distribution's tails, within the error of a sample percentile."""
    least, most = (outcome(distribution.ppf(TAILS + sign * four_standard_errors(TAILS))) for sign in (-1, 1))
    found = np.array([series.lower[0], series.upper[0]])
    assert (least - RISK_TOLERANCE <= found).all()
    assert (found <= most + RISK_TOLERANCE).all()


@pytest.fixture
def drawn(constant_world):
    return lambda **keys: engine.project(constant_world(years=[2030, 2030], ages=[60], **keys), DRAWS, seed=1)


@pytest.fixture(scope="module")
def uncertain():
    return france(years=[2028, 2030], policy="halve-hypertension", economics=ECONOMICS)


def test_a_seed_repeats_whatever_the_number_of_threads(uncertain):
    one, two = (engine.project(uncertain, 300, seed=5, threads=threads).table for threads in (1, 2))
    assert one["lower"].notna().any()
    assert_frame_equal(one, two, check_exact=True)


def test_another_seed_moves_the_bounds_but_not_the_values(uncertain):
    first, second = (engine.project(uncertain, 50, seed).series("cases", "difference") for seed in (1, 2))

    assert (first.lower != second.lower).all()
    assert_array_equal(first.value, second.value)
    assert_array_equal(first.value, engine.project(uncertain).series("cases", "difference").value)


def test_a_note_says_what_the_intervals_leave_out(uncertain):
    (note,) = (note for note in engine.project(uncertain, 10, seed=7).notes if "draws" in note)
    assert "10 draws (seed 7)" in note
    assert "National demography" in note


def test_with_nothing_uncertain_every_bound_is_the_value():
    measure = {"factor": "smoking", "year": 2027, "remove": 0.5, "ramp_years": 2, "cost": 10}
    disease = women(closing_age=90, duration_mortality=0.05)
    scenario = france(years=[2028, 2030], disease=disease, factors=[FACTOR], interventions=[measure])
    table = engine.project(scenario.replace(economics=ECONOMICS), 3).table.dropna(subset="lower")

    assert {"cases", "lifetime_risk", "cost_per_qaly"} <= set(table["indicator"])
    for bound in ("lower", "upper"):
        assert_allclose(table[bound], table["value"], rtol=1e-6)  # differences lose digits


def test_a_ratio_is_log_normal(drawn):
    projection = drawn(interventions=[{"year": 2000, "incidence": {"value": 0.5, "interval": [0.25, 1]}}])
    series = projection.series("lifetime_risk", "intervention")
    ratio = stats.lognorm(np.log(2) / Z, scale=0.5)
    assert_percentiles(series, ratio, lambda ratio: constant.risk(30, ratio * constant.INCIDENCE))


def test_a_share_is_beta(drawn):
    # So near zero that a normal distribution would give a lower bound far from this one.
    coverage = {"value": 0.1, "interval": [0.01, 0.3]}
    series = drawn(interventions=[{"year": 2000, "incidence": 4, "coverage": coverage}]).series(
        "lifetime_risk", "difference"
    )
    count = 0.1 * 0.9 / (0.29 / (2 * Z)) ** 2 - 1
    added = constant.risk(30, 4 * constant.INCIDENCE) - constant.risk(30)
    assert_percentiles(series, stats.beta(0.1 * count, 0.9 * count), lambda share: share * added)


def test_log_sd_scales_a_whole_curve(drawn):
    series = drawn(rates=UNSURE_INCIDENCE).series("lifetime_risk")
    assert_percentiles(series, stats.lognorm(0.3, scale=constant.INCIDENCE), lambda rate: constant.risk(30, rate))


def test_both_arms_get_the_same_draw(drawn):
    projection = drawn(rates=UNSURE_INCIDENCE, interventions=[{"year": 2000, "incidence": 1}])
    level, difference = (projection.series("lifetime_risk", arm) for arm in ("reference", "difference"))

    assert level.upper - level.lower > 0.2
    assert_allclose([difference.lower, difference.upper], 0, atol=ROUNDING)


def test_the_interval_of_a_difference_comes_from_the_differences(drawn):
    # Preventing every onset takes away exactly the reference's risk.
    projection = drawn(rates=UNSURE_INCIDENCE, interventions=[{"year": 2000, "incidence": 0}])
    level, difference = (projection.series("lifetime_risk", arm) for arm in ("reference", "difference"))
    assert_allclose([difference.lower, difference.upper], [-level.upper, -level.lower], rtol=ROUNDING)


def test_the_chance_of_fewer_cases_is_that_of_a_ratio_below_1(drawn):
    projection = drawn(interventions=[{"year": 2000, "incidence": {"value": 0.8, "interval": [0.4, 1.6]}}])
    expected = stats.lognorm(np.log(2) / Z, scale=0.8).cdf(1)
    found = projection.series("chance_fewer_cases", "difference").value
    assert_allclose(found, expected, atol=four_standard_errors(expected))


@pytest.mark.parametrize(
    "measure",
    [
        {"factor": "hypertension", "remove": 0},
        {"factor": "hypertension", "remove": 0.5, "year": 2040},
        {"incidence": 1, "coverage": 0.3},
    ],
    ids=["nobody removed", "not begun", "a multiplier of 1"],
)
def test_a_measure_without_effect_has_no_chance_of_fewer_cases(measure):
    scenario = france(
        years=[2028, 2030], factors=[{"preset": "hypertension"}], interventions=[{"year": 2027} | measure]
    )
    assert_array_equal(engine.project(scenario, 100).series("chance_fewer_cases", "difference").value, 0)


class TestLimits:
    @pytest.fixture(autouse=True)
    def nothing_is_solved(self, monkeypatch):
        monkeypatch.setattr(solver, "_solve", lambda *_: pytest.fail("The solver ran before the refusal."))

    @pytest.mark.parametrize("draws", [-1, 10**9, 2.5, True, "100"])
    def test_impossible_draws(self, uncertain, draws):
        with pytest.raises(engine.InputError, match=rf"draws: Found {draws!r}\. Enter a whole number from 0 to \d+"):
            engine.project(uncertain, draws)

    @pytest.mark.parametrize("seed", [-1, 2**64, 0.5, None])
    def test_impossible_seeds(self, uncertain, seed):
        with pytest.raises(engine.InputError, match=rf"seed: Found {seed!r}\. Enter a whole number from 0"):
            engine.project(uncertain, 10, seed)

    def test_too_many_draws_for_a_large_scenario(self):
        scenario = france(years=[1960, 2100], factors=[FACTOR | {"name": name} for name in "abcdef"])
        with pytest.raises(engine.InputError, match=r"draws: Found 10000, but a scenario of this size allows \d+"):
            engine.project(scenario, 10_000)

    def test_too_many_overlapping_measures(self):
        measures = [{"year": 2025 + index, "incidence": 0.9, "coverage": 0.5} for index in range(40)]
        with pytest.raises(engine.InputError, match=r"(?i)use fewer|too many"):
            engine.project(france(interventions=measures))
