from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.cohorts.simulation import example_csv
from engine.messages import InputError
from engine.tables import Source
from engine.tables.people import describe, read_cohort
from engine.tables.people.cohort_file import Variable
from engine.tables.templates import template
from tests.engine.saving import delimited, text_file, xlsx

PEOPLE = "id,e,l,r,t,dementia,death\n" + "".join(f"{n},70,72,74,80,{n % 2},{n % 2}\n" for n in range(8)).replace(
    "74,80,0", "72,80,0"
)
VISITS = "id,age,ill,age at last news,died,bmi\nA,70,no,80,yes,21\nA,72,no,80,yes,22\nA,74,yes,80,yes,23\n"
PLAIN = "entry,last healthy,diagnosis,end,died"


def read(text, answers=None, **options):
    return read_cohort(text_file(text), answers, **options)


def lives(reading):
    cohort = reading.result.cohort
    return np.array([cohort.entry, cohort.last_healthy, cohort.diagnosis, cohort.end, cohort.died]).T


def keys(reading):
    return [question.key for question in reading.questions]


def reasons(reading):
    return [(row.line, row.reason) for row in reading.result.rejected.rows]


def test_paq1000_is_read_as_it_stands(shared):
    path = shared / "data/paq1000.csv"
    found = read_cohort(Source.from_path(path), covariates=["certif", "gender"]).settled()
    cohort, rows = found.cohort, pd.read_csv(path)

    assert (len(cohort), cohort.diagnosed.sum(), cohort.died.sum(), len(found.rejected)) == (1000, 186, 724, 0)
    np.testing.assert_array_equal([cohort.entry, cohort.last_healthy, cohort.end], rows[["e", "l", "t"]].T)
    np.testing.assert_array_equal(cohort.diagnosis, rows.r.where(rows.dementia == 1))
    np.testing.assert_array_equal(cohort.covariates["gender"].values, rows.gender)
    assert (cohort.sex, cohort.covariates["gender"].levels) == (None, ())


def test_a_coded_sex_needs_its_female_code_and_is_one_covariate(shared):
    source = Source.from_path(shared / "data/paq1000.csv")
    options = {"columns": {"sex": "gender"}, "covariates": ["gender"]}

    assert keys(read_cohort(source, **options)) == ["female_code"]
    cohort = read_cohort(source, {"female_code": "0"}, **options).settled().cohort
    assert (cohort.sex, list(cohort.covariates)) == ("gender", ["gender"])
    assert cohort.covariates["gender"].levels == ("female", "male")
    assert cohort.covariates["gender"].values[:2].tolist() == [0, 1]


def test_mgus2_has_months_since_an_age_at_entry(shared):
    source = Source.from_path(shared / "data/mgus2.csv")
    columns = {"entry": "age", "diagnosis": "ptime", "ill": "pstat"}
    reading = read_cohort(source, columns=columns)

    guesses = {question.key: question.guess for question in reading.questions}
    assert guesses == {"time_origin": "entry", "time_unit": "months", "exact_onset": "yes"}
    assert len(read_cohort(source, guesses, columns).settled().cohort) == 1384
    np.testing.assert_array_equal(lives(reading)[0], [88, 90.5, np.nan, 90.5, 1])


def test_the_example_and_the_template_raise_no_question():
    found = read(example_csv(), covariates=["hypertension", "body-mass index"]).settled()

    assert example_csv(5).startswith("Simulated")
    assert (len(found.cohort), found.cohort.sex) == (2000, "sex")
    assert [x.levels for x in found.cohort.covariates.values()] == [("no", "yes"), (), ("female", "male")]
    assert len(read(template("cohort") + "1,70,72,,80,no,F\n").settled().cohort) == 1


@st.composite
def histories(draw):
    """Birth, the days of the visits, how many find the person healthy, the last day, and death."""
    birth = draw(st.dates(date(1900, 1, 1), date(1950, 1, 1)))
    days = np.cumsum([draw(st.integers(20_000, 30_000)), *draw(st.lists(st.integers(1, 1500), max_size=4))]).tolist()
    return birth, days, draw(st.integers(1, len(days))), days[-1] + draw(st.integers(0, 2000)), draw(st.booleans())


@settings(max_examples=40)
@given(
    st.lists(histories(), min_size=1, max_size=6),
    st.sampled_from(["", "%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d%b%Y"]),
    st.randoms(),
)
def test_every_layout_and_scale_reads_back_the_same(people, form, random):
    by_person, by_visit, expected = [], [], []
    for name, (birth, days, healthy, end, died) in enumerate(people):
        written = {day: (birth + timedelta(day)).strftime(form) or day / 365.25 for day in [0, *days, end]}
        times = [days[0], days[healthy - 1], days[healthy] if days[healthy:] else np.nan, end]
        expected.append([*np.divide(times, 365.25), died])
        by_person.append([name, written[0], *(written.get(day, "") for day in times), healthy < len(days), died])
        visits = [[name, written[0], written[day], at >= healthy, written[end], died] for at, day in enumerate(days)]
        by_visit += random.sample(visits, len(visits))
    answers = {"date_order": "month-first" if form.startswith("%m") else "day-first"}

    for header, rows in (
        ("id,birth,entry,last healthy,diagnosis,end,ill,died", by_person),
        ("id,birth,visit time,ill,end,died", by_visit),
    ):
        reading = read(f"{header}\n{delimited(rows)}", answers)
        assert not reading.settled().rejected
        np.testing.assert_allclose(lives(reading), expected, atol=1e-10)


@pytest.mark.parametrize(
    "text",
    [
        "Âge à l'entrée;Âge à la dernière visite sans démence;Âge au diagnostic;Âge aux dernières nouvelles;Décédé\n"
        "70,5;72;74;80;oui\n71;71;;75;non",
        "AgeAtEntry,AgeLastHealthy,AgeAtOnset,AgeAtDeath,AgeAtLastContact\n70.5,72,74,80,74\n71,71,Inf,,75",
        "age at entry,last healthy (months),diagnosis (months),end (months),vital status\n"
        "70.5,864,888,960,dead\n71,852,,900,alive",
        "birth,entry,last healthy,diagnosis,end,died\n1920,1991,1992.5,1994.5,2000.5,1\n1920,1991.5,1991.5,,1995.5,0",
    ],
)
def test_names_and_units_are_recognised(text):
    reading = read(text, {"time_origin": "birth"})

    assert not reading.questions
    np.testing.assert_array_equal(lives(reading), [[70.5, 72, 74, 80, 1], [71, 71, np.nan, 75, 0]])


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        ("x,70,72,74,73,1,1", "Death before a visit."),
        ("x,70,72,72,71,0,0", "The last news comes before a visit."),
        ("x,70,75,74,80,1,1", "Recovery: seen healthy after the diagnosis."),
        ("x,70,,68,80,1,1", "Already ill at entry."),
        ("x,70,69,74,80,1,1", "Last seen healthy before entry."),
        ("x,70,72,74,999,1,1", "A time below 0 or above 130 years."),
        ("x,70,72,74,80,0,1", "Marked as not ill, yet with a time of diagnosis."),
        ("x,NA,72,74,80,1,1", "A missing value in column e."),
        ("x,70,72,,80,1,1", "A missing value in column r."),
        ("x,70,72,74,80,1", "A missing value in column death."),
        ("x,70,72,74,8o,1,1", "Not a number in column t."),
        ("x,70,72,74,80,perhaps,1", "An unknown code in column dementia."),
        ("x,70,5,72,74,80,1,1", "More cells than column names."),
    ],
)
def test_a_faulty_person_is_rejected_with_the_reason(row, reason):
    reading = read(PEOPLE + row)

    assert (reasons(reading), reading.result.rejected.counts) == ([(10, reason)], {reason: 1})
    assert reading.notes[-1] == f"table.csv: line 10: {reason} Rows rejected for this reason: 1."
    assert len(reading.settled().cohort) == 8


def test_a_repeated_identifier_rejects_both_rows():
    assert reasons(read(PEOPLE + "0,70,72,74,80,1,1")) == [
        (n, "The same identifier is on several rows.") for n in (2, 10)
    ]


def test_a_first_person_with_no_figures_is_not_the_header():
    assert reasons(read(PEOPLE.replace("\n", "\nx,NA,NA,NA,NA,no,no\n", 1))) == [(2, "A missing value in column e.")]


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("B,70,no,80,no\nB,72,yes,80,no\nB,74,no,80,no", ["Recovery: seen healthy after the diagnosis."] * 3),
        ("B,70,yes,80,no\nB,72,yes,80,no", ["Already ill at entry."] * 2),
        ("B,70,no,73,yes\nB,72,yes\nB,74,yes", ["Death before a visit."] * 3),
        ("B,70,no,80,no\nB,72,no,81,no", ["The person's rows disagree in column age at last news."] * 2),
        ("B,70,no,80,no\nB,,yes,80,no", ["Another row of this person is rejected.", "A missing value in column age."]),
        ("B,70,,80,no", ["A missing value in column ill."]),
        (",70,no,80,no", ["A missing value in column id."]),
    ],
)
def test_a_faulty_visit_rejects_its_person(rows, expected):
    reading = read(VISITS + rows)

    assert reasons(reading) == list(enumerate(expected, start=5))
    assert lives(reading).tolist() == [[70, 72, 74, 80, 1]]


def test_a_missed_visit_keeps_its_person_and_a_covariate_its_earliest_value():
    reading = read(VISITS + "A,68,,80,yes,\n", covariates=["bmi"])

    assert reasons(reading) == [(5, "A visit with no state of health. The person's other visits are used.")]
    assert lives(reading).tolist() == [[70, 72, 74, 80, 1]]
    assert reading.result.cohort.covariates["bmi"].values.tolist() == [21]
    assert "earliest known value" in reading.notes[0]


def test_dates_with_no_birth_count_from_entry_and_the_living_need_their_last_news():
    reading = read("id,date,ill,date of death\nA,2000-01-01,0\nA,2004-01-01,1\nB,2001-01-01,0,2009-01-01")

    np.testing.assert_allclose(lives(reading), [[0, 0, 4, 4, 0], [0, 0, np.nan, 8, 1]], atol=1e-10)
    assert "overstates mortality" in reading.notes[0]
    assert reading.notes[1] == "table.csv: Times are read as years since entry."


@pytest.mark.parametrize(
    ("text", "answers", "first"),
    [
        (f"{PLAIN}\n01/02/2000,01/02/2000,,01/03/2000,1", {"date_order": "month-first"}, [0, 0, np.nan, 1 / 365.25, 1]),
        (f"{PLAIN}\n70,72,,80,1\n70,72,,80,2", {"died_code": "2"}, [70, 72, np.nan, 80, 0]),
        (
            f"{PLAIN}\n70,72,,80,2\n70,72,,80,1\n70,72,,80,0",
            {"died_code": "2", "not_died_code": "0"},
            [70, 72, np.nan, 80, 1],
        ),
        ("e,l,r,t,vital status\n70,72,,80,1\n70,72,,80,0", {"died_code": "0"}, [70, 72, np.nan, 80, 0]),
        (f"{PLAIN}\n0,24,,60,1", {"time_unit": "months"}, [0, 2, np.nan, 5, 1]),
        (f"{PLAIN}\n0,0,,1461,1", {"time_unit": "days"}, [0, 0, np.nan, 4, 1]),
        (f"{PLAIN}\n70,2,,10,1", {"time_origin": "entry"}, [70, 72, np.nan, 80, 1]),
        ("l,r,t,died\n20,,30,1", {"from_zero": "yes"}, [0, 20, np.nan, 30, 1]),
        ("e,r,t,died\n70,,80,1", {"exact_onset": "yes"}, [70, 80, np.nan, 80, 1]),
        ("e,l,r,t,exit,died\n70,72,,80,81,1", {"end_column": "exit"}, [70, 72, np.nan, 81, 1]),
        ("e;l;r;t;died\n70,125;72;;80;1", {"decimal": "comma"}, [70.125, 72, np.nan, 80, 1]),
    ],
)
def test_what_is_ambiguous_is_asked(text, answers, first):
    assert keys(read(text)) == list(answers)
    assert not any("70" in question.text for question in read(text).questions)
    assert not read(text, answers).questions
    np.testing.assert_allclose(lives(read(text, answers))[0], first, atol=1e-10)


def test_unknown_words_for_sex_are_noted_and_reject_nobody():
    text = f"{PLAIN},sex\n" + "70,72,,80,1,M\n" * 2 + "70,72,,80,1,V"

    assert (read(text).result.cohort.sex, reasons(read(text))) == (None, [])
    assert "No column is read as sex" in read(text).notes[0]
    assert keys(read(text, columns={"sex": "sex"})) == ["female_code"]


def test_values_tell_a_time_from_a_yes_or_no():
    rows = "".join(f"{n},70,{n % 2},{80 + n}\n" for n in range(8))

    found = describe(text_file("id,age,diagnosis,death\n" + rows)).settled()
    assert found.columns == {"id": "id", "visit": "age", "ill": "diagnosis", "death": "death"}


def test_a_workbook_gives_its_dates_and_asks_for_the_sheet():
    rows = [PLAIN.split(","), [date(2000, 1, 1), date(2004, 1, 1), None, date(2008, 1, 1), True]]
    reading = read_cohort(xlsx(codes=[["name", "type", "meaning"], ["x", 1, 2]], people=rows))

    assert keys(reading) == ["sheet"]
    np.testing.assert_allclose(lives(reading), [[0, 4, np.nan, 8, 1]])


def test_only_the_covariates_asked_for_reject_anybody():
    text = f"{PLAIN},bmi,smoker\n70,72,,80,1,,Never\n" + "70,72,,80,1,25,past\n70,72,,80,1,25,Past\n" * 3

    assert read(text, covariates=["smoker"]).settled().cohort.covariates["smoker"].levels == ("Never", "past")
    reading = read(text, covariates=["smoker", "bmi"])
    assert reasons(reading) == [(2, "A missing value in column bmi.")]
    assert reading.result.cohort.covariates["smoker"].levels == ("past",)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("Dupont,70.5,72,80\nMartin,71,72,80", {}, "No header names the columns e, l, r, t. Add"),
        ("a,b,c\n70.5,72,80", {}, "No column is known to hold: Age or date at diagnosis"),
        ("id,age,ill,end,died\nA,70.5,0,80,1\nA,70.5,1,80,1", {}, "This never changes between visits"),
        (PEOPLE, {"columns": {"ill": ""}}, "Everybody has a time of diagnosis"),
        (PEOPLE, {"columns": {"ill": "dementa"}}, "Did you mean 'dementia'"),
        (PEOPLE, {"columns": {"entri": "e"}}, "Did you mean 'entry'"),
        (PEOPLE, {"columns": {"visit": "e", "diagnosis": "r"}}, "not for both"),
        (PEOPLE, {"columns": {"diagnosis": "dementia"}}, "Found only 0 and 1"),
        (PEOPLE, {"columns": {"died": "id"}}, "Found 8 different values where two are expected"),
        ("e,r,t,died\n70.5,,80,1", {"answers": {"exact_onset": "no"}}, "hold: Age or date last seen healthy"),
        ("date of entry,l,r,t,died\n36526,36526,,37000,1", {}, "Found numbers where dates are expected"),
        (f"{PLAIN}\n70.5,2000-01-01,,2001-01-01,1", {}, "Add the date of birth"),
        (f"{PLAIN}\n13/01/99,13/01/99,,13/01/05,1", {}, "Not a date with a four-digit year in column entry"),
        (
            f"{PLAIN},name\n" + "".join(f"70.5,72,,80,1,Dupont{n}\n" for n in range(9)),
            {"covariates": ["name"]},
            "too many different words",
        ),
    ],
)
def test_a_refusal_gives_the_remedy_and_no_value(text, options, message):
    with pytest.raises(InputError, match=message) as error:
        read(text, **options)

    assert "Dupont" not in str(error.value)
    assert "70.5" not in str(error.value)


def test_a_file_with_no_known_name_is_described_then_mapped():
    rows = [[f"Dupont{n}", 70 + n, "", 90, n % 2, "abc"[n % 3]] for n in range(9)]
    source = text_file("Our study, first wave, all sites\nnom,a0,a1,a2,dc,site\n" + delimited(rows))
    found = describe(source).settled()

    assert (found.headers, found.rows, found.columns) == (("nom", "a0", "a1", "a2", "dc", "site"), 9, {})
    assert [found.variables[name] for name in ("nom", "a0", "dc", "site")] == [
        Variable("other"),
        Variable("numeric"),
        Variable("binary", ("0", "1")),
        Variable("categorical", ("a", "b", "c")),
    ]
    columns = {"entry": "a0", "last_healthy": "a0", "diagnosis": "a1", "end": "a2", "died": "dc"}
    assert read_cohort(source, columns=columns).settled().columns == columns
