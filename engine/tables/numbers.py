"""Numbers, with either decimal mark and any thousands separator."""

import re
from collections.abc import Callable, Iterable, Sequence
from itertools import chain

import numpy as np

from engine.arrays import Floats
from engine.messages import InputError, Message, quote, refuse
from engine.tables.questions import Inquiry, Question
from engine.tables.sheets import Cell, Sheet, as_text

_MISSING = {"", ".", "..", "...", "…", "-", "–", "—", ":", "na", "n/a", "#n/a", "n.a.", "nan", "nd", "n.d.", "null"}
_NUMBER = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d{1,3})?", re.ASCII)
_THOUSANDS_SPACE = re.compile(r"(?<=\d)[ \u00a0\u202f\u2009'’](?=\d{3}(\D|$))")
_THOUSANDS_COMMAS = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_SWAP_MARKS = str.maketrans(",.", ".,")
_TYPOGRAPHY = str.maketrans("−·", "-.")


def read_numbers(sheet: Sheet, cells: Sequence[Cell], place: Callable[[int], str], inquiry: Inquiry) -> Floats:
    """Read cells as numbers; not a number where one is empty or marked as missing. `place` takes an index."""
    mark = decimal_mark(sheet, cells, place, inquiry)
    values = np.empty(len(cells))
    for index, cell in enumerate(cells):
        if (value := as_number(cell, mark)) is None:
            raise not_a_number(place(index), cell)
        values[index] = value
    return values


def not_a_number(place: str, cell: Cell) -> InputError:
    if cell == "":
        return refuse(place, "This cell is empty. Enter a number.")
    return refuse(place, "Found {found}. Enter a plain number, with no unit.", found=quote(as_text(cell)))


def is_number(cell: Cell) -> bool:
    return not is_missing(cell) and any(as_number(cell, mark) is not None for mark in ".,")


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.casefold() in _MISSING


def as_number(cell: Cell, mark: str) -> float | None:
    if not isinstance(cell, str) or (mark == "." and _NUMBER.fullmatch(cell)):
        return float(cell)
    if is_missing(cell):
        return np.nan
    text = _THOUSANDS_SPACE.sub("", cell.removeprefix("'")).translate(_TYPOGRAPHY)
    if mark == ",":
        text = text.translate(_SWAP_MARKS)
    if _THOUSANDS_COMMAS.fullmatch(text):
        text = text.replace(",", "")
    return float(text) if _NUMBER.fullmatch(text) else None


def decimal_mark(sheet: Sheet, cells: Sequence[Cell], place: Callable[[int], str], inquiry: Inquiry) -> str:
    """Find the decimal mark, and ask if no cell settles it: 0,0123 and 1,234,567 do, but 1,234 does not."""
    if mark := _shown_mark(cells):
        return mark
    doubtful = [index for index, cell in enumerate(cells) if isinstance(cell, str) and _EITHER.fullmatch(cell)]
    if sheet.delimiter == ",":  # whoever parts columns with commas writes decimal points
        doubtful = [index for index in doubtful if "," in as_text(cells[index])]
    if not doubtful:
        return "."
    elsewhere = _shown_mark(chain.from_iterable(row.cells for row in sheet.rows if len(row.cells) > 1))
    if elsewhere and sheet.delimiter != ",":
        return elsewhere
    if inquiry.personal:
        text = Message("This could be a decimal or a number of thousands. Which is the decimal mark?")
    else:
        text = Message(
            "{found} could be a decimal or a number of thousands. Which is the decimal mark?",
            found=quote(cells[doubtful[0]]),
        )
    question = Question(
        "decimal",
        place(doubtful[0]),
        text,
        {"point": Message("A point, as in 1,234.5"), "comma": Message("A comma, as in 1.234,5")},
        guess="comma" if sheet.delimiter == ";" else "point",
    )
    return "," if inquiry.ask(question) == "comma" else "."


def _shown_mark(cells: Iterable[Cell]) -> str:
    """The mark of the first number that can be read in one way only."""
    for cell in cells:
        if isinstance(cell, str) and ("." in cell or "," in cell or "·" in cell):
            marks = [mark for mark in ".," if as_number(cell, mark) is not None]
            if len(marks) == 1:
                return marks[0]
    return ""
