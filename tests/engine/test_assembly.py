from dataclasses import replace

import numpy as np
import pytest

from engine import InputError
from engine.demography.builtin import country_demography
from engine.messages import is_warning
from engine.scenario.population_import import assemble, recipe_of
from engine.tables import Source
from engine.tables.national import read_national
from engine.tables.surface import NationalTables, Surface

FRANCE = country_demography("France")["female"]
REGION = NationalTables({}, {"female": Surface(0, 2020, np.full((101, 1), 1000.0))})


def test_a_region_takes_national_mortality_times_a_ratio_and_survives_by_it():
    nation = assemble(REGION, recipe_of({"belongs_to": "FR", "mortality_ratio": 1.2, "until": 2030})).demography[
        "female"
    ]
    ages, years = np.arange(70, 80), np.arange(2020, 2030)
    np.testing.assert_allclose(nation.mortality.at(ages, years), 1.2 * FRANCE.mortality.at(ages, years))
    hazard = 1.2 * (FRANCE.mortality.at(ages, years) + FRANCE.mortality.at(ages + 1, years)).sum() / 2
    assert nation.size.values[80, -1] == pytest.approx(1000 * np.exp(-hazard), rel=1e-3)


def test_years_that_are_cut_do_not_reach_an_extension():
    observed = replace(FRANCE.mortality, values=FRANCE.mortality.values[:, :71])
    shocked = replace(observed, values=observed.values * np.append(np.ones(70), 1.3))
    recipe = recipe_of({"observed_until": 2019, "extend": "lee-carter", "until": 2040})
    calm, after_shock = (
        assemble(NationalTables({"female": x}, {}), recipe).mortality["female"] for x in (observed, shocked)
    )
    assert (calm.last_year, calm.digest) == (2040, after_shock.digest)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"until": 2050}, "until: The files hold no mortality"),
        ({"belongs_to": "France", "observed_until": 1900}, "observed_until: Found 1900. Enter 1950 or a later year"),
        ({"smooth": "spline"}, "smooth: 'spline' is not known"),
    ],
)
def test_a_step_that_cannot_be_taken_is_named(keys, message):
    with pytest.raises(InputError, match=message):
        assemble(REGION, recipe_of(keys))


def test_an_open_group_takes_the_ages_of_its_country_or_gives_a_warning():
    people = FRANCE.size.values[:, 2021 - FRANCE.size.first_year] / 50
    rows = [f"female,{age}-{age + 4},2021,{people[age : age + 5].sum():.0f}" for age in range(0, 75, 5)]
    text = "\n".join(["sex,age,year,population", *rows, f"female,75+,2021,{people[75:].sum():.0f}"])
    tables = read_national([Source.pasted(text)]).settled()
    split = assemble(tables, recipe_of({"belongs_to": "France"}))
    np.testing.assert_allclose(split.size["female"].values[75:, 0], people[75:], rtol=1e-4)
    assert [any(map(is_warning, x.notes)) for x in (split, assemble(tables, recipe_of({})))] == [False, True]
