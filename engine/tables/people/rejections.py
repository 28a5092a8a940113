"""The rows that cannot be used, each with the first reason found."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.arrays import Mask
from engine.messages import Message
from engine.tables import Table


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
    """A stray comma, or an empty cell between spaces, would put values under the wrong names."""
    extra = np.array([len(row.cells) for row in table.rows]) - len(table.names)
    if table.sheet.delimiter:
        sieve.reject(extra > 0, Message("More cells than column names."))
    if table.sheet.delimiter == " ":
        sieve.reject(extra < 0, Message("Fewer cells than column names."))
