"""Any file of people, read column by column. A row that cannot be used is left out, and no message quotes it.

Each column comes back with a value for every row, and `kept` tells which rows can be used. Leaving the block raises
`UnsettledError` while a question is open, so the long work comes after it.

    with read_people(cohort, "cohort", answers) as people:
        ages = people.numbers(people.column("age", age, AGE_COLUMN))
        people.reject(ages < 0, Message("A negative age."))
    ages = ages[people.kept]
"""

import re
from collections import defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from engine.arrays import Floats, Mask
from engine.messages import InputError, Message, Problem, refuse
from engine.stats.covariates import Covariate
from engine.stats.reference_levels import Reference
from engine.tables import Answers, Inquiry, Table
from engine.tables.data import Data, names_columns, table_of
from engine.tables.labels import FIRST_YEAR, LAST_YEAR
from engine.tables.people.codes import read_event, read_sex
from engine.tables.people.column import Column, Sieve, reject_misaligned
from engine.tables.people.covariates import code_warnings, read_covariate
from engine.tables.people.dates import holds_dates, read_dates
from engine.tables.people.header import column_among, column_named
from engine.tables.people.references import Referenced, References, with_references
from engine.tables.sheets import Row
from engine.tables.table import spans
from engine.words import plain

_MOST_COVARIATES = 30
_LARGEST = 1e15  # beyond this, a number is a fault of the file


class People:
    """A file's columns. `field` is the tool's keyword for one, and a blank rejects its row unless `may_be_blank`."""

    def __init__(self, table: Table, inquiry: Inquiry) -> None:
        self.table, self.inquiry = table, inquiry
        self._sieve = Sieve(table)
        self._referenced = Referenced({}, ())
        self._doubts: dict[Message, None] = {}
        self._fields: dict[int, str] = {}  # by column
        reject_misaligned(table, self._sieve)

    @property
    def kept(self) -> Mask:
        return self._sieve.kept

    @property
    def notes(self) -> tuple[Message, ...]:
        """How the file was read, and the lines that `warnings` has no room for."""
        return (
            self.inquiry.reading(None).notes
            + self._referenced.notes
            + tuple(
                Message("{reason} Every line: {lines}.", reason=reason, lines=lines)
                for reason, rows in self._rejected().items()
                if (lines := spans(rows, is_whole=True)) != spans(rows)
            )
        )

    def _rejected(self) -> dict[Message, list[Row]]:
        rows = defaultdict[Message, list[Row]](list)
        for at, reason in sorted(self._sieve.reasons.items()):
            rows[reason].append(self.table.rows[at])
        return rows

    @property
    def warnings(self) -> tuple[Message, ...]:
        """Doubtful codes, the reference levels that were guessed, then the rows that were left out, by reason."""
        left_out = (
            Message(
                "{reason} Rows left out for this reason: {count:,} of {total:,} (lines {lines}).",
                reason=reason,
                count=len(faulty),
                total=len(self.kept),
                lines=spans(faulty),
            )
            for reason, faulty in self._rejected().items()
        )
        return (*self._doubts, *self._referenced.warnings, *left_out)

    def place(self, row: int) -> Message:
        return self.table.sheet.row_place(self.table.rows[row])

    def reject(self, faulty: Mask, reason: Message) -> None:
        self._sieve.reject(faulty, reason)

    def column(self, field: str, name: str | None, usual: str = "") -> Column:
        """Find a column as `find` does, and refuse the file if there is none."""
        if (column := self.find(field, name, usual)) is None:
            names = ", ".join(filter(None, self.table.names[:16]))
            raise refuse(field, "No column is known to hold this. Choose one of: {names}.", names=names)
        return column

    def find(self, field: str, name: Any, usual: str = "") -> Column | None:
        """The column so named; or else a free one whose `plain` name is the field or fits the `usual` pattern."""
        if name is not None and name != "":
            return self._take(field, self._named(field, name))
        free = {at: words for at, words in enumerate(self.table.plain_names) if words and at not in self._fields}
        found = [at for at, words in free.items() if words == plain(field)]
        found = found or [at for at, words in free.items() if re.fullmatch(usual, words)]
        if not found:
            return None
        self.table.check_named_once(found[0])
        return self._take(field, column_among(self.table, found, field, field, self.inquiry))

    def columns(self, field: str, names: Any) -> list[Column]:
        """Any number of named columns. They may also serve another field, as age can."""
        names = [names] if isinstance(names, str) else [] if names is None else names
        if not isinstance(names, Sequence):
            raise refuse(field, "Give a list of names of columns.")
        indices = dict.fromkeys(self._named(field, name) for name in names)
        return [Column(self.table, index, self.inquiry, self._sieve) for index in indices]

    def numbers(self, column: Column, *, may_be_blank: bool = False) -> Floats:
        return self._present(column, self._bounded(column, column.numbers()), may_be_blank)

    def events(self, column: Column, code: str | None = None, *, may_be_blank: bool = False) -> Floats:
        """Read 1 for yes and 0 for no. With `code`, that one is yes and every other is no."""
        return self._present(column, read_event(column, self._fields.get(column.index, "event"), code), may_be_blank)

    def sexes(self, column: Column) -> Floats:
        """Read each row's sex as its position in `SEXES`."""
        return self._present(column, read_sex(column).values, False)

    def years(self, *columns: Column, may_be_blank: bool = False) -> list[Floats]:
        """Dates or calendar years, as years with a fraction. The columns share one order of day and month."""
        dated = [column for column in columns if holds_dates(column)]
        values = dict(zip(dated, read_dates(dated), strict=True))
        for column in (column for column in columns if column not in dated):
            values[column] = years = column.numbers()
            is_stray = (years < FIRST_YEAR) | (years >= LAST_YEAR + 1)
            if is_stray.all():
                raise refuse(
                    self._fields.get(column.index, ""),
                    "Column {column} holds no date with a four-digit year. Choose another, or write the dates in full.",
                    column=column.name,
                )
            reason = Message("Not a date with a four-digit year in column {column}.", column=column.name)
            self.reject(is_stray, reason)
        return [self._present(column, values[column], may_be_blank) for column in columns]

    def labels(self, column: Column, *, may_be_blank: bool = False) -> Covariate:
        """Identifiers or names, as positions in `levels`, in order of appearance. The levels may be personal."""
        positions = {text: position for position, text in enumerate(column.distinct)}
        return Covariate(self._present(column, column.values(positions.get), may_be_blank), tuple(positions))

    def covariates(self, field: str, names: Any) -> Mapping[str, Covariate]:
        """Read the named columns for `design_of`. Numbers stay numbers, and words become levels."""
        columns = self.columns(field, names)
        if len(columns) > _MOST_COVARIATES:
            raise refuse(field, "Choose at most {limit} columns.", limit=_MOST_COVARIATES)
        return {column.name: self.covariate(column) for column in columns}

    def covariate(self, column: Column, *, may_be_blank: bool = False, may_be_coded: bool = True) -> Covariate:
        values, levels = self.checked(column.name, read_covariate(column, may_be_coded=may_be_coded))
        return Covariate(self._present(column, self._bounded(column, values), may_be_blank), levels)

    def checked(self, name: str, covariate: Covariate) -> Covariate:
        """Give a covariate back, having noted any number in it that looks like a code for no answer."""
        self._doubts |= dict.fromkeys(code_warnings(name, covariate))
        return covariate

    def set_references(
        self,
        covariates: Mapping[str, Covariate],
        chosen: References | None,
        exposures: Container[str],
        rows: Mask | slice = slice(None),
    ) -> dict[str, Covariate]:
        """Put each covariate's reference first, as `with_references` does, and keep what there is to say of it."""
        self._referenced = with_references(covariates, chosen, exposures, rows)
        return self._referenced.covariates

    @property
    def references(self) -> tuple[Reference, ...]:
        return self._referenced.references

    def _named(self, field: str, name: Any) -> int:
        if isinstance(name, bool) or not isinstance(name, str | int):
            raise refuse(field, "Give the name of a column.")
        try:
            return column_named(self.table, str(name))
        except InputError as error:
            raise InputError(*(Problem(field, problem.message) for problem in error.problems)) from None

    def _take(self, field: str, index: int) -> Column:
        if self._fields.setdefault(index, field) != field:
            raise refuse(field, "Column {name} already has another use. Choose another.", name=self.table.names[index])
        return Column(self.table, index, self.inquiry, self._sieve)

    def _bounded(self, column: Column, values: Floats) -> Floats:
        is_huge = np.abs(values) > _LARGEST
        self.reject(is_huge, Message("Not a number in column {column}.", column=column.name))
        return np.where(is_huge, np.nan, values)

    def _present(self, column: Column, values: Floats, may_be_blank: bool) -> Floats:
        if not may_be_blank:
            column.reject_missing(np.isnan(values))
        self.check_any_left()
        return values

    def check_any_left(self) -> None:
        if not self.kept.any():
            problems = (Problem(self.table.sheet.place, text) for text in self.warnings)
            raise InputError(Problem(self.table.sheet.place, Message("No row can be used.")), *problems)


@contextmanager
def read_people(data: Data, field: str, answers: Answers | None = None) -> Iterator[People]:
    """Open the file of people that a tool takes as its keyword `field`."""
    with Inquiry(answers, personal=True) as inquiry:
        table = table_of(data, field, names_columns, "id, age", inquiry)
        table.note_left_out(inquiry)
        people = People(table, inquiry)
        yield people
        people.check_any_left()
    inquiry.reading(None).settled()
