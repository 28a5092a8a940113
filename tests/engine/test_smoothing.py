"""Each model of death rates against surfaces simulated from it, and against tables that try to break it."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from engine.demography.smoothing import age_period_cohort, makeham
from engine.demography.smoothing.age_period_cohort import fit_age_period_cohort
from engine.demography.smoothing.lee_carter import fit_lee_carter
from engine.demography.smoothing.prepare import prepare
from engine.messages import InputError
from engine.tables.surface import Surface
from tests.engine.surfaces import falling, observed, prepared, surface

FORECASTERS = ("lee-carter", "age-period-cohort")
SMOOTHERS = ("gompertz-makeham", *FORECASTERS)
OLD = slice(60, 95)
SENSITIVITY = np.linspace(3, 1, 100) / 200
WALK = np.random.default_rng(1).normal(-1.5, 1, 60).cumsum()
INDEX = WALK - WALK.mean()
LEE_CARTER = surface(lambda ages, _: falling(ages, 2000) * np.exp(np.outer(SENSITIVITY, INDEX)))


def makeham_by_cohort(ages, years):
    birth = years - ages - 1920
    return 5e-4 * 0.995**birth + 0.06 * 0.99**birth * np.exp((0.1 + 5e-5 * birth) * (ages + 0.5 - 80))


def with_waves(ages, years):
    return falling(ages, years) * np.exp(0.05 * np.cos(years) + 0.1 * np.cos((years - ages) / 12))


def error(found, true):
    return np.sqrt(np.mean((found / true - 1) ** 2))


def test_gompertz_makeham_recovers_each_cohort_and_carries_it_to_109():
    smoothed = prepared(surface(makeham_by_cohort), smoothing="gompertz-makeham")[0].mortality
    true = surface(makeham_by_cohort, ages=range(110))
    assert_allclose(smoothed.values[:100], true.values[:100], rtol=0.02)
    assert_allclose(smoothed.values[100:, 30:], true.values[100:, 30:], rtol=0.02)  # cohorts seen at 20 ages or more
    assert_allclose(smoothed.values, true.values, rtol=0.15)  # some were born too early to be seen at all


def test_gompertz_makeham_leaves_other_ages_as_they_are():
    table = observed(surface(falling, ages=range(113)), births=20_000)
    smoothed = prepared(table, smoothing="gompertz-makeham")[0].mortality
    assert_array_equal(smoothed.values[:40], table.values[:40])
    assert_array_equal(smoothed.values[110:], table.values[110:])


def test_gompertz_makeham_does_not_take_an_open_group_for_a_single_age():
    table = surface(lambda ages, years: falling(ages, years) * np.where(ages == 85, 2, 1), ages=range(86))
    smoothed = prepared(table, smoothing="gompertz-makeham")[0].mortality
    assert_allclose(smoothed.values[85, 5:], table.values[85, 5:] / 2, rtol=0.02)


def test_lee_carter_recovers_its_parameters():
    model = fit_lee_carter(LEE_CARTER, 1960)
    assert_allclose(model.sensitivity, SENSITIVITY)
    assert_allclose(model.index, INDEX)
    assert_allclose(np.exp(model.level), falling(np.arange(100), 2000))


def test_lee_carter_keeps_its_constraints_and_finds_the_index_through_noise():
    model = fit_lee_carter(observed(LEE_CARTER, births=400_000), 1960)
    assert (model.sensitivity.sum(), model.index.sum()) == pytest.approx((1, 0), abs=1e-9)
    assert_allclose(model.index, INDEX, atol=0.03 * INDEX.max())


def test_lee_carter_extends_by_the_mean_step_of_the_years_fitted():
    extended = prepared(LEE_CARTER, extension="lee-carter", until=2050, fit_from=1990)[0].mortality
    step = (INDEX[-1] - INDEX[30]) / 29
    assert_allclose(extended.values[:, -1], LEE_CARTER.values[:, -1] * np.exp(SENSITIVITY * step * 31))


def test_age_period_cohort_recovers_a_surface():
    true = surface(with_waves)
    smoothed = prepared(true, smoothing="age-period-cohort")[0].mortality
    assert_allclose(smoothed.values, true.values, rtol=0.01)


def test_age_period_cohort_finds_the_drift_through_noise():
    drift = fit_age_period_cohort(observed(surface(falling), births=50_000), 1960).drift
    assert drift.lower < -0.015 < drift.upper < drift.lower + 0.001


def test_a_cohort_keeps_its_advantage_in_the_extension():
    def lucky(ages, years):
        return falling(ages, years) * (1 - 0.2 * np.exp(-(((years - ages - 1945) / 10) ** 2)))

    extended = prepared(surface(lucky), extension="age-period-cohort", until=2035)[0].mortality
    ages = np.arange(60, 100)
    ratio = extended.at(ages, np.array(2035)) / lucky(ages, 2035)
    assert np.ptp(ratio) < 0.03  # the advantage itself is 0.2


@pytest.mark.parametrize(
    ("method", "true"),
    [
        ("gompertz-makeham", surface(makeham_by_cohort)),
        ("lee-carter", LEE_CARTER),
        ("age-period-cohort", surface(with_waves)),
    ],
)
def test_smoothing_removes_most_of_the_noise(method, true):
    noisy = observed(true, births=10_000)
    smoothed = prepared(noisy, smoothing=method)[0].mortality
    assert error(smoothed.values[OLD], true.values[OLD]) < error(noisy.values[OLD], true.values[OLD]) / 2


@pytest.mark.parametrize("method", FORECASTERS)
def test_a_steady_fall_goes_on(method):
    nation, notes = prepared(surface(falling), extension=method, until=2070)
    assert_allclose(nation.mortality.values, surface(falling, years=range(1960, 2071)).values, rtol=1e-3)
    assert notes[0].startswith("Death rates were extended from 2019 to 2070 by ")
    assert notes[0].endswith("fitted from 1960 on. Its drift is -1.50% a year (95% interval -1.50% to -1.50%).")


@pytest.mark.parametrize("method", FORECASTERS)
def test_rates_that_never_changed_stay_as_they_are(method):
    table = surface(lambda ages, _: falling(ages, 2000))
    extended = prepared(table, extension=method, until=2070)[0].mortality
    assert_allclose(extended.values[:, -1], table.values[:, 0], rtol=1e-3)


@pytest.mark.parametrize("extension", FORECASTERS)
@pytest.mark.parametrize("smoothing", ["none", *SMOOTHERS])
def test_there_is_no_jump_at_the_join(smoothing, extension):
    table = surface(lambda ages, years: falling(ages, years) * np.where(years > 2016, 1 + ages / 1000, 1))
    rates = prepared(table, smoothing=smoothing, extension=extension, until=2030)[0].mortality.values
    steps = np.diff(np.log(rates[:, 59:]))
    join, later = steps[:, 0], steps[:, 1:]
    assert later.min() - 1e-3 < join.min() <= join.max() < later.max() + 1e-3


@pytest.mark.parametrize("method", FORECASTERS)
def test_years_before_the_first_fitted_are_neither_used_nor_changed(method):
    table = surface(lambda ages, years: falling(ages, years) * np.where(years < 1980, 2, 1))
    nation, notes = prepared(table, smoothing=method, fit_from=1980)
    assert_allclose(nation.mortality.values, table.values, rtol=1e-3)
    assert "to 99, from 1980 to 2019, were smoothed by" in notes[0]
    assert notes[0].endswith("They moved by 0.0% on average.")


def test_a_zero_in_the_last_year_is_not_extended():
    table = surface(lambda ages, years: falling(ages, years) * ((ages != 98) | (years != 2019)))
    nation, notes = prepared(table, extension="lee-carter", until=2030)
    assert nation.mortality.values[98, -1] == pytest.approx(falling(98, 2030), rel=0.25)
    assert notes[1].endswith("starts from the mean of the last 5 years. Ages concerned: 1.")


@pytest.mark.parametrize("method", FORECASTERS)
def test_ages_that_nobody_reaches_do_not_become_immortal(method):
    table = surface(lambda ages, years: falling(ages, years) * (ages <= 102), ages=range(111))
    nation, notes = prepared(table, smoothing=method)
    assert_allclose(nation.mortality.values[110], table.values[102], rtol=0.02)
    assert notes[1] == "Above age 102 deaths are too few to fit, so that age's rate is used."


@settings(max_examples=40)
@given(
    smoothing=st.sampled_from(["none", *SMOOTHERS]),
    extension=st.sampled_from(FORECASTERS),
    births=st.sampled_from([300, 3_000, 300_000]),
    ages=st.builds(range, st.integers(0, 65), st.integers(90, 111)),
    years=st.builds(range, st.integers(1970, 2010), st.just(2020)),
    seed=st.integers(0, 1000),
)
def test_noisy_tables_end_in_usable_ones(smoothing, extension, births, ages, years, seed):
    table = observed(surface(falling, ages, years), births, seed)
    nation, _ = prepared(table, smoothing=smoothing, extension=extension, until=2030)
    rates, people = nation.mortality, nation.size
    assert (rates.first_age, rates.first_year, rates.last_year, people.last_year) == (ages[0], years[0], 2030, 2030)
    assert ((rates.values[:, len(years) :] > 0) & (rates.values[:, len(years) :] <= 10)).all()
    assert (np.isfinite(people.values) & (people.values >= 0)).all()


def test_with_no_choice_nothing_changes():
    nation, notes = prepared(LEE_CARTER)
    assert (nation.mortality, notes) == (LEE_CARTER, [])


def test_a_table_is_never_shortened():
    nation, notes = prepared(LEE_CARTER, extension="lee-carter", until=2010)
    assert nation.mortality is LEE_CARTER
    assert notes == ["The death rates already reach 2019, so they were not extended."]


def test_notes_name_the_sex_only_where_the_sexes_differ():
    size = Surface(0, 2019, np.ones((100, 1)))
    mortality = {"female": surface(falling), "male": LEE_CARTER}
    notes = prepare(mortality, dict.fromkeys(mortality, size), extension="lee-carter", until=2030).notes
    assert [note.split()[0] for note in notes] == ["Women:", "Men:", "The"]


@pytest.mark.parametrize("method", SMOOTHERS)
@pytest.mark.parametrize(
    ("table", "message"),
    [
        (surface(falling, years=range(2016, 2020)), "at least 5 years, and has 4 from 2016 on. Fit from an earlier"),
        (surface(falling, ages=range(80, 85)), "at least 10 single ages, and has [45] from age 80 on. Give a table"),
        (surface(lambda ages, years: 0.01 * (years != 1999)), "or over dies in 1999. Correct that year's death rates"),
        (surface(lambda ages, years: 0.01 * ((ages + years) % 2)), "Too many death rates are zero for a fit: 50%"),
        (surface(lambda ages, _: 0.01 * (ages < 80)), "Too many death rates are zero .* of a larger population"),
        (surface(lambda ages, _: np.where(ages == 7, np.nan, 0.01)), "^mortality: Women: Found nan at age 7 in 1960"),
        (surface(lambda ages, years: 1000 * falling(ages, years)), "Check them and their unit"),
    ],
)
def test_unfit_tables_are_refused(method, table, message):
    with pytest.raises(InputError, match=message):
        prepared(table, smoothing=method)


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        ({"smoothing": "lee carter"}, "^smoothing: 'lee carter' is not known. Did you mean 'lee-carter'"),
        ({"extension": "gompertz-makeham", "until": 2050}, "^extension: 'gompertz-makeham' is not known"),
        ({"extension": "lee-carter"}, "^until: Give the year"),
        ({"until": 20500}, "^until: Found 20500. Enter 2300 or an earlier year"),
        ({"smoothing": "lee-carter", "fit_from": 2030}, "has 0 from 2030 on"),
    ],
)
def test_wrong_choices_are_refused(choices, message):
    with pytest.raises(InputError, match=message):
        prepared(LEE_CARTER, **choices)


def test_tables_of_different_sexes_are_refused():
    with pytest.raises(InputError, match="no sex in common"):
        prepare({"female": LEE_CARTER}, {"male": LEE_CARTER})


def test_a_trend_that_runs_away_is_refused():
    table = surface(lambda _, years: 0.01 * 1.05 ** (years - 2019.0))
    with pytest.raises(InputError, match="above 10 per person-year in 2161"):  # 0.01 · 1.05^142 = 10.2
        prepared(table, extension="lee-carter", until=2300)


@pytest.mark.parametrize(
    ("method", "module"), [("gompertz-makeham", makeham), ("age-period-cohort", age_period_cohort)]
)
def test_a_fit_that_has_not_settled_is_refused(monkeypatch, method, module):
    monkeypatch.setattr(module, "_MOST_STEPS", 1)
    with pytest.raises(InputError, match="could not be fitted"):
        prepared(LEE_CARTER, smoothing=method)
