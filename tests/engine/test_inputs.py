"""Two ways of saying the same thing give the same projection."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import engine
from tests.engine import constant
from tests.engine.builders import (
    COUNT_TOLERANCE,
    FACTOR,
    OTHER_FACTOR,
    ROUNDING,
    assert_same,
    france,
    tolerance,
    values,
    women,
)

POLICY_ARM = ("intervention", "intervention")
REMOVE = {"factor": "smoking", "year": 2027, "remove": 0.5}


def project(**keys):
    return engine.project(france(**{"factors": [FACTOR], "interventions": [REMOVE]} | keys))


def joint(smoking, diabetes, both):
    shares = {("smoking",): smoking, ("diabetes",): diabetes, ("diabetes", "smoking"): both}
    return [{"factors": names, "share": share} for names, share in shares.items()]


def test_joint_prevalences_that_are_products_equal_independence():
    independent = project(factors=[FACTOR, OTHER_FACTOR])
    listed = project(factors=[FACTOR, OTHER_FACTOR], joint_prevalence=joint(0.34, 0.09, 0.06))

    assert_same(independent, listed, POLICY_ARM)
    assert listed.notes == independent.notes


def test_two_factors_that_always_go_together_are_one():
    ratios = {name: FACTOR[name] * OTHER_FACTOR[name] for name in ("incidence", "healthy_mortality", "ill_mortality")}
    one = project(factors=[FACTOR | ratios], interventions=[REMOVE | {"remove": 1}])
    two = project(
        factors=[FACTOR, OTHER_FACTOR],
        joint_prevalence=joint(0, 0, 0.4),
        interventions=[REMOVE | {"remove": 1, "factor": name} for name in ("smoking", "diabetes")],
    )

    assert_same(one, two, POLICY_ARM)
    assert "The joint prevalences replace the prevalence given for 'diabetes'." in two.notes


def test_the_order_of_factors_does_not_matter():
    assert_same(project(factors=[FACTOR, OTHER_FACTOR]), project(factors=[OTHER_FACTOR, FACTOR]), POLICY_ARM)


def test_two_removals_compound():
    assert_same(project(interventions=[REMOVE] * 2), project(interventions=[REMOVE | {"remove": 0.75}]), POLICY_ARM)


def test_the_coverage_of_a_removal_scales_it():
    covered = project(interventions=[REMOVE | {"coverage": 0.4}])
    assert_same(covered, project(interventions=[REMOVE | {"remove": 0.2}]), POLICY_ARM)


def test_of_two_ratios_set_at_the_same_instant_the_later_in_the_file_wins():
    first, second = ({"factor": "smoking", "year": 2027, "incidence": ratio} for ratio in (1.8, 1.1))
    assert_same(project(interventions=[first, second]), project(interventions=[second]), POLICY_ARM)


def test_a_delay_on_an_exponential_curve_is_a_multiplier():
    disease = women(incidence={"at": [40, 100], "values": [1e-4, 1e-4 * 2**10]})  # doubles every six years
    delayed = project(disease=disease, interventions=[{"year": 2027, "delay_onset_years": 6}])
    assert_same(delayed, project(disease=disease, interventions=[{"year": 2027, "incidence": 0.5}]), POLICY_ARM)


def test_a_delay_past_the_first_point_keeps_its_incidence(constant_world):
    rates = {"incidence": {"at": [60, 90], "values": [0.01, 0.2]}}
    projection = engine.project(constant_world(rates=rates, interventions=[{"year": 2000, "delay_onset_years": 40}]))
    found = values(projection, "lifetime_risk", "intervention")
    assert_allclose(found, constant.risk(30, 0.01), **tolerance("lifetime_risk"))


def test_values_by_sex_go_to_that_sex():
    own = {"female": {"prevalence": 0.1, "incidence": 3}, "male": {"prevalence": 0.6, "incidence": 1.2}}
    by_sex = {key: {sex: own[sex][key] for sex in own} for key in own["female"]}
    together = project(factors=[FACTOR | by_sex])
    for sex, factor in own.items():
        assert_same(together, project(factors=[FACTOR | factor]), POLICY_ARM, sex=sex)


@pytest.mark.parametrize(("cohort", "prevalence"), [(1950, 0.8), (1960, 0.4), (1965, 0.2)])
def test_prevalence_by_birth_year_goes_to_that_cohort(cohort, prevalence):
    def gained(prevalence):
        projection = project(factors=[FACTOR | {"prevalence": prevalence}])
        return values(projection, "disease_free_years", "difference", "female", 75)[cohort + 75 - 2025]

    curve = {"at": [1955, 1965], "values": [0.8, 0.2]}
    assert gained(curve) == pytest.approx(gained(prevalence), rel=ROUNDING)


class TestTrend:
    @pytest.mark.parametrize("kind", ["period", "cohort"])
    def test_a_curve_of_multipliers_equals_its_annual_change(self, kind):
        steady = {"kind": kind, "annual_change": -0.01, "reference": 1950, "start": 1950, "end": 2030}
        curve = {"kind": kind, "multipliers": {"at": [1950, 2030], "values": [1, 0.99**80]}}
        assert_same(project(trend=steady), project(trend=curve), POLICY_ARM)

    def test_the_reference_year_is_clipped_like_any_other(self):
        trend = {"annual_change": -0.02, "start": 2020}
        assert_same(project(trend=trend | {"reference": 1990}), project(trend=trend | {"reference": 2020}))

    def test_a_cohort_keeps_its_multiplier_for_life(self, constant_world):
        projection = engine.project(constant_world(trend={"kind": "cohort", "annual_change": 0.05, "reference": 1970}))
        incidence = constant.INCIDENCE * 1.05 ** (np.array(projection.years) - 60 - 1970)
        found = values(projection, "lifetime_risk")
        assert_allclose(found, constant.risk(30, incidence), **tolerance("lifetime_risk"))

    def test_a_period_trend_steps_on_1_january(self, constant_world):
        projection = engine.project(constant_world(trend={"annual_change": 0.05, "reference": 2030}))
        found = values(projection, "new_cases") / values(projection, "person_years_healthy")
        assert_allclose(found, constant.INCIDENCE * 1.05 ** np.arange(-5, 6), rtol=COUNT_TOLERANCE)


class TestMortalityChange:
    @pytest.fixture
    def projection(self, constant_world):
        scenario = constant_world(rates={"mortality_ratio": 1})
        change = {"mortality_change": {"annual_change": -0.05, "start": 2028}}
        return engine.project(scenario.replace(population=dict(scenario.population) | change))

    @staticmethod
    def rate(years):
        return constant.MORTALITY * 0.95 ** (np.asarray(years) - 2028).clip(min=0)

    def test_death_rates_drift_after_the_start(self, projection):
        years_lived = values(projection, "person_years_healthy") + values(projection, "person_years_ill")
        assert_allclose(values(projection, "deaths") / years_lived, self.rate(projection.years), rtol=COUNT_TOLERANCE)

    def test_those_who_are_spared_join_the_official_population(self, projection):
        spared = np.cumsum(np.append(0, constant.MORTALITY - self.rate(projection.years[:-1])))
        assert_allclose(values(projection, "population", age=85), constant.SIZE * np.exp(spared), rtol=ROUNDING)

    def test_the_drift_goes_on_past_the_end_of_the_table(self, projection):
        hazards = self.rate(np.arange(2035.5, 2065.5, 0.5).astype(int))
        expected = (-np.diff(np.exp(-np.cumsum(np.append(0, hazards / 2)))) / hazards).sum()
        assert_allclose(values(projection, "life_expectancy")[-1], expected, **tolerance("life_expectancy"))
