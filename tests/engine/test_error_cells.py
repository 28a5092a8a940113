"""A workbook's error cells are read as the same table's CSV file is, and never as empty."""

import io
import struct

import pytest
import xlsxwriter
import xlwt

from engine import InputError
from engine.tables import Source
from engine.tables.bands import read_bands
from engine.tables.national import read_national
from engine.tables.people import read_cohort
from engine.tables.workbooks import read_workbook
from tests.engine.saving import delimited, text_file, xlsx

CODES = {"#NULL!": 0, "#DIV/0!": 7, "#VALUE!": 15, "#REF!": 23, "#NAME?": 29, "#NUM!": 36, "#N/A": 42}
FREE, END = 0xFFFFFFFF, 0xFFFFFFFE


def xlsx_of_values(rows):
    return xlsx("table", Notes=[["None"]], Data=rows)  # openpyxl gives an error's text the type of an error


def xlsx_of_formulas(rows):
    with xlsxwriter.Workbook(content := io.BytesIO()) as book:
        sheet = book.add_worksheet("Data")
        for line, row in enumerate(rows):
            for column, cell in enumerate(row):
                sheet.write(line, column, *(("=1/0", None, cell) if cell in CODES else (cell,)))
    return Source("table", content.getvalue())


def xls_book(rows):
    book = xlwt.Workbook()
    book.add_sheet("Notes").write(0, 0, False)
    sheet = book.add_sheet("Data")
    for line, row in enumerate(rows):
        for column, cell in enumerate(row):
            sheet.row(line).set_cell_error(column, CODES[cell]) if cell in CODES else sheet.write(line, column, cell)
    return book


def xls_of_values(rows):
    xls_book(rows).save(content := io.BytesIO())
    return Source("table", content.getvalue())


def small_xls(rows):
    """Records of under 4,096 bytes are kept in sectors of 64, as LibreOffice does and xlwt does not."""

    def entry(name, kind, child, first, length):
        name = (name + "\0").encode("utf-16-le")
        return struct.pack("<64sHBBIII36xIQ", name, len(name), kind, 1, FREE, FREE, child, first, length)

    def links(*numbers):
        return struct.pack(f"<{len(numbers)}I", *numbers).ljust(512, b"\xff")

    stream = xls_book(rows).get_biff_data()
    assert len(stream) < 4096
    header = struct.pack(
        "<8s16x5H10x9I", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", 62, 3, 0xFFFE, 9, 6, 1, 1, 0, 4096, 2, 1, END, 0, 0
    )
    parts = [
        header.ljust(512, b"\xff"),
        links(0xFFFFFFFD, END, END, *range(4, 11), END),
        (entry("Root Entry", 5, 1, 3, 4096) + entry("Workbook", 2, FREE, 0, len(stream))).ljust(512, b"\0"),
        links(*range(1, 64), END),
        stream.ljust(4096, b"\0"),
    ]
    return Source("table", b"".join(parts))


def as_csv(rows):
    return text_file(delimited(rows))


WORKBOOKS = [xlsx_of_values, xlsx_of_formulas, xls_of_values]


def cells_of(source):
    return [list(row.cells) for row in read_workbook(*source)[-1].rows]


@pytest.mark.parametrize("save", [*WORKBOOKS, small_xls])
def test_each_error_is_its_own_text_in_its_own_place(save):
    rows = [['a t="e" b', 1.5], *([line, "", error] for line, error in enumerate(CODES))]
    assert cells_of(save(rows)) == rows


def test_an_xls_formula_gives_its_error():
    book = xlwt.Workbook()
    book.add_sheet("Data").write(0, 1, xlwt.Formula("1/0"))
    book.save(content := io.BytesIO())
    empty, failed = b"\x03\0\0\0\0\0\xff\xff", b"\x02\0\x07\0\0\0\xff\xff"  # a formula's result, by [MS-XLS] 2.5.133
    assert content.getvalue().count(empty) == 1
    assert cells_of(Source("table", content.getvalue().replace(empty, failed))) == [["", "#DIV/0!"]]


def test_a_formula_that_was_never_calculated_is_not_empty():
    assert cells_of(xlsx(Data=[[1, "=A1<2", 3]])) == [[1, "=A1<2", 3]]


@pytest.mark.parametrize("save", [*WORKBOOKS, as_csv])
def test_a_diagnosis_that_is_an_error_rejects_its_row(save):
    diagnoses = [72, "#DIV/0!", "", "#REF!", "#N/A", 74] * 5
    rows = [["entry age", "last healthy age", "diagnosis age", "exit age", "died"]]
    rows += [[65, 70, diagnosis, 80, 1] for diagnosis in diagnoses]
    found = read_cohort(save(rows)).result
    assert found.rejected.counts == {"Not a number in column diagnosis age.": 10}
    assert (len(found.cohort), found.cohort.diagnosed.sum()) == (20, 10)


@pytest.mark.parametrize("save", [*WORKBOOKS, as_csv])
def test_a_rate_that_is_an_error_is_refused(save):
    with pytest.raises(InputError, match="Found '#DIV/0!'"):
        read_bands(save([["age", "prevalence, %"], ["60-69", 1], ["70-79", 4], ["80+", "#DIV/0!"]]), "prevalence")
    rows = [["female", age, 2020, "#REF!" if age == 100 else 0.003 * 1.1 ** (age - 50)] for age in range(50, 101)]
    with pytest.raises(InputError, match="Found '#REF!'"):
        read_national([save([["sex", "age", "year", "death rate"], *rows])])
