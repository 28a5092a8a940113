"""Constant rates against their closed forms."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import engine
from tests.engine import constant
from tests.engine.builders import COUNT_TOLERANCE, ECONOMICS, ROUNDING, tolerance, values
from tests.engine.constant import CLOSING, ENTRY, ON_1_JANUARY, SIZE

SPAN = CLOSING - ENTRY
PER_ENTRANT = SIZE / constant.alive(0.5)  # a cohort is first counted half a year after entry


@pytest.mark.parametrize("age", [60, 75, 89])
def test_expectancies_risk_and_onset_age(constant_world, age):
    projection, left = engine.project(constant_world(ages=[age])), CLOSING - age
    of_healthy = constant.healthy_years(left) + constant.ill_years(left)
    of_ill = constant.years_lived(constant.ILL_MORTALITY, left)
    prevalence = constant.ill(age - ENTRY) / constant.alive(age - ENTRY)
    expected = {
        "disease_free_years": constant.healthy_years(left),
        "years_with_disease": constant.ill_years(left),
        "life_expectancy_healthy": of_healthy,
        "life_expectancy_ill": of_ill if age > ENTRY else np.nan,
        "life_expectancy": (1 - prevalence) * of_healthy + prevalence * of_ill,
        "lifetime_risk": constant.risk(left),
        "mean_onset_age": age + constant.time_to_onset(left),
    }
    for name, value in expected.items():
        assert_allclose(values(projection, name), value, **tolerance(name), err_msg=name)


def test_prevalence_by_age_and_overall(constant_world):
    projection = engine.project(constant_world())
    expected = constant.ill(ON_1_JANUARY) / constant.alive(ON_1_JANUARY)

    assert_allclose(projection.by_age("prevalence")[1][:, 0], expected, rtol=COUNT_TOLERANCE)
    assert_allclose(values(projection, "cases"), SIZE * expected.sum(), rtol=COUNT_TOLERANCE)
    assert_allclose(values(projection, "prevalence"), expected.mean(), rtol=COUNT_TOLERANCE)


def test_a_population_anchored_at_entry_is_stationary(constant_world):
    projection = engine.project(constant_world(anchor="entry"))
    per_entrant = {
        "population": constant.alive(ON_1_JANUARY).sum(),
        "cases": constant.ill(ON_1_JANUARY).sum(),
        "new_cases": constant.risk(SPAN),
        "deaths": 1 - constant.alive(SPAN),
        "person_years_healthy": constant.healthy_years(SPAN),
        "person_years_ill": constant.ill_years(SPAN),
    }
    for name, value in per_entrant.items():
        assert_allclose(values(projection, name), PER_ENTRANT * value, rtol=COUNT_TOLERANCE, err_msg=name)


def test_flows_fall_at_the_completed_age_of_the_event(constant_world):
    projection, birthdays = engine.project(constant_world(anchor="entry")), np.arange(SPAN + 1)
    for name, by_then in {"new_cases": constant.risk(birthdays), "deaths": -constant.alive(birthdays)}.items():
        assert_allclose(projection.by_age(name)[1][:, 0], PER_ENTRANT * np.diff(by_then), rtol=COUNT_TOLERANCE)


def test_a_flat_duration_mortality_is_a_constant_rate(constant_world):
    rates = {"mortality_ratio": 0, "duration_mortality": constant.ILL_MORTALITY}
    projection = engine.project(constant_world(rates=rates))
    found = values(projection, "years_with_disease")
    assert_allclose(found, constant.ill_years(SPAN), **tolerance("years_with_disease"))


def test_coverage_mixes_two_closed_forms(constant_world):
    projection = engine.project(constant_world(interventions=[{"year": 2000, "incidence": 0.2, "coverage": 0.3}]))
    expected = 0.3 * constant.risk(SPAN, 0.2 * constant.INCIDENCE) + 0.7 * constant.risk(SPAN)
    assert_allclose(values(projection, "lifetime_risk", "intervention"), expected, **tolerance("lifetime_risk"))


class TestEconomics:
    """A measure that has reached every entrant for longer than a life, so that both arms are stationary."""

    COST, KEPT = 4000, 0.5

    @pytest.fixture
    def projection(self, constant_world):
        measure = {"year": 1950, "incidence": self.KEPT, "cost": self.COST}
        return engine.project(constant_world(anchor="entry", interventions=[measure], economics=ECONOMICS))

    def yearly(self, arm):
        incidence, cost = constant.INCIDENCE * self.KEPT, self.COST
        if arm == "reference":
            incidence, cost = constant.INCIDENCE, 0
        healthy, ill = constant.healthy_years(SPAN, incidence), constant.ill_years(SPAN, incidence)
        return {
            "care_cost": PER_ENTRANT * 20_000 * ill,
            "programme_cost": PER_ENTRANT * cost,
            "total_cost": PER_ENTRANT * (20_000 * ill + cost),
            "qalys": PER_ENTRANT * (0.9 * healthy + 0.5 * ill),
        }

    @pytest.mark.parametrize("arm", ["reference", "intervention"])
    def test_yearly_amounts_stand_and_running_totals_are_an_annuity(self, projection, arm):
        annuity = (1 - 1.03 ** -np.arange(1.0, 12)) / (1 - 1 / 1.03)
        for name, amount in self.yearly(arm).items():
            assert_allclose(values(projection, name, arm), amount, rtol=COUNT_TOLERANCE, err_msg=name)
            assert_allclose(values(projection, f"cumulative_{name}", arm), amount * annuity, rtol=COUNT_TOLERANCE)

    def test_cost_per_qaly(self, projection):
        before, after = self.yearly("reference"), self.yearly("intervention")
        expected = (after["total_cost"] - before["total_cost"]) / (after["qalys"] - before["qalys"])

        assert expected < 0  # this measure saves money
        assert_allclose(values(projection, "cost_per_qaly", "difference"), expected, rtol=2 * COUNT_TOLERANCE)

    def test_cost_per_qaly_has_no_value_where_qalys_are_lost(self, constant_world):
        harm = {"year": 2025, "incidence": 2, "cost": 10}
        projection = engine.project(constant_world(interventions=[harm], economics=ECONOMICS))
        assert np.isnan(values(projection, "cost_per_qaly", "difference")).all()


class TestPeopleReached:
    """A measure that changes no rate, so that the population stays stationary."""

    LIVING = PER_ENTRANT * constant.alive(ON_1_JANUARY).sum()

    @pytest.fixture
    def reached(self, constant_world):
        def by_year(factors=(), **measure):
            measure = {"year": 2027, "cost": 7} | measure
            scenario = constant_world(anchor="entry", factors=factors, interventions=[measure], economics=ECONOMICS)
            projection = engine.project(scenario)
            people = values(projection, "people_reached", "intervention")
            assert_allclose(values(projection, "programme_cost", "intervention"), 7 * people, rtol=ROUNDING)
            assert not values(projection, "people_reached").any()
            return people

        return by_year

    def test_everybody_at_the_start_then_entrants_until_the_end(self, reached):
        expected = np.array([0, 0, self.LIVING + PER_ENTRANT, PER_ENTRANT, PER_ENTRANT, 0, 0, 0, 0, 0, 0])
        assert_allclose(reached(until=2029, coverage=0.6), 0.6 * expected, rtol=COUNT_TOLERANCE)

    def test_only_the_exposed_count_for_a_factor(self, reached):
        found = reached([{"name": "harmless", "prevalence": 0.25}], factor="harmless", remove=0.5)
        assert_allclose(found, 0.25 * reached(), rtol=ROUNDING)

    def test_an_age_band_counts_people_as_they_enter_it(self, reached):
        assert_allclose(reached(ages=[70, 79])[3:], PER_ENTRANT * constant.alive(10), rtol=COUNT_TOLERANCE)

    def test_a_ramp_reaches_the_living_steadily_and_entrants_at_its_level(self, reached):
        person_years = PER_ENTRANT * (constant.healthy_years(SPAN) + constant.ill_years(SPAN))
        during = (person_years + PER_ENTRANT * (np.arange(4) + 0.5)) / 4
        expected = np.array([0, 0, *during, *[PER_ENTRANT] * 5])
        assert_allclose(reached(ramp_years=4, coverage=0.8), 0.8 * expected, rtol=COUNT_TOLERANCE)

    def test_a_ramp_reaches_nobody_after_its_last_year(self, reached):
        assert not reached(ramp_years=4, until=2028)[4:].any()
