import numpy as np
import pandas as pd
import pytest

from engine.messages import InputError
from engine.stats.design_matrix import design_of
from engine.tables import Source, UnsettledError
from engine.tables.counts import read_counts
from engine.tables.data import headers
from engine.tables.people.records import read_people

COLUMNS = {"level": "niveau", "cases": "cas", "person_years": "personnes? annees?"}
PEOPLE = """id,born,sex,status,weight,smoking
a,1950-07-02,F,dead,61.5,never
b,1960-01-01,M,alive,secret,current
c,1955-01-01,M,alive,80,Never
d,1940-01-01,F,dead,,former
e,1941-01-01,F,dead,70,current
f,1942-01-01,F,alive,72,former
"""


def file(text):
    return Source("a.csv", text.encode())


def counts(data):
    with read_counts(data, "table", COLUMNS, {"score": "note"}) as table:
        assert "score" not in table
        return table.labels("level"), table.counts("cases").tolist(), table.amounts("person_years").tolist()


@pytest.mark.parametrize(
    "data",
    [
        {"level": ["a", "b", None], "cases": [1, "2", None], "person_years": [1.5, 2000, None], "score": [None] * 3},
        pd.DataFrame({"Level": ["a", "b"], "Cases": [1, 2], "Person-years": [1.5, 2000]}),
        file("Cigarettes a day,Cases,Person-years\na,1,1.5\nb,2,2000\n"),
        file("Étude\nNiveau;Cas;Personnes-années\na;1;1,5\nb;2;2 000\nTotal;3;2 001,5\n"),
    ],
)
def test_counts_come_from_any_source(data):
    assert counts(data) == (["a", "b"], [1, 2], [1.5, 2000])


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        (None, "This cell is empty"),
        (-1, "Found '-1'. Enter 0 or more"),
        (1.5, "Found '1.5'. Enter a whole number"),
        (True, "Found 'True'. Enter a plain number"),
        (np.inf, "Found 'inf'. Enter a plain number"),
    ],
)
def test_a_bad_count_is_refused_with_its_place(cell, message):
    with pytest.raises(InputError, match=f"Row 2, column cases: {message}"):
        counts({"level": ["a", "b"], "cases": [1, cell], "person_years": [1, 2]})


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ({"level": ["a"], "cases": [1]}, "No column is named person_years"),
        ({"level": ["a"], "cases": [1, 2]}, "differ in length"),
        ({"level": "a"}, "as a list"),
        ({"level": [None]}, "no rows"),
        (3, "table: Give a file"),
        (file('level,cases,person_years\na,1,"1,234"\n'), "Which is the decimal mark"),
    ],
)
def test_a_bad_table_is_refused(data, message):
    with pytest.raises(InputError, match=message):
        counts(data)


@pytest.mark.parametrize("is_frame", [False, True])
def test_people_are_read_and_rejected_rows_reported_without_their_values(is_frame):
    header, *rows = (line.split(",") for line in PEOPLE.splitlines())
    with read_people(pd.DataFrame(rows, columns=header) if is_frame else file(PEOPLE), "cohort") as people:
        died = people.events(people.column("death", None, "status"))
        sexes = people.sexes(people.column("sex", None))
        (born,) = people.years(people.column("birth", "Born"))
        covariates = people.covariates("covariates", ["weight", "smoking"])
    design = design_of(people.set_references(covariates, None, ()), people.kept)
    assert died[people.kept].tolist() == [1, 0, 1, 0]
    assert sexes[people.kept].tolist() == [0, 1, 0, 0]
    assert born[0] == pytest.approx(1950.5, abs=0.003)
    assert design.names == ["weight", "smoking: current", "smoking: former"]
    assert [term.is_binary for term in design.terms] == [False, True, True]
    assert design.matrix.tolist() == [[61.5, 0, 0], [80, 0, 0], [70, 1, 0], [72, 0, 1]]
    assert design.notes == ("Each level of smoking is compared with: never.",)
    assert people.warnings == (
        f"Not a number in column weight. Rows left out for this reason: 1 of 6 (lines {3 - is_frame}).",
        f"A missing value in column weight. Rows left out for this reason: 1 of 6 (lines {5 - is_frame}).",
    )


def test_codes_that_do_not_speak_for_themselves_are_asked():
    def events(code=None, **answers):
        with read_people({"id": [1, 2, 3], "status": [0, 1, 2]}, "cohort", answers) as people:
            return people.events(people.column("death", "status"), code)[people.kept].tolist()

    with pytest.raises(UnsettledError) as raised:
        events()
    assert [question.key for question in raised.value.questions] == ["death_code", "not_death_code"]
    assert events(death_code="2", not_death_code="all-others") == events("2") == [0, 0, 1]
    assert events(death_code="2", not_death_code="0") == [0, 1]
    with pytest.raises(InputError, match="No row has the code '3'"):
        events("3")


@pytest.mark.parametrize(
    ("name", "message"),
    [(None, "time: No column is known"), ("wieght", "time: 'wieght' is not known"), ("smoking", "No row can be used")],
)
def test_a_wrong_column_is_refused(name, message):
    with pytest.raises(InputError, match=message), read_people(file(PEOPLE), "cohort") as people:
        people.numbers(people.column("time", name))


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("Our study\ncase;smoker\n" + "yes;no\n" * 500, ["case", "smoker"]),
        ("id,died,1990,1991\n" + "1,0,3,4\n" * 500, ["id", "died", "1990", "1991"]),
        ('"",case,smoker\n' + "a,yes,no\n" * 3, ["case", "smoker"]),
    ],
)
def test_headers(text, names):
    assert headers(file(text)) == names


def test_an_accent_is_one_letter_however_it_is_encoded():
    with read_people({"id": range(4), "smoking": ["arrêté", "arre\u0302te\u0301", "non", "non"]}, "cohort") as people:
        covariates = people.covariates("covariates", "smoking")
    assert design_of(people.set_references(covariates, None, ()), people.kept).matrix.tolist() == [[1], [1], [0], [0]]


def test_every_rejected_line_is_named_however_many_there_are():
    rows = ["age,death", *(f"{'old' if line % 2 else 70},1" for line in range(2, 62))]
    with read_people(Source("c.csv", "\n".join(rows).encode()), "cohort", None) as people:
        people.numbers(people.column("age", None, "age"))
    assert "(+18)" in people.warnings[0]
    assert people.notes[-1].endswith(", ".join(map(str, range(3, 62, 2))) + ".")
