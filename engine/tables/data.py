"""From a file, a DataFrame or a mapping of columns to one table."""

import math
from collections.abc import Collection, Mapping, Sequence
from itertools import zip_longest
from os import PathLike
from pathlib import Path
from statistics import median_low
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from engine.messages import Message, refuse
from engine.tables import Inquiry, Source, Table, limits, read_tables
from engine.tables.detection import HeaderTest
from engine.tables.labels import period
from engine.tables.numbers import is_number
from engine.tables.people.dates import is_date
from engine.tables.sheets import Cell, Row, Sheet, as_text, filled_rows
from engine.tables.source import decode_table
from engine.tables.workbooks import is_workbook

if TYPE_CHECKING:
    import pandas as pd

Data: TypeAlias = "str | PathLike[str] | Source | pd.DataFrame | Mapping[str, Any]"

_TOP = 200  # lines, enough to find a header
_ABSENT = ("None", "<NA>", "NaT", "nan")  # how Python and pandas print a blank


class _Columns(Sheet):
    """What was typed or built in Python. Its rows count from the first under the header."""

    def row_place(self, row: Row) -> Message:
        if not row.line:
            return Message("The table")
        return Message("Row {row}", row=row.line)


class _Typed(Sheet):
    """A named table of a form. Its rows count from the first under the headings."""

    def row_place(self, row: Row) -> Message:
        return Message("{sheet}, row {row}", sheet=self.file, row=row.line)


def typed_table(name: Message, headings: Sequence[Message], text: str) -> Table:
    """The table that was typed under these headings, as lines of cells parted by tabs. Some cell must be filled."""
    lines = text.split("\n")
    limits.check_extent(name, len(lines), text.count("\t") + len(lines))
    rows = filled_rows(enumerate(([cell.strip() for cell in line.split("\t")] for line in lines), start=1))
    header = Row(0, tuple(headings))
    return Table(_Typed(name, "", [header, *rows], "\t"), (), header, rows)


def headers(data: Data) -> list[str]:
    """The names of the columns of a file of people; of a workbook, those of every sheet."""
    if isinstance(data, str | PathLike):
        data = Source.from_path(Path(data))
    if isinstance(data, Source) and not is_workbook(content := data.unpacked()):
        top = "\n".join(decode_table(data.name, content).split("\n", _TOP)[:_TOP])
        closing = '…"' if top.count('"') % 2 and top.count("\n") == _TOP - 1 else ""  # cut within a quotation
        data = Source(data.name, (top + closing).encode())
    tables = _tables(data, "", names_columns, "id, age", Inquiry(personal=True))
    return list(dict.fromkeys(name for table in tables for name in table.names if name))


def table_of(data: Data, field: str, is_header: HeaderTest, columns: str, inquiry: Inquiry) -> Table:
    """Return the one table in `data`, asking which sheet if need be. `columns` says what a header should name."""
    tables = {table.sheet.name: table for table in _tables(data, field, is_header, columns, inquiry)}
    largest = max(tables.values(), key=lambda table: len(table.rows))
    text = Message("Several sheets hold a table. Which is to be read?")
    return inquiry.choose("sheet", largest.sheet.file, text, tables, largest.sheet.name) if len(tables) > 1 else largest


def names_columns(names: Sequence[str]) -> bool:
    """Tell whether a row can be a header: any two words will do, with or without years beside them."""
    words = [name for name in names if name and not period(name)]
    return bool(words) and sum(map(bool, names)) > 1 and not any(is_number(x) or is_date(x) for x in words)


def _tables(data: Any, field: str, is_header: HeaderTest, columns: str, inquiry: Inquiry) -> list[Table]:
    if isinstance(data, str | PathLike):
        data = Source.from_path(Path(data))
    if isinstance(data, Source):
        return [_under_first_header(table, is_header) for table in read_tables(data, is_header, columns, inquiry)]
    if not (isinstance(data, Mapping) or hasattr(data, "columns")):
        raise refuse(field, "Give a file, a DataFrame or a mapping of columns.")
    return [_from_columns(list(data.items()), field)]


def _under_first_header(table: Table, is_header: HeaderTest) -> Table:
    """Move the header up to the first title that can be one, since a row with no figures can pass for it."""
    width = median_low(len(row.cells) for row in table.rows[:_TOP])
    for row in table.titles:
        if len(row.cells) >= width and is_header([as_text(cell) for cell in row.cells]):
            return table.under(row)
    return table


def _from_columns(columns: Sequence[tuple[Any, Any]], field: str) -> Table:
    for name, values in columns:
        if isinstance(values, str | bytes | Mapping | set) or not isinstance(values, Collection):
            raise refuse(field, "Give column {name} as a list of values.", name=str(name))
    lengths = {len(values) for _, values in columns}
    if len(lengths - {0}) > 1:
        raise refuse(field, "The columns differ in length. Give each the same number of rows.")
    limits.check_extent(field, max(lengths, default=0), max(lengths, default=0) * len(columns))
    cells = ([_cell(value) for value in values] for _, values in columns)
    rows = filled_rows(enumerate(map(list, zip_longest(*cells, fillvalue="")), start=1))
    if not rows:
        raise refuse(field, "The table has a header but no rows. Add its rows.")
    header = Row(0, tuple(str(name).strip() for name, _ in columns))
    return Table(_Columns(Message("The table"), "", [header, *rows]), (), header, rows)


def _cell(value: Any) -> Cell:
    """Convert a Python value to a cell. Whole numbers stay text, which keeps every digit of a long identifier."""
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, float | np.floating) and math.isfinite(value):
        return float(value)
    return "" if (text := str(value)) in _ABSENT else text
