"""A small table of counts. Every cell that is read must hold what is expected."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

import numpy as np

from engine.arrays import Floats, Mask
from engine.messages import InputError, Message, Problem, refuse
from engine.tables import Answers, Inquiry, Table
from engine.tables.data import Data, table_of
from engine.tables.error_cells import is_error
from engine.tables.labels import Band
from engine.tables.limits import MOST_PEOPLE
from engine.tables.table import faulty_cell
from engine.words import plain

_SUMMARY = r"totals?|totaux|ensemble|all( ages)?|tous( ages)?|toutes|overall|sum|(sources?|notes?|champ|lecture)\b.*"
_ROW_NAMES = ("level", "stratum")  # failing these, the first column: tables head it "Cigarettes a day" or "Region"
_MOST_ROWS = 5000


class Counts:
    """A table's columns, by their keys. One that is optional, and absent or empty, is not `in` the table."""

    def __init__(self, table: Table, columns: Mapping[str, int], inquiry: Inquiry) -> None:
        self.table, self.columns, self.inquiry = table, columns, inquiry

    def __len__(self) -> int:
        return len(self.table.rows)

    def __contains__(self, key: str) -> bool:
        return key in self.columns

    @property
    def notes(self) -> tuple[Message, ...]:
        return self.inquiry.reading(None).notes

    def place(self, row: int, key: str) -> Message:
        return self.table.place(self.table.rows[row], self.columns[key])

    def texts(self, key: str) -> Sequence[str]:
        """Return a column as written, with any blanks."""
        return self.table.texts(self.columns[key])

    def labels(self, key: str, *, may_repeat: bool = True) -> list[str]:
        texts = list(self.texts(key))
        if "" in texts:
            raise refuse(self.place(texts.index(""), key), "This cell is empty. Enter a name.")
        self.check(key, np.array(list(map(is_error, texts))), Message("Correct this formula, or enter a name."))
        if not may_repeat:
            is_repeat = np.array([texts.index(text) < row for row, text in enumerate(texts)])
            self.check(key, is_repeat, Message("Give each row a name of its own."))
        return texts

    def bands(self, key: str) -> list[Band]:
        """Read a column of ages, or of groups of ages."""
        return self.table.bands(self.columns[key])

    def numbers(self, key: str, *, may_be_blank: bool = False) -> Floats:
        """Read a column of numbers of either sign. A blank, where it is allowed, is not a number."""
        values = self.table.numbers([self.columns[key]], self.inquiry)[:, 0]
        if not may_be_blank and np.isnan(values).any():
            raise refuse(self.place(int(np.isnan(values).argmax()), key), "This cell is empty. Enter a number.")
        self.check(key, np.abs(values) > 1e15, Message("Enter a smaller number."))
        return values

    def amounts(self, key: str, *, may_be_zero: bool = True) -> Floats:
        """Read a column that cannot be negative, such as person-years, rates or weights."""
        values = self.numbers(key)
        if not may_be_zero:
            self.check(key, values <= 0, Message("Enter a number above 0."))
        self.check(key, values < 0, Message("Enter 0 or more."))
        return values

    def counts(self, key: str) -> Floats:
        values = self.amounts(key)
        self.check(key, values != np.floor(values), Message("Enter a whole number."))
        self.check(key, values > MOST_PEOPLE, Message("Enter a smaller number."))
        return values

    def check(self, key: str, faulty: Mask, remedy: Message) -> None:
        """Refuse the first faulty cell of a column."""
        if faulty.any():
            row = int(faulty.argmax())
            raise faulty_cell(self.place(row, key), self.texts(key)[row], remedy)


@contextmanager
def read_counts(
    data: Data,
    field: str,
    required: Mapping[str, str],
    optional: Mapping[str, str] | None = None,
    answers: Answers | None = None,
) -> Iterator[Counts]:
    """Open the table that a tool takes as `field`. Each key maps to a pattern for its column's `plain` names."""
    patterns = {**required, **(optional or {})}

    def is_header(names: Sequence[str]) -> bool:
        words = [plain(name) for name in names]
        return sum(any(re.fullmatch(f"{plain(x)}|{patterns[x]}", y) for y in words if y) for x in patterns) >= min(
            2, len(required)
        )

    with Inquiry(answers) as inquiry:
        table = table_of(data, field, is_header, ", ".join(required), inquiry)
        if len(table.rows) > _MOST_ROWS:
            raise refuse(field, "The table has more than {limit:,} rows. Group them.", limit=_MOST_ROWS)
        columns = _columns(table, patterns)
        if lacking := [key for key in required if key not in columns]:
            place = table.sheet.row_place(table.header)
            texts = (Message("No column is named {name}. Add or rename one.", name=key) for key in lacking)
            raise InputError(*(Problem(place, text) for text in texts))
        is_alone = len(table.rows) == 1
        table = table.data_only(0, lambda x: is_alone or not re.fullmatch(_SUMMARY, plain(x)) or None, (), inquiry)
        columns = {key: at for key, at in columns.items() if key in required or any(table.texts(at))}
        table.note_unused(columns.values(), inquiry)
        yield Counts(table, columns, inquiry)
    inquiry.reading(None).settled()


def _columns(table: Table, patterns: Mapping[str, str]) -> dict[str, int]:
    """Find each key's column, by the key's own name before its other names."""
    columns = {key: at for key in patterns if (at := table.find(plain(key))) is not None}
    for key, pattern in patterns.items():
        free = (at for at, name in enumerate(table.plain_names) if name and at not in columns.values())
        found = [at for at in free if key not in columns and re.fullmatch(pattern, table.plain_names[at])]
        if len(found) > 1:
            raise refuse(
                table.sheet.row_place(table.header),
                "Several columns could be {name}: {columns}. Keep one, or give it that name.",
                name=key,
                columns=", ".join(table.names[at] for at in found),
            )
        if found:
            columns[key] = found[0]
    if 0 not in columns.values():
        columns |= {key: 0 for key in _ROW_NAMES if key in patterns and key not in columns}
    return columns
