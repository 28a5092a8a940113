"""All figures are made up: incidence that rises 10% a year of age, and falls 1.5% a calendar year."""

import numpy as np
import pytest

from engine import InputError
from engine.calibration.incidence_trend import drift_of
from engine.tables import Source
from engine.tables.incidence import read_incidence

AGES, YEARS = range(60, 90, 5), range(2000, 2021, 5)


def rate(age, year):
    return 0.002 * 1.1 ** (age - 60) * 0.985 ** (year - 2000)


def long(header, row):
    return "\n".join([header, *(row(age, year) for year in YEARS for age in AGES)])


COUNTS = long("age,year,cases,person-years", lambda a, y: f"{a}-{a + 4},{y},{1e6 * rate(a, y):.0f},1000000")
FORMS = {
    "counts": COUNTS,
    "rates": long(
        "Year\tAge group\tIncidence per 100,000", lambda a, y: f"{y}\t{a} to {a + 4}\t{1e5 * rate(a, y):.4f}"
    ),
    "periods": long("age,period,rate", lambda a, y: f"{a},{y}-{y + 5},{rate(a, y):.8f}"),
    "wide": "Incidence pour 1000\n\nÂge;"
    + ";".join(map(str, YEARS))
    + "".join(
        f"\n{a}-{a + 4} ans;" + ";".join(f"{1000 * rate(a, y):.5f}".replace(".", ",") for y in YEARS) for a in AGES
    ),
}


def read(text, **answers):
    return read_incidence(Source("t.csv", text.encode()), answers)


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_true_drift(form):
    assert drift_of(read(FORMS[form]).settled()).drift.annual_change == pytest.approx(-0.015, abs=2e-5)


def test_of_two_sexes_one_is_asked_for():
    text = long("sex,age,year,rate", lambda a, y: f"F,{a},{y},{rate(a, y):.8f}\nM,{a},{y},{rate(a, 2000):.8f}")
    assert [question.key for question in read(text).questions] == ["sex"]
    assert np.ptp(read(text, sex="male").settled().rates, axis=1).max() == 0


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (COUNTS.replace("60-64,2000,2000,", "60-64,2000,-1,"), "line 2, column cases: Found '-1'"),
        (COUNTS.replace("2000,1000000", "2000,0", 1), "line 2, column person-years: Found '0'"),
        (COUNTS.replace("60-64,2000,2000,", "60-64,2000,,"), "line 2, column cases: This cell is empty"),
        (COUNTS.replace("65-69,2000", "60-64,2000"), "line 3, column age: Age 60–64 in 2000 is given twice"),
        (COUNTS.rpartition("\n")[0], "No row gives age 85–89 in 2020"),
        (COUNTS.replace("65-69", "62-69"), "62–69 overlaps 60–64"),
        (COUNTS.replace("person-years", "other"), "Add a column named incidence"),
    ],
)
def test_a_fault_is_refused_by_its_place(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_both_sexes_together_add_their_cases_and_person_years():
    text = long("sex,age,year,cases,person-years", lambda a, y: f"F,{a},{y},30,1000\nM,{a},{y},10,3000")
    table = read(text, sex="both").settled()
    assert (table.rates[0, 0], table.person_years[0, 0]) == (pytest.approx(0.01), 4000)
