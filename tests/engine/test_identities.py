"""Things that must hold whatever the rates."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import engine
from engine.projection.model import demography_of
from tests.engine.builders import (
    COUNT_TOLERANCE,
    COUNTS,
    FACTOR,
    OTHER_FACTOR,
    OUTLOOK,
    ROUNDING,
    YEARS_TOLERANCE,
    assert_same,
    france,
    values,
    warnings_of,
    women,
)
from tests.oracles.inputs import cell

BY_DURATION = {"at": [0, 10], "values": [0.02, 0.12]}
DISEASES = {
    "ratio": women(mortality_ratio=3),
    "added": women(added_mortality=0.05),
    "duration": women(duration_mortality=BY_DURATION),
    "hybrid": women(mortality_ratio=1.5, added_mortality=0.01, duration_mortality=BY_DURATION),
}
every_disease = pytest.mark.parametrize("disease", DISEASES.values(), ids=DISEASES)
AT_ENTRY = {"country": "France", "anchor": "entry"}
BOTH_ARMS = ("reference", "intervention")


def national_hazards(scenario, cohort, first_age):
    """Women's death rate in each half year of a cohort's life."""
    mortality = demography_of(scenario)["female"].mortality
    ages = np.arange(first_age, scenario.disease.closing_age, 0.5)
    return np.array([cell(mortality, int(age), int(cohort + 0.5 + age)) for age in ages])


@every_disease
def test_reference_survival_is_national_survival(disease):
    scenario = france(years=[2026, 2060], population=AT_ENTRY, disease=disease, factors=[FACTOR])
    projection, hazards = engine.project(scenario), national_hazards(scenario, 1960, 65)
    survival = np.exp(-np.cumsum(hazards / 2))[::2]  # on each 1 January
    alive = projection.by_age("population")[1].diagonal()

    assert not warnings_of(projection)
    assert_allclose(alive / alive[0], survival / survival[0], rtol=COUNT_TOLERANCE)


@every_disease
def test_life_expectancy_is_that_of_the_national_cohort_table(disease):
    scenario = france(ages=[75], disease=disease, factors=[FACTOR])
    hazards = national_hazards(scenario, 2025 - 75, 75)
    survival = np.exp(-np.cumsum(np.append(0, hazards / 2)))
    expected = (-np.diff(survival) / hazards).sum()
    assert values(engine.project(scenario), "life_expectancy")[0] == pytest.approx(expected, abs=YEARS_TOLERANCE)


def test_the_reference_population_is_the_official_one():
    scenario = france(policy="halve-hypertension")
    projection = engine.project(scenario)
    for sex, nation in demography_of(scenario).items():
        ages, found = projection.by_age("population", sex=sex)
        official = [[cell(nation.size, age, year) for year in projection.years] for age in ages]
        assert_allclose(found, official, rtol=ROUNDING)


def test_a_trend_leaves_survival_alone_but_an_intervention_does_not():
    plain = france(population=AT_ENTRY, interventions=[{"year": 2025, "incidence": 0.5}])
    falling = plain.replace(trend={"annual_change": -0.05, "reference": 2025, "start": 2025})
    plain, falling = engine.project(plain), engine.project(falling)

    assert_same(plain, falling, indicators=["population", "deaths"], rtol=COUNT_TOLERANCE)
    assert values(falling, "cases")[-1] < 0.8 * values(plain, "cases")[-1]
    assert values(plain, "population", "intervention")[-1] > 1.01 * values(plain, "population")[-1]


@every_disease
def test_factors_without_an_intervention_change_no_count(disease):
    plain = engine.project(france(disease=disease))
    mixed = engine.project(france(disease=disease, factors=[FACTOR, OTHER_FACTOR]))
    assert_same(plain, mixed, indicators=[*COUNTS, "disease_free_years", "lifetime_risk"], rtol=COUNT_TOLERANCE)


NO_EFFECT = {
    "nobody removed": {"factor": "smoking", "remove": 0},
    "multipliers of 1": {"incidence": 1, "healthy_mortality": 1, "ill_mortality": 1},
    "multipliers of 1 on a ramp": {"incidence": 1, "ramp_years": 7, "coverage": 0.5},
    "the ratios that the factor had": {"factor": "smoking", "incidence": 2, "ill_mortality": 1.5},
    "a factor with ratios of 1 removed": {"factor": "harmless", "remove": 1},
    "no coverage": {"incidence": 0.1, "coverage": 0},
    "the other sex": {"incidence": 0.1, "sexes": ["male"]},
    "after everybody's death": {"incidence": 0.1, "year": 2200},
    "over before anybody's entry": {"incidence": 0.1, "year": 1900, "until": 1910},
}


@pytest.mark.parametrize("measure", NO_EFFECT.values(), ids=NO_EFFECT)
@pytest.mark.parametrize("disease", ["ratio", "hybrid"])
def test_a_measure_without_effect_changes_nothing(disease, measure):
    factors = [FACTOR, {"name": "harmless", "prevalence": 0.3}]
    scenario = france(disease=DISEASES[disease], factors=factors, interventions=[{"year": 2027} | measure])
    projection = engine.project(scenario)
    assert_same(projection, projection, BOTH_ARMS)


@every_disease
@pytest.mark.parametrize("ages", [[65, 65], None], ids=["entrants", "everybody"])
def test_removing_a_factor_equals_setting_its_ratios_to_1(disease, ages):
    def project(**change):
        measure = {"factor": "smoking", "year": 2020, "ages": ages} | change
        return engine.project(france(disease=disease, factors=[FACTOR], interventions=[measure]))

    removed, harmless = project(remove=1), project(incidence=1, healthy_mortality=1, ill_mortality=1)
    assert_same(removed, harmless, ("intervention", "intervention"))
    assert (values(removed, "disease_free_years", "difference") > 0.5).all()


def test_an_intervention_leaves_the_reference_arm_and_the_past_alone():
    plain = france(factors=[FACTOR])
    measure = {"factor": "smoking", "year": 2030, "remove": 0.5, "ramp_years": 3, "incidence": 1.2}
    treated = engine.project(plain.replace(interventions=[measure]))
    change = values(treated, "cases", "difference") / values(treated, "cases")

    assert_same(engine.project(plain), treated)
    assert_allclose(change[:6], 0, atol=ROUNDING)  # to 1 January 2030
    assert (abs(change[6:]) > 1e-4).all()


@pytest.mark.parametrize("arm", BOTH_ARMS)
def test_the_ill_stock_balances_its_flows(constant_world, arm):
    # The ill die at a known rate, so their deaths follow from their person-years. Next to none reach 120.
    measure = {"year": 2028, "incidence": 0.3}
    rates = {"incidence": {"at": [60, 90], "values": [0.01, 0.1]}, "mortality_ratio": 0, "added_mortality": 0.9}
    disease = women(60, 120, "general", **rates)
    trend = {"annual_change": 0.05, "reference": 2025, "start": 2025, "end": 2030}
    projection = engine.project(constant_world(anchor="entry", disease=disease, trend=trend, interventions=[measure]))
    cases, onsets, years = (values(projection, name, arm) for name in ("cases", "new_cases", "person_years_ill"))

    assert abs(np.diff(cases) / cases[1:]).max() > 10 * COUNT_TOLERANCE
    assert_allclose(cases[1:], (cases + onsets - 0.9 * years)[:-1], rtol=COUNT_TOLERANCE)


def test_the_ill_stock_balances_its_flows_exactly_when_only_the_ill_die(constant_world):
    measure = {"year": 1900, "healthy_mortality": 0, "incidence": 10}
    disease = women(60, 120, "general", incidence=0.05, mortality_ratio=0, added_mortality=0.6)
    trend = {"annual_change": 0.05, "reference": 2025, "start": 2025}
    projection = engine.project(constant_world(anchor="entry", disease=disease, trend=trend, interventions=[measure]))
    cases, onsets, deaths = (values(projection, name, "intervention") for name in ("cases", "new_cases", "deaths"))
    assert_allclose(cases[1:], (cases + onsets - deaths)[:-1], rtol=ROUNDING)


def test_the_parts_of_life_expectancy_add_up():
    projection = engine.project(france(ages=[80], policy="halve-hypertension"))
    for arm in projection.arms:
        free, ill, whole = (values(projection, name, arm) for name in OUTLOOK[:3])
        assert_allclose(free + ill, whole, rtol=ROUNDING)


def test_a_year_has_the_same_figures_whatever_else_is_asked():
    wide = engine.project(france(policy="halve-hypertension"))
    narrow = engine.project(france(policy="halve-hypertension", years=[2033, 2033], ages=[75]))
    for name in COUNTS + OUTLOOK:
        age = 75 if name in OUTLOOK else None
        expected = values(wide, name, "intervention", age=age)[8]
        assert_allclose(values(narrow, name, "intervention"), expected, rtol=ROUNDING, err_msg=name)
