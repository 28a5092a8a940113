"""From a file to its tables: the delimiter, and the header under the titles."""

from collections.abc import Callable, Sequence

from engine.messages import InputError, Message, quote, refuse
from engine.tables.delimited import ALIGNED, DELIMITERS, split_text
from engine.tables.questions import Inquiry
from engine.tables.sheets import Sheet, as_text
from engine.tables.source import Source, decode_table
from engine.tables.table import Table
from engine.tables.workbooks import is_workbook, read_workbook

HeaderTest = Callable[[Sequence[str]], bool]  # takes the text of a row's cells

_HEADER_WITHIN = 60  # rows
_MAX_COLUMNS = 16_384  # as in Excel
_SAMPLE = 1_000_000  # characters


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
    """A title can pass for a header, so take the last that does before the figures begin."""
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
