"""A header and the rows under it."""

import re
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import compress, groupby
from pathlib import PureWindowsPath
from typing import Self, TypeVar

from engine.arrays import Floats
from engine.messages import InputError, Message, quote, refuse
from engine.tables.labels import Band, age_band, sex_label
from engine.tables.numbers import is_number, read_numbers
from engine.tables.questions import Inquiry
from engine.tables.sheets import Cell, Row, Sheet, as_text, column_letters
from engine.words import plain

Label = TypeVar("Label")

BAND_REMEDY = Message("Write an age or a group, such as 65, 65-69 or 100+. Check that it was not turned into a date.")
_UNIT_COLUMN = r"units?|unite|unit of measure"
_ASIDE = re.compile(
    r"(totals?|ensemble|all|tous|toutes|overall|sum|unk|unknown|inconnu|esperance|life expectancy"
    r"|sources?|notes?|champ|lecture)\b"
)
_MOST_LISTED = 12


@dataclass(frozen=True, eq=False)
class Table:
    sheet: Sheet
    titles: Sequence[Row]
    header: Row
    rows: Sequence[Row]
    asides: Sequence[Row] = ()  # totals and notes, once `data_only` has set them apart
    _texts: dict[int, list[str]] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def names(self) -> list[str]:
        return [as_text(cell) for cell in self.header.cells]

    @cached_property
    def plain_names(self) -> list[str]:
        return [plain(name) for name in self.names]

    @cached_property
    def captions(self) -> list[str]:
        """What describes the whole table, nearest first: a column of units, titles, the sheet's and file's names."""
        units = []
        if (column := self.find(_UNIT_COLUMN)) is not None and self.rows:
            units = [as_text(self.rows[0].cell(column))]
        stem = PureWindowsPath(self.sheet.file).stem  # m.csv may be mortality as well as men
        return [*units, *(row.text for row in self.titles), self.sheet.name, stem if len(stem) > 1 else ""]

    def find(self, pattern: str) -> int | None:
        """The column whose plain name fits the pattern; of several, the one with the shortest name."""
        found = [column for column, name in enumerate(self.plain_names) if re.fullmatch(pattern, name)]
        if not found:
            return None
        column = min(found, key=lambda column: len(self.names[column]))
        self.check_named_once(column)
        return column

    def check_named_once(self, column: int) -> None:
        name = self.names[column]
        if sum(other.casefold() == name.casefold() for other in self.names) > 1:
            raise refuse(self.sheet.row_place(self.header), "Two columns are named {name}. Keep one.", name=name)

    def place(self, row: Row, column: int) -> Message:
        name = column_letters(column) if self.sheet.name else self._name(column)
        return Message("{row}, column {column}", row=self.sheet.row_place(row), column=name)

    def cells(self, column: int) -> list[Cell]:
        return [cells[column] if column < len(cells) else "" for _, cells in self.rows]

    def texts(self, column: int) -> Sequence[str]:
        if column not in self._texts:
            self._texts[column] = [cell if isinstance(cell, str) else as_text(cell) for cell in self.cells(column)]
        return self._texts[column]

    def labels(self, column: int, read: Callable[[str], Label | None], remedy: Message) -> list[Label]:
        """Read a column through `read`, which sees each distinct text once and gives None to refuse it."""
        texts, known = self.texts(column), {}
        for text in dict.fromkeys(texts):
            if (label := read(text)) is None:
                place = self.place(self.rows[texts.index(text)], column)
                raise faulty_cell(place, text, remedy)
            known[text] = label
        return [known[text] for text in texts]

    def numbers(self, columns: Sequence[int], inquiry: Inquiry) -> Floats:
        """Read columns as numbers [row, column]; not a number where a cell is empty or marked as missing."""

        def place(index: int) -> Message:
            row, position = divmod(index, len(columns))
            return self.place(self.rows[row], columns[position])

        cells = [row.cell(column) for row in self.rows for column in columns]
        return read_numbers(self.sheet, cells, place, inquiry).reshape(len(self.rows), len(columns))

    def under(self, header: Row) -> "Table":
        """Return the sheet's table with another of its rows as the header."""
        index = self.sheet.rows.index(header)
        return Table(self.sheet, self.sheet.rows[:index], header, self.sheet.rows[index + 1 :])

    def where(self, kept: Iterable[object]) -> Self:
        return replace(self, rows=list(compress(self.rows, kept)))

    def data_only(self, key: int, read: Callable[[str], object], values: Collection[int], inquiry: Inquiry) -> Self:
        """Drop totals, notes and repeated headers. A row stays if `read` knows its key, or if it has values."""
        keys = self.texts(key)
        known = {text for text in set(keys) if read(text) is not None}
        kept = [
            text in known or not self._is_aside(row, key, values) for row, text in zip(self.rows, keys, strict=True)
        ]
        asides = [row for row, is_kept in zip(self.rows, kept, strict=True) if not is_kept]
        table = replace(self.where(kept), asides=asides)
        table.note_left_out(inquiry)
        if not table.rows:
            raise refuse(self.sheet.place, "The table has a header but no rows. Add its rows.")
        table._check_widths()
        return table

    def bands(self, column: int) -> list[Band]:
        return self.labels(column, age_band, BAND_REMEDY)

    def check_one_unit(self) -> None:
        if (column := self.find(_UNIT_COLUMN)) is not None:
            remedy = Message("Give every row the same unit.")
            self.labels(column, lambda text: text if plain(text) == plain(self.captions[0]) else None, remedy)

    def note(self, inquiry: Inquiry, text: Message) -> None:
        inquiry.note(self.sheet.place, text)

    def note_left_out(self, inquiry: Inquiry) -> None:
        if rows := [*self.titles, *self.asides]:
            self.note(inquiry, Message("Titles, totals and notes are left out: rows {rows}.", rows=spans(rows)))

    def note_unused(self, used: Collection[int | None], inquiry: Inquiry) -> None:
        width = max(len(row.cells) for row in self.rows)
        others = (column for column in range(width) if column not in used)
        if unused := [self._name(column) for column in others if any(row.cell(column) != "" for row in self.rows)]:
            self.note(inquiry, Message("Columns left out: {columns}.", columns=listed(unused)))

    def _name(self, column: int) -> str:
        if isinstance(heading := self.header.cell(column), Message):
            return heading
        return " ".join(as_text(self.header.cell(column)).split())[:60] or column_letters(column)

    def _is_aside(self, row: Row, key: int, values: Collection[int]) -> bool:
        if row.cells == self.header.cells or any(_ASIDE.match(plain(as_text(row.cell(at)))) for at in (0, key)):
            return True
        if sex_label(as_text(row.cell(0))) in ("female", "male"):
            return False  # a row cut short, or a heading that changes the meaning of the rows below
        return not any(is_number(row.cell(column)) for column in values)

    def _check_widths(self) -> None:
        """Refuse a row where a stray comma, or an empty cell between spaces, puts values under the wrong names."""
        width = len(self.names)
        for row in self.rows if self.sheet.delimiter else ():
            if len(row.cells) > width:
                remedy = Message("Remove extra cells, or commas in numbers.")
            elif len(row.cells) < width and self.sheet.delimiter == " ":
                remedy = Message("Write a point in each empty cell.")
            else:
                continue
            raise refuse(
                self.sheet.row_place(row),
                "Found {found} cells under {expected} column names. {remedy}",
                found=len(row.cells),
                expected=width,
                remedy=remedy,
            )


def spans(rows: Sequence[Row], *, is_whole: bool = False) -> str:
    """The rows' numbers, as in 1–3, 115. Only the first dozen, unless it `is_whole`."""
    runs = ([row.line for _, row in run] for _, run in groupby(enumerate(rows), lambda pair: pair[1].line - pair[0]))
    texts = [f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]
    return ", ".join(texts) if is_whole else listed(texts)


def listed(items: Sequence[str]) -> str:
    return ", ".join(items[:_MOST_LISTED]) + (f", … (+{len(items) - _MOST_LISTED})" if items[_MOST_LISTED:] else "")


def faulty_cell(place: str, text: str, remedy: Message) -> InputError:
    """An error that quotes a cell, or says that it is empty."""
    if not text:
        return refuse(place, "This cell is empty. {remedy}", remedy=remedy)
    return refuse(place, "Found {found}. {remedy}", found=quote(text), remedy=remedy)
