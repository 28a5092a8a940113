"""The columns of a file of people. A cell that cannot be read rejects its row, where other tables are refused whole."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Mask
from engine.messages import Message
from engine.tables import Inquiry, Table
from engine.tables.error_cells import is_error
from engine.tables.labels import meaning
from engine.tables.numbers import as_number, decimal_mark, is_missing
from engine.tables.sheets import as_text

_NO_VALUE = {"?", "inf"}  # a diagnosis that never came is often put at infinity


class Rejection(NamedTuple):
    line: int
    place: Message
    reason: Message


@dataclass(frozen=True)
class Rejected:
    rows: Sequence[Rejection]  # in the file's order

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def counts(self) -> dict[Message, int]:
        """Rows by reason, the commonest first."""
        return dict(Counter(row.reason for row in self.rows).most_common())


class Sieve:
    def __init__(self, table: Table) -> None:
        self._table = table
        self.reasons: dict[int, Message] = {}  # by row
        self.kept: Mask = np.ones(len(table.rows), dtype=bool)

    def reject(self, faulty: Mask, reason: Message) -> None:
        self.reasons.update(dict.fromkeys(np.flatnonzero(faulty & self.kept).tolist(), reason))
        self.kept = self.kept & ~faulty

    def rejected(self) -> Rejected:
        rows, place = self._table.rows, self._table.sheet.row_place
        return Rejected([Rejection(rows[at].line, place(rows[at]), why) for at, why in sorted(self.reasons.items())])


def reject_misaligned(table: Table, sieve: Sieve) -> None:
    """Reject the rows where a stray comma, or an empty cell between spaces, puts values under the wrong names."""
    extra = np.array([len(row.cells) for row in table.rows]) - len(table.names)
    if table.sheet.delimiter:
        sieve.reject(extra > 0, Message("More cells than column names."))
    if table.sheet.delimiter == " ":
        sieve.reject(extra < 0, Message("Fewer cells than column names."))


@dataclass(frozen=True, eq=False)
class Column:
    table: Table
    index: int
    inquiry: Inquiry
    sieve: Sieve

    @property
    def name(self) -> str:
        return self.table.names[self.index]

    @property
    def place(self) -> Message:
        return self.table.place(self.table.header, self.index)

    @property
    def texts(self) -> Sequence[str]:
        return self.table.texts(self.index)

    @cached_property
    def distinct(self) -> list[str]:
        """The different texts in order of appearance, without the marks of a missing value."""
        return [text for text in dict.fromkeys(self.texts) if not is_blank(text)]

    @cached_property
    def readable(self) -> list[str]:
        """The `distinct` texts without a spreadsheet's errors, which are never a level or a code."""
        return [text for text in self.distinct if not is_error(text)]

    def says(self, pattern: str) -> bool:
        """Whether the name holds these words."""
        return bool(meaning({True: pattern}, [self.name]))

    def values(self, read: Callable[[str], float | None], reason: Message | None = None) -> Floats:
        """Read each distinct text once with `read`, which gives None to reject its rows. A blank is not a number."""
        known = dict.fromkeys(self.distinct, np.inf)
        known |= {text: value for text in self.readable if (value := read(text)) is not None}
        values = np.array([known.get(text, np.nan) for text in self.texts], dtype=float)
        self.sieve.reject(np.isinf(values), reason or Message("An unknown code in column {column}.", column=self.name))
        return np.where(np.isinf(values), np.nan, values)

    def numbers(self) -> Floats:
        rows, cells = self.table.rows, self.table.cells(self.index)
        distinct = list(dict.fromkeys(cells))

        def place(at: int) -> Message:
            return self.table.place(rows[cells.index(distinct[at])], self.index)

        mark = decimal_mark(self.table.sheet, distinct, place, self.inquiry)
        stored = {as_text(cell): cell for cell in distinct if not isinstance(cell, str)}
        reason = Message("Not a number in column {column}.", column=self.name)
        return self.values(lambda text: as_number(stored.get(text, text), mark), reason)

    def reject_missing(self, missing: Mask) -> None:
        self.sieve.reject(missing, Message("A missing value in column {column}.", column=self.name))

    def note(self, text: Message) -> None:
        self.inquiry.note(self.place, text)


def is_blank(text: str) -> bool:
    return is_missing(text) or text.casefold() in _NO_VALUE
