"""The built-in tables, interpolated from ten-yearly age groups, against single-age tables of Insee and the UN."""

import numpy as np
import pandas as pd
import pytest

from engine.demography.builtin import countries, country_demography, find_country

SEXES = ("female", "male")
# What interpolation is known to cost. With 2020, the year of COVID-19, as a knot, life expectancy
# would be 0.2 to 0.6 years too low; interpolating at fixed ages would put counts 7 to 14% out.
YEARS_AT_65 = 0.15 + 0.01  # the largest error measured, and the rounding of its two terms
AGES_65_TO_69 = 0.04 + 0.005


@pytest.fixture(scope="module")
def folder(shared):
    return shared / "data" / "demography"


@pytest.fixture(scope="module")
def united_nations(folder):
    return pd.read_csv(folder / "wpp_single_age.csv.gz")


def life_expectancy(rates):
    """At the first age of `rates` [age, ...], whose last age is open."""
    survival = np.exp(rates - rates.cumsum(axis=0))
    return (survival * -np.expm1(-rates) / rates)[:-1].sum(axis=0) + survival[-1] / rates[-1]


def built_in_at_65(country, sex, year):
    return life_expectancy(country_demography(country)[sex].mortality.at(np.arange(65, 110), np.array(year)))


def mid_year_people(country, ages, years):
    ages, years = np.array(ages)[:, None], np.array(years)
    sizes = [nation.size for nation in country_demography(country).values()]
    return sum(size.at(ages, years + shift).sum(axis=0) for size in sizes for shift in (0, 1)) / 2


@pytest.mark.parametrize("sex", SEXES)
def test_life_expectancy_at_65_in_2015_matches_insee(folder, sex):
    table = pd.read_csv(folder / "france_insee_observed_mortality.csv")
    # Insee gives probabilities by the age reached during the year; a completed age lies between two.
    hazards = -np.log1p(-table.query("sex == @sex and year == 2015 and age >= 65").sort_values("age")["value"].values)
    expected = life_expectancy((hazards[:-1] + hazards[1:]) / 2)
    assert built_in_at_65("France", sex, 2015) == pytest.approx(expected, abs=YEARS_AT_65)


@pytest.mark.parametrize("sex", SEXES)
@pytest.mark.parametrize("country", ["United Kingdom", "India"])
def test_life_expectancy_at_65_in_2015_matches_the_un(united_nations, country, sex):
    rows = united_nations.query("country == @country and sex == @sex and year == 2015 and age >= 65").sort_values("age")
    expected = life_expectancy((rows["deaths"] / rows["population"]).to_numpy())
    assert built_in_at_65(country, sex, 2015) == pytest.approx(expected, abs=YEARS_AT_65)


@pytest.mark.parametrize("country", ["United Kingdom", "India"])
def test_people_aged_65_to_69_match_the_un_in_every_year(united_nations, country):
    rows = united_nations.query("country == @country and 65 <= age <= 69 and 2000 <= year <= 2070")
    expected = rows.groupby("year")["population"].sum()
    found = mid_year_people(country, range(65, 70), range(2000, 2071))
    np.testing.assert_allclose(found, expected, rtol=AGES_65_TO_69)


def test_the_baby_boom_reaches_65_when_insee_saw_it(folder):
    table = pd.read_csv(folder / "france_insee_observed_population.csv")
    expected = table.query("65 <= age <= 69 and 2015 <= year <= 2016")["value"].sum() / 2
    assert mid_year_people("France", range(65, 70), [2015])[0] == pytest.approx(expected, rel=AGES_65_TO_69)


def test_every_country_has_possible_tables():
    assert len({country.name for country in countries()}) == 187
    world = 0
    for country in countries():
        demography = country_demography(country.name)
        assert tuple(demography) == SEXES
        for nation in demography.values():
            rates, people = nation.mortality.values, nation.size.values
            assert rates.shape == people.shape == (110, 151), country
            assert ((rates > 0) & (rates < 10)).all(), country
            assert ((people >= 0) & (people < 2e7)).all(), country  # China's largest cohorts hold 17 million boys
            assert (rates[90] > rates[60]).all(), country
            assert 10 < life_expectancy(rates[65:, 2025 - 1950]) < 27, country
            world += people[:, 2025 - 1950].sum()
    assert 8.0e9 < world < 8.25e9  # the UN gives 8.2 billion, some of them in territories that are left out


@pytest.mark.parametrize("spelling", ["united kingdom", "United_Kingdom", "GB", "gbr"])
def test_a_country_is_found_by_name_or_code(spelling):
    assert find_country(spelling).name == "United Kingdom"


def test_no_two_countries_share_a_spelling():
    assert all(find_country(spelling) == country for country in countries() for spelling in country)
