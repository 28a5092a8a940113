"""Delimited text to rows whose cells know their place in the file."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from engine.messages import quote, refuse
from engine.tables.text import read_text

_DELIMITERS = ",;\t|"
_HEADER_WITHIN = 20  # lines; titles may stand above the header
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?", re.ASCII)
_THOUSANDS_SPACE = re.compile(r"(?<=\d)[ \u00a0\u202f](?=\d{3}(\D|$))")
_MAYBE_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")


@dataclass(frozen=True, slots=True)
class Row:
    """One line of a table: its wanted cells, trimmed."""

    line: int
    cells: dict[str, str]
    decimal_mark: str  # "." or ","; empty where the file does not settle it

    def place(self, column: str) -> str:
        return f"line {self.line}, column {column}"

    def number(self, column: str, suffix: str = "") -> float:
        found = self.cells[column]
        text = _THOUSANDS_SPACE.sub("", found.removesuffix(suffix))
        if not self.decimal_mark and _MAYBE_THOUSANDS.fullmatch(text):
            raise refuse(
                self.place(column),
                "{found} could be a decimal or a number of thousands. Save the file without thousands "
                "separators, with commas between columns and decimal points.",
                found=quote(found),
            )
        if self.decimal_mark == ",":
            text = text.translate(str.maketrans(",.", ".,"))
        if not _NUMBER.fullmatch(text):
            raise refuse(
                self.place(column),
                "Found {found}. Enter a plain number, with no unit or thousands separator.",
                found=quote(found),
            )
        return float(text)


def read_rows(path: Path, columns: Sequence[str]) -> list[Row]:
    """Every row that is not blank, under the first line that names all `columns` in any letter case."""
    text = read_text(path, any_code_page=True)
    delimiter, header_line, header = _find_header(text, columns)
    body = [
        (line, _cells(line, fields, header, columns))
        for line, fields in _lines(text, delimiter)
        if line > header_line and any(fields)
    ]
    if not body:
        raise refuse("", "The table has a header but no rows. Add its rows.")
    mark = "." if delimiter == "," else _decimal_mark([cell for _, row in body for cell in row.values()])
    return [Row(line, cells, mark) for line, cells in body]


def _lines(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        for fields in reader:
            yield reader.line_num, [field.strip() for field in fields]
    except csv.Error:
        raise refuse(f"line {reader.line_num}", "A cell has no end. Check the quotation marks.") from None


def _find_header(text: str, columns: Sequence[str]) -> tuple[str, int, list[str]]:
    top = "\n".join(text.split("\n", _HEADER_WITHIN)[:_HEADER_WITHIN])
    for delimiter in _DELIMITERS:
        for line, fields in _lines(top, delimiter):
            header = [field.casefold() for field in fields]
            if not set(columns) <= set(header):
                continue
            for column in columns:
                if header.count(column) > 1:
                    raise refuse(f"line {line}", "Two columns are named {name}. Keep one.", name=column)
            return delimiter, line, header
    raise refuse(
        "",
        "No header names the columns {columns}; the file begins with {found}. Add or rename them.",
        columns=", ".join(columns),
        found=quote(top.strip().partition("\n")[0]),
    )


def _cells(line: int, fields: list[str], header: list[str], columns: Sequence[str]) -> dict[str, str]:
    # An unquoted decimal comma splits a number in two, and pushes its end past the last named column.
    width = max(index for index, name in enumerate(header) if name) + 1
    if any(fields[width:]):
        raise refuse(
            f"line {line}",
            "Found {found} cells under {expected} column names. Remove extra cells, or commas in numbers.",
            found=len(fields),
            expected=width,
        )
    named = dict(zip(header, fields, strict=False))
    return {column: named.get(column, "") for column in columns}


def _decimal_mark(cells: list[str]) -> str:
    """The mark of the first number that cannot be read as thousands: 0,0123 settles it, 1,234 does not."""
    for cell in cells:
        match = re.fullmatch(r"[\d\s]*([.,])\d+([eE][+-]?\d+)?", cell)
        if match and not _MAYBE_THOUSANDS.fullmatch(cell):
            return match[1]
    return ""
