"""Rates, life tables and standardisation."""

import math

import numpy as np
import pytest
from scipy import stats
from statsmodels.duration.survfunc import SurvfuncRight

from app.pages.evidence.methods.rates import LIFE_TABLE
from engine.evidence import event_rates, life_table, standardise
from engine.messages import InputError

TWO_AGES = {"age": ["young", "old"], "events": [10, 40], "person_years": [1000, 1000]}
INTERVALS = {"start": [60, 62], "end": [62, 67], "events": [10, 30], "person_years": [200, 150]}


def three(figure):
    return [figure.value, figure.lower, figure.upper]


def close(expected):
    return pytest.approx(expected, rel=1e-4)


def test_a_rate_has_garwoods_interval_and_gives_the_stationary_prevalence():
    found = event_rates(events=10, person_years=1000, duration=10, ill=0, healthy=50, per=1)
    assert three(found["rate"]) == close([0.01, 0.0047954, 0.0183904])
    assert three(found["stationary_prevalence"]) == close([1 / 11, 0.047954 / 1.047954, 0.183904 / 1.183904])
    assert three(found["prevalence"]) == close([0, 0, 1 - 0.025 ** (1 / 50)])
    assert not found.ratios
    assert event_rates(events=10, person_years=1000).sentence == (
        "The rate is 10.0 (95% interval 4.80 to 18.4) per 1,000 person-years."
    )


def test_a_ratio_of_rates_is_exact_and_can_go_into_a_scenario():
    found = event_rates(events=41, person_years=28_010, unexposed_events=15, unexposed_person_years=19_017)
    (ratio,) = found.ratios

    def share(x):
        return x * 28_010 / (x * 28_010 + 19_017)

    assert (ratio.measure, ratio.value) == ("hazard", close(41 / 28_010 / (15 / 19_017)))
    tails = stats.binom.sf(40, 56, share(ratio.lower)), stats.binom.cdf(41, 56, share(ratio.upper))
    assert tails == close((0.025, 0.025))
    assert found["hazard_ratio"].p_value == close(2 * stats.binom.sf(40, 56, share(1)))
    swapped = event_rates(events=15, person_years=19_017, unexposed_events=41, unexposed_person_years=28_010)
    assert swapped["hazard_ratio"].p_value == close(found["hazard_ratio"].p_value)


def test_with_many_events_the_difference_has_walds_interval():
    found = event_rates(events=9e6, person_years=1e9, unexposed_events=4e6, unexposed_person_years=2e9)[
        "rate_difference"
    ]
    margin = 1.959964 * math.hypot(3e-3, 1e-3)
    assert [found.value, found.value - found.lower, found.upper - found.value] == pytest.approx(
        [7, margin, margin], 1e-3
    )


@pytest.mark.parametrize(("exposed", "unexposed", "ratio"), [(8, 0, math.inf), (0, 8, 0)])
def test_a_group_without_events_gives_no_ratio_for_a_scenario(exposed, unexposed, ratio):
    found = event_rates(events=exposed, person_years=100, unexposed_events=unexposed, unexposed_person_years=100)
    assert (found["hazard_ratio"].value, found["hazard_ratio"].p_value, found.ratios) == (ratio, close(2 / 256), ())
    assert "One group has no event" in found.warnings[0]


def kaplan_meier(times, events):
    table = {"time": times, "events": events, "censored": [1 - x for x in events]}
    return life_table(method="kaplan_meier", times=table)


def after_each_time(finding):
    return finding.table.query("figure == 'survival_curve'").groupby("at").value.last()


def test_kaplan_meier_by_hand():
    found = kaplan_meier([1, 2, 3, 4, 5], [1, 0, 1, 1, 0])
    assert list(after_each_time(found)[[1, 3, 4]]) == close([0.8, 0.53333, 0.26667])
    assert found["median_time"].value == 4
    assert "only 2" in found.warnings[0]


def test_kaplan_meier_agrees_with_statsmodels_on_tied_and_unsorted_times():
    random = np.random.default_rng(0)
    times, events = [*random.integers(0, 15, 80).tolist(), 20], [*random.integers(0, 2, 80).tolist(), 0]
    found, theirs = kaplan_meier(times, events), SurvfuncRight(times, events)
    assert list(after_each_time(found)[theirs.surv_times]) == pytest.approx(theirs.surv_prob)
    assert found["survival_error"].value == pytest.approx(theirs.surv_prob_se[-1])


def test_freireichs_trial_has_its_published_survival():
    found = life_table(**LIFE_TABLE.example.values)
    assert [*three(found["survival"]), found["survival_error"].value] == pytest.approx(
        [0.4482, 0.1881, 0.6801, 0.1346], abs=5e-5
    )
    assert [found[key].value for key in ("people", "events", "median_time")] == [21, 9, 23]


@pytest.mark.parametrize("event", [0, 1])
def test_a_survival_of_none_or_all_has_no_interval(event):
    found = kaplan_meier([1, 2], [event, event])["survival"]
    assert three(found) == pytest.approx([1 - event, math.nan, math.nan], nan_ok=True)


def test_survival_from_rates_by_hand():
    found = life_table(intervals=INTERVALS)
    assert found["survival"].value == close(math.exp(-1.1))
    assert found["survival_error"].value == close(math.exp(-1.1) * math.sqrt(0.05 * 4 / 200 + 0.2 * 25 / 150))
    assert found["median_time"].value == close(62 + (math.log(2) - 0.1) / 0.2)
    assert "too long for the actuarial" in found.warnings[0]
    rare = life_table(intervals=INTERVALS | {"events": [1, 3]})
    assert (rare["actuarial_survival"].value, rare.warnings) == (close(0.99 * 0.9), ())


def test_direct_and_indirect_standardisation_by_hand():
    found = standardise(TWO_AGES | {"standard": [600, 400], "reference_rate": [0.005, 0.03]}, per=1)
    keys = "standardised_rate", "standardised_rate_error", "expected", "chi_squared", "comparative_ratio"
    assert [found[key].value for key in keys] == close([0.022, 0.0031623, 35, 6.42857, 0.022 / 0.015])
    assert three(found["smr"]) == three(found.ratios[0]) == close([1.42857, 1.06031, 1.88339])
    assert not found.warnings


def test_the_smr_needs_only_the_total():
    found = standardise(TWO_AGES | {"events": ["", ""], "reference_rate": [5, 30]}, total_events=50)
    assert found.sentence.startswith("There were 50 events where reference rates would give 35.0: a ratio of 1.43 (")


def test_a_population_that_is_its_own_standard_keeps_its_rate_and_exact_interval():
    found = standardise(TWO_AGES | {"person_years": [700, 90], "standard": [70, 9]})
    assert three(found["standardised_rate"]) == pytest.approx(three(found["crude_rate"]))


@pytest.mark.parametrize(
    ("columns", "warning"),
    [
        ({"reference_rate": [30, 5]}, "changes with age"),
        ({"reference_rate": [0.005, 0.03]}, "Check the unit"),
        ({"events": [0, 0], "standard": [1, 1]}, "so few events"),
    ],
)
def test_standardisation_warns_of_its_pitfalls(columns, warning):
    (found,) = standardise(TWO_AGES | columns).warnings
    assert warning in found


ONE_RATE = {"events": 3, "person_years": 100}
REFERRED = TWO_AGES | {"reference_rate": [5, 30]}


@pytest.mark.parametrize(
    ("tool", "keywords", "message"),
    [
        (event_rates, ONE_RATE | {"events": -1}, "events: Found -1. Enter a whole number"),
        (event_rates, ONE_RATE | {"person_years": 0}, "person_years: Found 0. Enter a number above 0"),
        (event_rates, ONE_RATE | {"person_years": 1e-300}, "person_years: These are too few"),
        (event_rates, ONE_RATE | {"unexposed_events": 2}, "unexposed_person_years: A rate needs both"),
        (event_rates, ONE_RATE | {"events": 0, "unexposed_events": 0, "unexposed_person_years": 5}, "Neither group"),
        (event_rates, ONE_RATE | {"ill": 2}, "healthy: A prevalence needs both"),
        (event_rates, ONE_RATE | {"ill": 0, "healthy": 0}, "healthy: Found 0"),
        (life_table, {}, "intervals: This method needs this table"),
        (life_table, {"times": INTERVALS}, "times: This method does not use"),
        (life_table, {"intervals": INTERVALS | {"start": [60, 63]}}, "Start each interval where the last one ends"),
        (life_table, {"intervals": INTERVALS | {"end": [62, 62]}}, "must end after it starts"),
        (life_table, {"intervals": INTERVALS | {"person_years": [5, 0]}}, "Enter a number above 0"),
        (life_table, {"intervals": INTERVALS | {"events": [5, -1]}}, "Enter 0 or more"),
        (life_table, {"method": "kaplan_meier", "times": {"time": [1], "events": [0], "censored": [0]}}, "Nobody"),
        (standardise, {"table": TWO_AGES}, "Fill in the standard population, the reference rates, or both"),
        (standardise, {"table": TWO_AGES | {"standard": [0, 0]}}, "are all zero"),
        (standardise, {"table": TWO_AGES | {"standard": [1, ""]}}, "This cell is empty"),
        (standardise, {"table": TWO_AGES | {"standard": [1, 1], "events": []}}, "needs the events of each age"),
        (standardise, {"table": REFERRED | {"person_years": [0, 5]}}, "Enter a number above 0"),
        (standardise, {"table": REFERRED | {"events": [-1, 5]}}, "Enter 0 or more"),
        (standardise, {"table": REFERRED | {"events": []}}, "total_events: Give the events"),
        (standardise, {"table": REFERRED, "total_events": 49}, "add up to 50"),
        (standardise, {"table": REFERRED | {"reference_rate": [1e-300, 5]}}, "Enter a rate per 1,000"),
        (standardise, {"table": REFERRED, "per": 1}, "Enter a rate per person-year"),
    ],
)
def test_bad_input_gets_a_plain_message(tool, keywords, message):
    with pytest.raises(InputError, match=message):
        tool(**keywords)
