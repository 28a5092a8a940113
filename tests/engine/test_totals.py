"""How ages and sexes are added up."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import engine
from tests.engine.builders import COUNTS, OUTLOOK, ROUNDING, assert_same, france, values, women, write_population

BY_AGE = ("population", "cases", "new_cases", "deaths")


@pytest.fixture(scope="module")
def projection():
    return engine.project(france(policy="halve-hypertension"))


@pytest.mark.parametrize("name", BY_AGE)
def test_single_ages_add_up_to_the_total(projection, name):
    for arm in ("reference", "intervention"):
        for sex in projection.sexes:
            ages, by_age = projection.by_age(name, arm, sex)
            assert ages == range(65, 110)
            assert_allclose(by_age.sum(axis=0), values(projection, name, arm, sex), rtol=ROUNDING)


@pytest.mark.parametrize("name", COUNTS)
def test_counts_of_the_sexes_add_up(projection, name):
    female, male, both = (values(projection, name, "intervention", sex) for sex in ("female", "male", "both"))
    assert_allclose(female + male, both, rtol=ROUNDING)


def test_prevalence_is_cases_over_population(projection):
    for sex in projection.sexes:
        cases, people, found = (values(projection, name, sex=sex) for name in ("cases", "population", "prevalence"))
        assert_allclose(found, cases / people, rtol=ROUNDING)


def test_standardised_prevalence_keeps_the_ages_and_sexes_of_the_first_year(projection):
    sexes = ("female", "male")
    standard = np.concatenate([projection.by_age("population", sex=sex)[1][:, 0] for sex in sexes])
    for arm in ("reference", "intervention"):
        prevalence = np.concatenate([projection.by_age("prevalence", arm, sex)[1] for sex in sexes])
        expected = np.average(prevalence, axis=0, weights=standard)
        assert_allclose(values(projection, "standardised_prevalence", arm), expected, rtol=ROUNDING)


def test_both_sexes_are_weighted_by_the_people_that_an_indicator_is_about(tmp_path):
    # Nobody dies, so the people at 75 are the table's, and the healthy among them fall exponentially.
    size, incidence = {"female": 3000, "male": 1000}, {"female": 0.01, "male": 0.1}
    population = write_population(tmp_path, lambda *_: 0, lambda sex, *_: size[sex], sexes=tuple(size))
    disease = {"entry_age": 60, "closing_age": 90} | {sex: {"incidence": incidence[sex]} for sex in size}
    projection = engine.project(france(ages=[75], population=population, disease=disease))
    healthy = np.array([size[sex] * np.exp(-15 * incidence[sex]) for sex in size])
    later_ill = healthy * -np.expm1(-15 * np.array(list(incidence.values())))

    for name, weights in {"disease_free_years": healthy, "lifetime_risk": healthy, "mean_onset_age": later_ill}.items():
        by_sex = [values(projection, name, sex=sex) for sex in size]
        expected = np.average(by_sex, axis=0, weights=weights)
        assert_allclose(values(projection, name, sex="both"), expected, rtol=1e-6, err_msg=name)


def test_count_ages_narrow_the_counts_and_nothing_else(projection):
    narrow = engine.project(projection.scenario.replace(count_ages=[70, 84]))
    for name in BY_AGE:
        expected = projection.by_age(name, "intervention")[1][5:20]
        assert narrow.by_age(name)[0] == range(70, 85)
        assert_allclose(narrow.by_age(name, "intervention")[1], expected, rtol=ROUNDING)
        assert_allclose(values(narrow, name, "intervention"), expected.sum(axis=0), rtol=ROUNDING)
    assert_same(projection, narrow, indicators=OUTLOOK)


def test_count_ages_wider_than_the_disease_change_nothing(projection):
    assert_same(projection, engine.project(projection.scenario.replace(count_ages=[0, 120])))


def test_nobody_older_than_the_size_table_is_counted(constant_world):
    projection = engine.project(constant_world(disease=women(60, 110)))

    assert_allclose(values(projection, "population"), 40 * 1000, rtol=ROUNDING)
    assert "The population table stops at age 99; nobody older is counted." in projection.notes


def test_going_past_a_table_is_noted_once():
    projection = engine.project(france(years=[2025, 2090]))
    assert sum("the nearest year or age is used" in note for note in projection.notes) == 1


def test_staying_inside_the_tables_needs_no_note():
    assert engine.project(france(disease=women())).notes == ()


def test_a_sex_that_the_tables_lack_is_left_out_with_a_note(constant_world):
    projection = engine.project(constant_world(disease={"preset": "dementia"}, ages=[]))

    assert projection.sexes == ("female",)
    assert "The population tables hold no men, so they are left out." in projection.notes
