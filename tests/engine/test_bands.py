"""Published figures by band, as typed or pasted from a paper. The figures are made up."""

import math

import pytest

from engine import InputError
from engine.tables import Source
from engine.tables.band_columns import KIND_NAMES
from engine.tables.bands import read_bands
from engine.tables.templates import template
from tests.engine.saving import xlsx

EXPECTED = [
    ("female", 65, 69, 0.00139, 0.0012, 0.0016),
    ("female", 70, None, 0.012505, 0.011, 0.014),
    ("male", 65, 69, 0.002, 0.0018, 0.0022),
    ("male", 70, None, 0.015, 0.013, 0.017),
]
LONG = """sex,age,rate per 100000,lower,upper
female,65-69,139,120,160
female,70+,1250.5,1100,1400
male,65-69,200,180,220
male,70+,1500,1300,1700
"""
SAME = {
    "long": LONG,
    "from a paper": "Table 2. Incidence per 100,000 person-years (95% CI)\nAge, years\tWomen\tMen\tTotal\n"
    "65–69\t139 (120–160)\t200 (180 to 220)\t1\n≥70\t1,250.5 (1,100–1,400)\t1,500 [1,300; 1,700]\t1\nAll ages\t1\t1\t1",
    "French": "Classe d'âge;Femmes;IC 95 %;Hommes;IC 95 %\n65 à 69 ans;1,39;[1,2-1,6];2;[1,8-2,2]\n"
    "70 ans et plus;12,505;[11-14];15;[13-17]\nTaux pour 1 000 personnes-années",
    "bounds by sex": "Rates (%)\nage,women,men,women lower,women upper,men lower,men upper\n"
    "65-70,0.139,0.2,0.12,0.16,0.18,0.22\n70+,1.2505,1.5,1.1,1.4,1.3,1.7",
    "aligned": "Rates per 1000\nAge group   Women (95% CI)   Men (95% CI)\n65 - 69   1.39 (1.2-1.6)   2 (1.8-2.2)\n"
    "70+   12.505 (11-14)   15 (13-17)",
    "two age columns": LONG.replace("age,", "age from,age to,").replace("-", ",").replace("+", ","),
    "beside another measure": "\n".join(
        line + (",prevalence" if "sex" in line else ",7")
        for line in LONG.replace("rate", "incidence rate").split("\n")[:-1]
    ),
}


def read(text, measure="incidence", **answers):
    return read_bands(Source.pasted(text) if isinstance(text, str) else text, measure, answers)


def asked(reading):
    return {question.key: question.guess for question in reading.questions}


@pytest.mark.parametrize("text", SAME.values(), ids=SAME)
def test_each_layout_gives_the_same_rows(text):
    assert [tuple(row) for row in read(text).settled()] == [pytest.approx(row) for row in EXPECTED]


def test_bare_numbers_raise_questions_and_take_answers():
    text = "age,value\n65,20\n70,40"
    assert asked(read(text)) == {"ages": "groups", "per": "1000", "unit": "rate", "sex": "both"}
    rows = read(text, ages="groups", per="100", unit="probability", sex="male").settled()
    assert rows[1] == pytest.approx(("male", 70, 74, -math.log(0.6), None, None))
    rows = read(text, ages="groups", per="100", unit="cumulative", sex="both").settled()
    assert [row.value for row in rows] == pytest.approx([-math.log(0.8) / 5, -math.log(0.6) / 5] * 2)
    assert read(text, ages="single").result[0][1:3] == (65, 65)


def test_percent_signs_settle_a_prevalence():
    assert [row.value for row in read("age;women\n65-69;1,5 %\n70-74;3 %", "prevalence").settled()] == [0.015, 0.03]


def test_a_workbook_may_show_fractions_as_percentages():
    assert "per" in asked(read(xlsx(Women=[["age", "prevalence (%)"], ["65-69", 0.015]]), "prevalence"))


def test_ratios_have_no_unit_unless_they_look_like_hundreds():
    assert read("age,men\n65-69,2.146", "mortality_ratio").settled()[0].value == 2.146
    assert asked(read("age,men\n65-69,215", "mortality_ratio")) == {"per": "100"}


def test_durations_may_share_their_ends():
    text = "Women\nYears since diagnosis,Deaths per 100 person-years\n0-1,5\n1-5,8\n5+,20"
    assert [row[1:4] for row in read(text, "duration_mortality").settled()] == [
        (0, 0, 0.05),
        (1, 4, 0.08),
        (5, None, 0.2),
    ]


def test_an_empty_band_at_an_end_is_noted():
    reading = read("age,women,men\n60-64,-,2\n65-69,2,3", "mortality_ratio")
    assert len(reading.settled()) == 3
    assert "Pasted table: Bands with no value are left out: rows 2." in reading.notes


FAULTS = {
    "a gap": (("female,70+", "female,75+"), "line 3, column rate per 100000: No value is given for 70–74"),
    "an overlap": (("female,70+", "female,68+"), "line 3, column rate per 100000: The band 68+ overlaps 65–69"),
    "a repeat": (("\nmale,70+", "\nmale,65-69"), "line 5, column rate per 100000: The band 65–69 overlaps 65–69"),
    "negative": ((",120,", ",-120,"), "line 2, column lower: Found '-120'. Enter a number of 0 or more."),
    "outside its interval": (("139", "193"), "line 2, column rate per 100000: The interval needs two ends"),
    "an interval alone": (("139", "n/a"), "line 2, column rate per 100000: Found 'n/a'. Enter a plain number"),
    "a date": (("female,65-69", "female,05-Sep"), "line 2, column age: Found '05-Sep'. Write an age or a group"),
    "a wrong unit": (("100000", "100"), "line 3, column rate per 100: Found '1250.5', which is too high"),
    "another measure": (("rate", "prevalence"), "line 1: The titles or the columns name another measure"),
}


@pytest.mark.parametrize(("change", "message"), FAULTS.values(), ids=FAULTS)
def test_a_fault_is_named_with_its_place(change, message):
    with pytest.raises(InputError) as error:
        read(LONG.replace(*change))
    assert f"Pasted table: {message}" in str(error.value)


@pytest.mark.parametrize(("measure", "value"), list(zip(KIND_NAMES, [2e-5, 2e-3, 2, 2e-3, 2e-3], strict=True)))
def test_a_filled_template_reads_with_no_question(measure, value):
    with pytest.raises(InputError, match="The table holds no value"):
        read(template(measure), measure)
    rows = read(template(measure).replace(",,,", ",2,,"), measure).settled()
    assert [row.value for row in rows] == [value] * (template(measure).count("\n") - 1)


def test_an_empty_last_column_does_not_turn_spaces_into_delimiters():
    text = "age\twomen\tmen\n60-69\t1 234\t\n70+\t2 500\t\n"
    rows = read_bands(Source.pasted(text), "prevalence", {"per": "100000"}).settled()
    assert [(row.sex, row.value) for row in rows] == [("female", 0.01234), ("female", 0.025)]
