"""One made-up nation in every layout: the same surfaces, a question, or a refusal that names the place."""

import gzip
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine import InputError
from engine.demography.files import long_table
from engine.demography.period_tables import life_expectancy, scaled_mortality
from engine.sexes import SEXES
from engine.tables import Source, UnsettledError
from engine.tables.national import read_national
from engine.tables.surface import Surface
from engine.tables.templates import template
from tests.engine.saving import delimited, text_file, xls, xlsx

AGES, YEARS = range(70, 76), (2020, 2021)


def rate(sex, age, year):
    return round(1e-5 * math.exp(0.105 * age) * (1.5 if sex == "male" else 1) * 0.98 ** (year - 2020), 6)


def people(sex, age, year):
    return 900_000 - 8000 * age + 1000 * (year - 2020) + 7 * (sex == "male")


def long_rows(value, ages=AGES, years=YEARS):
    return [[sex, age, year, value(sex, age, year)] for sex in SEXES for year in years for age in ages]


def long_text(value=rate, name="value", **extent):
    return delimited([["sex", "age", "year", name], *long_rows(value, **extent)])


def read(*sources, **answers):
    return read_national([text_file(s) if isinstance(s, str) else s for s in sources], answers)


def assert_holds(surfaces, value, sexes=SEXES):
    assert tuple(surfaces) == sexes
    for sex, surface in surfaces.items():
        assert (surface.first_age, surface.first_year) == (AGES[0], YEARS[0])
        np.testing.assert_allclose(surface.values, [[value(sex, a, y) for y in YEARS] for a in AGES], rtol=1e-12)


@settings(max_examples=60)
@given(st.data())
def test_a_messy_file_equals_the_clean_one(data):
    def pick(*options):
        return data.draw(st.sampled_from(options))

    part, value, name = pick(("mortality", rate, "Taux de mortalité"), ("size", people, "Effectif"))
    header = pick(["sex", "age", "year", "value"], ["Sexe", "Âge", "Année", name], ["SEX", "AGE", "YEAR", "VALUE"])
    labels = dict(zip(SEXES, pick(SEXES, ("F", "H"), ("Femmes", "Hommes"), ("WOMEN", "MEN")), strict=True))
    mark, space, years = pick(".", ","), pick("", " ", "\u00a0"), pick("", " ans")

    def written(number):
        return f"{number:_}".replace("_", space).replace(".", mark)

    rows = [[labels[s], f"{age}{years}", year, written(number)] for s, age, year, number in long_rows(value)]
    order = data.draw(st.permutations(range(4)))
    rows = [[row[column] for column in order] for row in [header, *data.draw(st.permutations(rows))]]
    rows.insert(pick(1, 5, 25), pick([], ["", "", "", ""]))
    rows = [*pick([], [["Tableau 3 : région, âge, année"], []]), *rows, *pick([], [[], ["Source : Insee, 2024"]])]
    text = delimited(rows, pick(*",;\t|"), pick("\n", "\r\n", "\r"))
    encoding = pick("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252", "mac_roman", "cp850")
    save = pick(
        lambda: Source("t.csv", text.encode(encoding)),
        lambda: Source("t.csv.gz", gzip.compress(text.encode(encoding))),
        lambda: xlsx(Feuil1=rows),
        lambda: xls(Feuil1=rows),
    )
    assert_holds(getattr(read(save()).settled(), part), value)


def by_sex(value, title, extra=""):
    """As the Human Mortality Database aligns it."""
    lines = [
        f"  {y}   {a:>6}   {value('female', a, y):>12} {value('male', a, y):>12}   1.00" for y in YEARS for a in AGES
    ]
    return (
        f"Utopia, {title}, \tLast modified: 01 May 2020\n\n  Year  Age  Female  Male  Total\n"
        + "\n".join(lines)
        + extra
    )


def years_across(value, sex, title):
    return [[title], ["Âge", *YEARS], *([age, *(value(sex, age, year) for year in YEARS)] for age in AGES)]


def life_table(sex):
    rows = (f"{y} {a} {rate(sex, a, y)} 0.1 0.5 9000 90 8955 80000 9.1" for y in YEARS for a in AGES)
    return f"Utopia, Life tables (period 1x1), {sex}s\n\nYear Age mx qx ax lx dx Lx Tx ex\n" + "\n".join(rows)


def deaths(*cell):
    return rate(*cell) * people(*cell)


RATE_LAYOUTS = {
    "sexes across": [by_sex(rate, "Death rates (period 1x1)")],
    "life tables": [life_table(sex) for sex in SEXES],
    "deaths and exposures": [by_sex(deaths, "Deaths (period 1x1)"), by_sex(people, "Exposure to risk (period 1x1)")],
    "years across": [xlsx(**{sex: years_across(rate, sex, "Death rates") for sex in SEXES})],
    "a stated unit": [long_text(lambda *cell: 1e5 * rate(*cell), "Death rate per 100,000")],
    "the only human unit": [long_text(lambda *cell: 1e3 * rate(*cell), "mx")],
    "probabilities": [long_text(lambda *cell: -math.expm1(-rate(*cell)), "qx")],
    "totals": [long_text() + "both,70,2020,0.02\nfemale,Total,2020,0.02\nTotal,1740,,1\n"],
}


@pytest.mark.parametrize("sources", RATE_LAYOUTS.values(), ids=RATE_LAYOUTS)
def test_each_layout_gives_the_rates_with_no_question(sources):
    assert_holds(read(*sources).settled().mortality, rate)


def test_what_is_left_out_is_noted():
    rows = [["Title"], ["sex", "age", "year", "value", "flag"], *([*row, "p"] for row in long_rows(rate))]
    assert read(delimited([*rows, ["T", 70, 2020, 0.02], ["F", "All ages", 2020, 0.02], ["p: provisional"]])).notes == (
        "table.csv: Titles, totals and notes are left out: rows 1, 28–29.",
        "table.csv: Columns left out: flag.",
        "table.csv: Rows for both sexes together are left out: 27.",
        "table.csv: Read as mortality: rates (events per year lived), per person, by completed age.",
    )


def test_a_change_of_borders_keeps_the_new_count():
    text = by_sex(people, "Population size (1-year)", "\n  2021-  70  5  5  10").replace("2021 ", "2021+ ")
    reading = read(text)
    assert_holds(reading.settled().size, people)
    assert "table.csv: Counts from before a change of borders are left out: rows 16." in reading.notes


def mid_year_thousands(sex, age, year):
    return people(sex, age, year + 0.5) / 1000


def test_a_un_csv_needs_its_country():
    header = "LocID,Location,Variant,Time,MidPeriod,AgeGrp,AgeGrpStart,AgeGrpSpan,PopMale,PopFemale,PopTotal"
    rows = [
        [1, name, "Medium", y, y + 0.5, a, a, 1, *(k * mid_year_thousands(s, a, y) for s in SEXES[::-1]), 1]
        for name, k in (("Erewhon, Rep. of", 2), ("Côte d'Utopie", 1))
        for y in YEARS
        for a in AGES
    ]
    text = header + "\n" + delimited(rows)
    assert [list(question.choices) for question in read(text).questions] == [["Erewhon, Rep. of", "Côte d'Utopie"]]
    assert_holds(read(text, country="cote d'utopie").settled().size, people)


def test_a_country_that_the_file_does_not_hold_is_refused():
    with pytest.raises(InputError, match=r"country: 'Erewhon' is not known\. Use one of: Utopia"):
        read("country,sex,age,year,mx\nUtopia,F,70,2020,0.02", country="Erewhon")


def test_a_un_workbook_joins_its_estimates_to_one_variant():
    def sheet(sex, variant, years, scale=1):
        title = f"File POP/01: {sex} population by single age, region, subregion and country (thousands)"
        rows = ([1, variant, "Utopia", y, *(scale * mid_year_thousands(sex, a, y) for a in AGES)] for y in years)
        header = ["Index", "Variant", "Region, subregion, country or area *", "Year", *AGES]
        return [["United Nations"], ["Population Division"], [title], header, [1, variant, "Regions", "", "..."], *rows]

    books = [
        xlsx(
            Estimates=sheet(sex, "Estimates", YEARS[:1]),
            High=sheet(sex, "High", YEARS[1:], scale=2),
            Medium=sheet(sex, "Medium", YEARS),
            NOTES=[["(a) A note."]],
        )
        for sex in SEXES
    ]
    assert [(question.key, question.guess) for question in read(*books).questions] == [("variant", "Medium")]
    assert_holds(read(*books, variant="Medium").settled().size, people)


def central_rate(first, end, year):
    """Deaths over the years lived between two exact ages, by quadrature."""
    ages = np.linspace(first, end, 1001)
    hazard = 1e-5 * np.exp(0.105 * ages) * 0.98 ** (year - 2020)
    alive = np.exp(-hazard / 0.105)
    return float((alive[0] - alive[-1]) / np.trapezoid(alive, ages))


def test_a_un_abridged_life_table_is_read_by_its_rates():
    header = ["Period", "Age (x)", "Age interval (n)", "Central death rate m(x,n)", "Probability of dying q(x,n)"]
    header += ["Probability of surviving p(x,n)", "Number of deaths d(x,n)", "Expectation of life e(x)"]
    rows = [
        [f"{year}-{year + 5}", age, 5, central_rate(age, age + 5, year + 2.5), 0.1, 0.9, 50, 9]
        for year in (2015, 2020)
        for age in range(60, 101, 5)
    ]
    surface = read(xlsx(Estimates=[["Female abridged life table"], header, *rows])).settled().mortality["female"]
    assert (surface.first_year, surface.last_year, surface.last_age) == (2015, 2025, 109)
    # Not to 100: the last groups bend towards the open one.
    np.testing.assert_allclose(surface.values[:32, 5], [central_rate(a, a + 1, 2020) for a in range(60, 92)], rtol=2e-3)


def test_groups_keep_their_people_and_their_years_of_life():
    groups = {"70-74": (5000, 0.02), "75-79": (4000, 0.04), "80-84": (2500, 0.07), "85+": (2000, 0.16)}
    rows = [["F", age, 2020, *values] for age, values in groups.items()]
    tables = read(delimited([["sex", "age", "year", "population", "death rate"], *rows])).settled()
    size = tables.size["female"].values[:, 0]
    assert np.add.reduceat(size, [0, 5, 10, 15]) == pytest.approx([5000, 4000, 2500, 2000])
    assert (np.diff(size) < 0).all()
    assert life_expectancy(tables.mortality["female"], 85) == pytest.approx(1 / 0.16)


def test_a_probability_is_over_its_whole_group():
    rows = [["F", f"{age}-{age + 4}", 2020, 1 - math.exp(-5 * 0.03)] for age in (65, 70, 75)]
    tables = read(delimited([["sex", "age", "year", "qx"], *rows])).settled()
    np.testing.assert_allclose(tables.mortality["female"].values, 0.03)


def test_a_large_cohort_ages_between_counts():
    text = long_text(
        lambda _, age, year: 2000 if year - age == 1950 else 1000, "size", ages=range(60, 90), years=(2020, 2025)
    )
    assert read(text).settled().size["male"].values.argmax(axis=0).tolist() == [10, 11, 12, 13, 14, 15]


def test_a_single_year_may_stand_in_the_title():
    tables = read("Life table 2020, women\nage,mx\n70,0.02\n71,0.03").settled()
    assert (tables.mortality["female"].first_year, tables.mortality["female"].values.tolist()) == (
        2020,
        [[0.02], [0.03]],
    )


BOTH = delimited([["sex", "age", "year", "deaths", "population"], *([*r, people(*r[:3])] for r in long_rows(deaths))])
QUESTIONS = {
    "female_code": (long_text().replace("female", "0").replace("male", "1"), "0"),
    "unit": (long_text(name="mortality"), "rate"),
    "per": (long_text(name="death rate per 100,000"), "1"),
    "age_basis": (long_text(lambda *cell: -math.expm1(-rate(*cell)), "Quotient de mortalité"), "completed"),
    "kind": (long_text(lambda *cell: 1000 * rate(*cell)), "mortality"),
    "date": (BOTH, "mid-year"),
}


@pytest.mark.parametrize("key", QUESTIONS)
def test_what_the_file_leaves_open_is_asked(key):
    text, answer = QUESTIONS[key]
    assert [question.key for question in read(text).questions] == [key]
    assert_holds(read(text, **{key: answer}).settled().mortality, rate)


def test_one_sex_alone_is_named_by_an_answer():
    text = delimited(years_across(rate, "male", "Death rates"))
    assert [question.key for question in read(text).questions] == ["sex"]
    assert_holds(read(text, sex="male").settled().mortality, rate, ("male",))


def test_a_fault_under_a_guess_comes_with_the_question():
    with pytest.raises(UnsettledError, match="line 2, column value: Found '-1'") as error:
        read("sex,age,year,value\n1,70,2020,-1\n1,71,2020,0.1\n2,70,2020,0.1")
    assert [question.key for question in error.value.questions] == ["female_code"]


def wide_with(row, column, cell):
    rows = years_across(rate, "male", "Death rates")
    rows[row - 1][column] = cell
    return xlsx(Men=rows)


FAULTS = {
    "negative": (wide_with(4, 2, -0.1), "table.xlsx, sheet Men, row 4, column C: Found '-0.1'. Enter deaths per"),
    "empty": (wide_with(4, 1, None), "row 4, column B: This cell is empty. Enter a number"),
    "a word": (wide_with(4, 1, "high"), "row 4, column B: Found 'high'. Enter a plain number"),
    "no age": (wide_with(4, 0, None), "row 4, column A: This cell is empty. Write an age or a group"),
    "an age twice": (wide_with(4, 0, 70), "row 4, column B: The same sex, age and year (male, 70, 2020) stand at"),
    "an overlap": (wide_with(3, 0, "69-71"), "row 4, column B: The same sex, age and year (male, 71, 2020)"),
    "a year twice": (wide_with(2, 2, 2020), "row 3, column C: The same sex, age and year"),
    "a missing year": (wide_with(2, 2, 2022), "row 3, column C: No row gives male, age 70, year 2021"),
    "a mistyped year": (wide_with(2, 2, "2O21"), "row 2, column C: Found '2O21'. Enter a whole number from 1750"),
    "a file cut short": (long_text().rsplit("male,75", 1)[0], "line 24, column value: No row gives male, age 75"),
    "a row cut short": (long_text() + "male", "line 26, column age: This cell is empty."),
    "a shifted cell": (by_sex(rate, "Death rates").replace("1.00", "", 1), "line 4: Found 4 cells under 5 column"),
    "fertility": (wide_with(1, 0, "Taux de fécondité"), "row 2: By its titles and columns, this is not the table"),
    "cohorts": (by_sex(rate, "Death rates (cohort 1x1)"), "line 3: By its titles and columns, this is not the table"),
    "deaths alone": (long_text(deaths, "deaths"), "line 2, column deaths: These deaths have no population"),
    "both sexes": ("age,year,mx total\n70,2020,0.02", "The table is for both sexes together."),
    "no year": ("sex,age,mx\nF,70,0.02", "line 1: No column or title gives the year."),
    "two units": ("sex,age,year,mx,unit\nF,70,2020,2,%\nF,71,2020,20,‰", "line 3, column unit: Found '‰'. Give every"),
}


@pytest.mark.parametrize(("source", "message"), FAULTS.values(), ids=FAULTS)
def test_a_fault_is_named_with_its_place(source, message):
    with pytest.raises(InputError) as error:
        read(source)
    assert message in str(error.value)


@pytest.mark.parametrize(("part", "value"), [("mortality", rate), ("size", people)])
def test_a_filled_template_reads_and_is_written_back_exactly(part, value):
    with pytest.raises(InputError, match=r"line 2, column .*: This cell is empty"):
        read(template(part))
    header, *lines = template(part).splitlines()
    cells = [line.replace("+", "").split(",") for line in lines]
    filled = [f"{line}{value(s, int(a), int(y))}" for line, (s, a, y, _) in zip(lines, cells, strict=True)]
    surfaces = getattr(read("\n".join([header, *filled])).settled(), part)
    assert surfaces["male"].values[100, 1] == value("male", 100, 2026)
    assert getattr(read(long_table(surfaces)).settled(), part)["male"].digest == surfaces["male"].digest


def test_life_expectancy_under_constant_rates_is_their_inverse():
    surface = Surface(60, 2020, np.tile([0.05, 0.1], (20, 1)))
    assert life_expectancy(surface, 65) == pytest.approx([20, 10])
    assert life_expectancy(scaled_mortality(surface, 1.25), 65) == pytest.approx([16, 8])
