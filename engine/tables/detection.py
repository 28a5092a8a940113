"""From a file to its tables: the delimiter, and the header under the titles."""

import csv
import re
from collections.abc import Callable, Iterator, Sequence

from engine.messages import InputError, Message, quote, refuse
from engine.tables import limits
from engine.tables.questions import Inquiry
from engine.tables.sheets import Cell, Row, Sheet, as_text, filled_rows
from engine.tables.source import Source, decode_table
from engine.tables.table import Table
from engine.tables.workbooks import is_workbook, read_workbook

HeaderTest = Callable[[Sequence[str]], bool]  # takes the text of a row's cells

_HEADER_WITHIN = 60  # rows
_MAX_COLUMNS = 16_384  # as in Excel
_SAMPLE = 1_000_000  # characters
ALIGNED = ("  ", " ")  # where two spaces part the columns, a cell may hold one
DELIMITERS = (",", ";", "\t", "|", *ALIGNED)
_WIDE_SPACE = re.compile(r"\s{2,}")
_PADDING = " \t\u00a0\u202f\u2009\u3000\u200b\ufeff\n\v\f"


def read_tables(source: Source, is_header: HeaderTest, columns: str, inquiry: Inquiry) -> list[Table]:
    """The table of each sheet that has a header. `columns` tells the user what a header should name."""
    data = source.unpacked()
    if is_workbook(data):
        sheets = read_workbook(source.name, data)
    else:
        sheets = [_text_sheet(source.name, decode_table(source.name, data), is_header)]
    found = {sheet: _table(sheet, is_header) for sheet in sheets if sheet.rows}
    if not (tables := [table for table in found.values() if table]):
        if inquiry.personal:
            raise refuse(source.name, "No header names the columns {columns}. Add or rename them.", columns=columns)
        raise refuse(
            source.name,
            "No header names the columns {columns}; the file begins with {found}. Add or rename them.",
            columns=columns,
            found=quote(next((sheet.rows[0].text for sheet in found), "")),
        )
    if not any(table.rows for table in tables):
        raise refuse(source.name, "The table has a header but no rows. Add its rows.")
    if others := ", ".join(sheet.name for sheet, table in found.items() if not (table and table.rows)):
        inquiry.note(source.name, Message("Sheets with no table to read are left out: {sheets}.", sheets=others))
    return [table for table in tables if table.rows]


def _text_sheet(file: str, text: str, is_header: HeaderTest) -> Sheet:
    """Split by the delimiter that shows a header, with most rows of its width below."""
    top = "\n".join(text[:_SAMPLE].split("\n")[: 2 * _HEADER_WITHIN])
    closing = '…"' if top.count('"') % 2 else ""  # the sample may end within a quotation

    def merit(delimiter: str) -> tuple[bool, bool, int] | None:
        try:
            table = _table(split_text(file, top + closing, delimiter), is_header)
        except InputError:
            return None
        if table is None:
            return None
        width = len(table.header.cells)
        fewest = width if delimiter in ALIGNED else min(width, 2)  # between real delimiters, last cells may be empty
        fitting = sum(fewest <= len(row.cells) <= width for row in table.rows)
        return fitting > 0, delimiter not in ALIGNED, fitting

    merits = {delimiter: found for delimiter in DELIMITERS if (found := merit(delimiter))}
    if not merits:
        return split_text(file, top, "\t")  # enough to say how the file begins
    return split_text(file, text, max(merits, key=merits.__getitem__))


def _table(sheet: Sheet, is_header: HeaderTest) -> Table | None:
    """Find a sheet's table. A title can pass for a header, so take the last that does before the figures begin."""
    header = None
    for index, row in enumerate(sheet.rows[:_HEADER_WITHIN]):
        cells = [as_text(cell) for cell in row.cells[:_MAX_COLUMNS]]
        if header is not None and row is sheet.rows[-1] and len(cells) == len(sheet.rows[header].cells):
            break  # a table of words only
        if is_header(cells):
            header = index
        elif header is not None and len(cells) > 1 and any(cell[:1].isdigit() for cell in cells):
            break
    if header is None:
        return None
    return Table(sheet, sheet.rows[:header], sheet.rows[header], sheet.rows[header + 1 :])


def split_text(file: str, text: str, delimiter: str) -> Sheet:
    lines = text.count("\n")
    limits.check_extent(file, lines, lines + (0 if delimiter in ALIGNED else text.count(delimiter)))
    fields = _aligned(file, text, delimiter) if delimiter in ALIGNED else _separated(file, text, delimiter)
    return Sheet(file, "", filled_rows(fields), delimiter[0])


def _aligned(file: str, text: str, gap: str) -> Iterator[tuple[int, list[Cell]]]:
    count = 0
    for number, line in enumerate(text.split("\n"), start=1):
        room = limits.MAX_CELLS - count
        fields = line.split(maxsplit=room) if gap == " " else _WIDE_SPACE.split(line.strip(), maxsplit=room)
        count += len(fields)
        limits.check_extent(file, number - 1, count)
        yield number, [field.strip('"') for field in fields]


def _separated(file: str, text: str, delimiter: str) -> Iterator[tuple[int, list[Cell]]]:
    reader = csv.reader((line + "\n" for line in text.split("\n")), delimiter=delimiter, skipinitialspace=True)
    start = 1
    try:
        for fields in reader:
            if fields and fields[-1].count("\n") > 1 and fields[-1].endswith("\n"):
                raise csv.Error  # the quotation ran to the end of the file, and took its rows
            yield start, [field.strip(_PADDING) for field in fields]
            start = reader.line_num + 1
    except csv.Error:
        place = Sheet(file, "", []).row_place(Row(start, ()))
        raise refuse(place, "A cell has no end. Check the quotation marks.") from None
