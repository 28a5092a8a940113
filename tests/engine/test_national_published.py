"""Publishers' own files, against figures that were not made with this reader."""

import numpy as np
import pandas as pd
import pytest

import engine
from engine.demography.period_tables import life_expectancy
from engine.tables import Source
from engine.tables.national import read_national
from tests.engine.saving import text_file

INSEE_2007 = "as_published/projpop0760_FECcentESPcentMIGcent.xls"
YEARS_TOLERANCE = 0.02  # the check figures have two decimals, and their own rule within the year of age


@pytest.fixture(scope="module")
def folder(shared):
    return shared / "data" / "demography"


def read(path, **answers):
    return read_national([Source.from_path(path)], answers)


def at_65(mortality, year):
    return [life_expectancy(mortality[sex], 65)[year - mortality[sex].first_year] for sex in ("male", "female")]


def people_from_65(size, year):
    return sum(surface.values[65:, year - surface.first_year].sum() for surface in size.values())


def test_insee_2007_matches_the_reference_rates(shared, folder):
    tables = read(folder / INSEE_2007).settled()
    reference = pd.read_csv(shared / "reference" / "projection" / "mortality.csv").query("year >= 2007 and age <= 100")
    for sex, rows in reference.groupby("sex"):
        found = tables.mortality[sex].at(rows.age.to_numpy(), rows.year.to_numpy())
        np.testing.assert_allclose(found, rows.value, rtol=0.01)
    assert at_65(tables.mortality, 2015) == pytest.approx([19.01, 23.34], abs=YEARS_TOLERANCE)
    assert people_from_65(tables.size, 2015) == pytest.approx(12_025_281, abs=1)


def test_a_scenario_on_the_insee_2007_workbook_gives_the_published_cases(folder):
    population = {"mortality": folder / INSEE_2007, "size": folder / INSEE_2007, "anchor": "entry"}
    disease = {"preset": "dementia", "closing_age": 101}
    projection = engine.project(engine.Scenario(format=1, years=[2015, 2030], population=population, disease=disease))
    assert projection.series("cases").value[-1] == pytest.approx(1146e3 + 604e3, rel=0.05)
    assert any("per 10,000, by age reached during the year" in note for note in projection.notes)


def test_insee_2021_matches_the_check_figures(folder):
    reading = read(folder / "as_published" / "00_central.xlsx")
    tables = reading.settled()
    assert at_65(tables.mortality, 2015) == pytest.approx([19.13, 23.00], abs=YEARS_TOLERANCE)
    assert people_from_65(tables.size, 2015) == 12_227_669
    assert life_expectancy(tables.mortality["male"], 0)[0] == pytest.approx(66.99, abs=0.05)  # printed in the workbook
    assert any("hyp_mortaliteH: Further tables below the first are left out: rows 125–" in n for n in reading.notes)


def test_the_human_mortality_database_keeps_every_rate(folder):
    path = folder / "as_published" / "GBR_NP.Mx_1x1.txt"
    mortality, rows = read(path).settled().mortality, pd.read_csv(path, sep=r"\s+", skiprows=2, na_values=".")
    for sex, surface in mortality.items():
        published = rows[sex.title()].to_numpy().reshape(-1, 111).T
        np.testing.assert_allclose(surface.values[~np.isnan(published)], published[~np.isnan(published)], rtol=1e-12)
        assert (surface.values[np.isnan(published)] > 0).all()
    assert at_65(mortality, 2015) == pytest.approx([18.40, 20.76], abs=0.1)  # the UN's, from other counts


def test_long_quotients_by_age_reached_take_two_answers(folder):
    tables = read(folder / "france_insee_observed_mortality.csv", unit="probability", age_basis="reached").settled()
    assert at_65(tables.mortality, 2015) == pytest.approx([19.13, 23.02], abs=YEARS_TOLERANCE)


@pytest.fixture(scope="module")
def india(folder):
    return pd.read_csv(folder / "wpp_single_age.csv.gz").query("country == 'India' and 2010 <= year <= 2040")


def test_un_deaths_and_people_give_the_check_figures(india):
    tables = read_national([text_file(india.to_csv(index=False))], {"date": "mid-year"}).settled()
    assert at_65(tables.mortality, 2015) == pytest.approx([14.17, 15.60], abs=YEARS_TOLERANCE)


def abridged_expectancy(rates):
    """From five-year groups, the last one open, by Greville's formula."""
    dying = np.append((5 * rates / (1 + rates * (2.5 + 25 / 12 * (rates - 0.1))))[:-1], 1)
    return (np.append(1, np.cumprod(1 - dying[:-1])) * dying / rates).sum()


@pytest.mark.parametrize("top", [85, 100])
def test_groups_every_fifth_year_keep_their_life_table_and_their_cohorts(india, top):
    """Not against single ages: a growing nation's groups lean young, which adds up to 0.2 year in any life table."""
    starts = np.where(india.age < 5, india.age.clip(upper=1), (india.age // 5 * 5).clip(upper=top))
    grouped = india.assign(age=starts).query("year % 5 == 0").groupby(["sex", "age", "year"]).sum(numeric_only=True)
    split = read_national([text_file(grouped.to_csv())], {"date": "mid-year"}).settled()

    rates = (grouped.deaths / grouped.population).xs(2030, level="year")
    expected = [abridged_expectancy(rates[sex].loc[65:].to_numpy()) for sex in ("male", "female")]
    assert at_65(split.mortality, 2030) == pytest.approx(expected, abs=0.05)
    hidden = india.query("sex == 'male' and year in (2032, 2033)").groupby("age").population.mean().to_numpy()
    found = split.size["male"].values[:, 2033 - 2010]
    groups = range(40, 90, 5)  # the last is everyone from 85 on
    np.testing.assert_allclose(np.add.reduceat(found, groups), np.add.reduceat(hidden, groups), rtol=0.03)


def test_un_periods_come_close_to_the_annual_figures(folder, india):
    periods = read(folder / "wpp2024_mortality_5x5.csv.gz", country="india", unit="rate").settled()
    annual = read_national([text_file(india.to_csv(index=False))], {"date": "mid-year"}).settled()
    assert at_65(periods.mortality, 2035) == pytest.approx(at_65(annual.mortality, 2035), abs=0.1)
