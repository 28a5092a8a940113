"""A population carried forward, against closed forms."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from engine.demography.national import Nation
from engine.demography.smoothing.cohort_survival import carry_forward, first_assumed_year
from engine.messages import InputError
from tests.engine.surfaces import falling, prepared, surface

SIZE = surface(lambda ages, years: 1000.0 + ages + years, ages=range(101), years=range(2015, 2021))
LAST_COUNT = SIZE.values[:, -1]


def carried(rate, until, size=SIZE):
    return carry_forward(Nation(surface(rate, range(111), range(2000, 2100)), size), until)


def test_a_constant_rate_thins_each_cohort_exponentially():
    size = carried(lambda *_: 0.02, 2030)
    assert_array_equal(size.values[:, :6], SIZE.values)
    assert_allclose(size.values[10:100, -1], LAST_COUNT[:90] * np.exp(-0.2))
    assert size.values[100, -1] == pytest.approx(LAST_COUNT[90:].sum() * np.exp(-0.2))


def test_a_cohort_spends_half_of_each_year_at_each_of_two_ages():
    size = carried(lambda ages, years: 0.4 * (ages == 70) * (years == 2020), 2021)
    assert_allclose(size.values[69:73, -1] / LAST_COUNT[68:72], np.exp([0, -0.2, -0.2, 0]))


def test_a_stationary_population_stays_so_with_its_open_group():
    rates = falling(np.arange(200).clip(max=110), 2000)
    alive = 1e5 * np.exp(rates / 2 - rates.cumsum())  # at the middle of each age
    people = np.append(alive[:85], alive[85:].sum())
    size = surface(lambda ages, _: people[ages], ages=range(86), years=[2020])
    assert_allclose(carried(lambda ages, _: rates[ages], 2060, size).values[:, -1], people)


@given(rate=st.floats(0, 10), years=st.integers(1, 70))
def test_people_leave_only_by_death_and_enter_only_at_the_youngest_age(rate, years):
    people = carried(lambda *_: rate, 2020 + years).values[:, 5:]
    assert_allclose(people[1:, 1:].sum(axis=0), people[:, :-1].sum(axis=0) * np.exp(-rate))
    assert (people[0] == LAST_COUNT[0]).all()


@pytest.mark.parametrize(("first_age", "year"), [(0, 2086), (60, 2026), (65, 2021)])
def test_an_age_depends_on_the_held_count_from_the_year_stated(first_age, year):
    size = surface(lambda ages, _: 1000.0 + ages, ages=range(first_age, 101), years=[2020])
    at_65 = carried(lambda *_: 0, 2090, size).at(np.array(65), np.arange(2020, 2091))
    assert first_assumed_year(size, 65) == year
    assert 2021 + np.flatnonzero(np.diff(at_65) == 0)[0] == year  # from then on the same cohort repeats


def test_the_notes_state_the_assumptions():
    _, notes = prepared(surface(falling), SIZE, until=2050, entry_age=45)
    assert notes == [
        "The population was carried from 2020 to 2050 by the survival of each cohort, with no migration and with "
        "age 100 as an open group. The number aged 0 is held at that of 2020; the number aged 45 depends on this "
        "from 2066.",
        "The death rates cover only 1960 to 2019. In other years the population was carried with those of the "
        "nearest year.",
    ]


def test_an_official_projection_is_kept():
    nation, notes = prepared(surface(falling), SIZE, until=2018)
    assert (nation.size, notes) == (SIZE, [])


def test_ages_without_death_rates_are_refused():
    with pytest.raises(InputError, match="The death rates start at age 50 and the population at 0"):
        prepared(surface(falling, ages=range(50, 100)), SIZE, until=2050)
