"""The layer under every reader: files to cells, labels, numbers, questions and limits."""

import datetime
import gzip
import io

import numpy as np
import openpyxl
import pytest

from engine import InputError
from engine.tables import Inquiry, Source, limits, read_tables
from engine.tables.labels import age_band, period, sex_in
from engine.tables.units import stated_per
from tests.engine.saving import text_file, xls, xlsx

ROWS = [["Title"], [], ["id", "n"], ["a", 1.5], ["b", 2]]


def table_of(source):
    return read_tables(source, lambda names: "n" in names, "n", Inquiry())[0]


def numbers(*cells, delimiter=";", **answers):
    inquiry = Inquiry(answers)
    table = table_of(text_file("\n".join([f"id{delimiter}n", *(f'a{delimiter}"{cell}"' for cell in cells)])))
    return inquiry.reading(table.numbers([1], inquiry)[:, 0].tolist())


@pytest.mark.parametrize(
    ("band", "spellings"),
    [
        ((65, 65), ["65", "65.0", "65 ans", "Age 65", "065", "6.5e1", "Y65"]),
        ((65, 69), ["65-69", "65 – 69", "65 to 69 years", "De 65 à 69 ans", "[65,70)", "[65;70[", "Y65-69"]),
        ((100, None), ["100+", "100 et +", "100 ans ou plus", "100 and over", "≥100", ">99"]),
        ((0, 0), ["<1", "Under 1 year", "Moins de 1 an"]),
        (None, ["", "65.5", "69-65", "131", "-1", "Total", "2020-09-05", "05-Sep", "(1)"]),
    ],
)
def test_ages(band, spellings):
    assert {text: age_band(text) for text in spellings} == dict.fromkeys(spellings, band)


def test_years():
    assert {period(text) for text in ("2018", "2018.0", "2018 (p)", "2018*", "X2018")} == {(2018, 2018)}
    assert [period(text) for text in ("2015–2020", "18", "2018.5", "2020-2015")] == [(2015, 2020), None, None, None]


def test_headings():
    sexes = {"PopFemale": "female", "hyp_mortaliteH": "male", "Hommes et femmes": None, "Central rate m(x,n)": None}
    assert {text: sex_in([text]) for text in sexes} == sexes
    pers = {"pour 100 000": 100_000, "per 1,000 PY": 1000, "‰": 1000, "Rate (95% CI)": None, "/100,000": 100_000}
    assert {text: stated_per([text]) for text in pers} == pers


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1,234", "0,5"], [1.234, 0.5]),
        (["1,234", "0.5"], [1234, 0.5]),
        (["1.234", "1.234.567"], [1234, 1234567]),
        (["1.234,5", "1 234", "−2"], [1234.5, 1234, -2]),
        (["1'234", "0·5", "NA", ""], [1234, 0.5, np.nan, np.nan]),
    ],
)
def test_one_number_settles_the_decimal_mark(cells, expected):
    np.testing.assert_array_equal(numbers(*cells).settled(), expected)


def test_a_doubtful_number_is_a_question_with_a_guess():
    reading = numbers("12", "1,234")
    (question,) = reading.questions
    assert (question.key, question.guess, question.place) == ("decimal", "comma", "table.csv: line 3, column n")
    assert reading.result == [12, 1.234]
    with pytest.raises(InputError, match="'1,234' could be a decimal or a number of thousands"):
        reading.settled()
    assert numbers("1,234", decimal="point").settled() == [1234]
    with pytest.raises(InputError, match=r"decimal: 'coma' is not known\. Did you mean 'comma'"):
        numbers("1,234", decimal="coma")


@pytest.mark.parametrize("save", [xlsx, xls])
def test_a_workbook_cell_knows_its_place(save):
    table = table_of(save("book", Data=ROWS))
    assert table.place(table.rows[1], 1) == "book, sheet Data, row 5, column B"
    assert table.texts(1) == ["1.5", "2"]


def test_a_workbook_date_is_iso_text():
    assert table_of(xlsx(Data=[["n"], [datetime.date(2020, 1, 31)]])).texts(0) == ["2020-01-31"]


@pytest.mark.parametrize(
    ("text", "message"),
    [('id,n\na,"1\nb,2\nc,3\n', "line 2: A cell has no end."), ("id,m\na,1", "No header names the columns n")],
)
def test_broken_text_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        table_of(text_file(text))


@pytest.mark.parametrize(
    "data", [xlsx(Data=ROWS).data, xls(Data=ROWS).data, gzip.compress(b"id,n\n" * 99)], ids=["xlsx", "xls", "gz"]
)
@pytest.mark.parametrize("share", [0.1, 0.3, 0.5])
def test_a_file_cut_short_is_refused(data, share):
    with pytest.raises(InputError, match="cut: The file is damaged"):
        table_of(Source("cut", data[: int(share * len(data))]))


@pytest.mark.parametrize(
    ("limit", "source", "message"),
    [
        ("MAX_BYTES", text_file("id,n\n" + "a,1\n" * 999), "The file is larger than"),
        ("MAX_UNPACKED_BYTES", Source("a.gz", gzip.compress(b"0" * 9999)), "The file unpacks to more than"),
        ("MAX_UNPACKED_BYTES", xlsx(Data=ROWS), "The file unpacks to more than"),
        ("MAX_ROWS", text_file("id,n\n" + "a,1\n" * 1001), "The file spans more than"),
        ("MAX_CELLS", text_file("id,n\n" + "a,1\n" * 600), "The file spans more than"),
        ("MAX_CELLS", text_file("id n\n" + "a 1\n" * 600), "The file spans more than"),
        ("MAX_CELLS", xls(Data=[range(50)] * 50), "The file spans more than"),
    ],
    ids=range(7),
)
def test_limits(monkeypatch, limit, source, message):
    monkeypatch.setattr(limits, limit, 1000)
    with pytest.raises(InputError, match=message):
        table_of(source)


def test_a_stray_cell_in_the_far_corner_is_refused_before_the_sheet_is_filled():
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"], book.active["XFD1048576"] = "n", 1
    book.save(content)
    with pytest.raises(InputError, match="spans more than 2 million rows or 20 million cells"):
        table_of(Source("far.xlsx", content.getvalue()))
