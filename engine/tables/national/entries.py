"""A block's cells, each with its sex, ages and years."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from engine.messages import InputError, Message, quote, refuse
from engine.sexes import SEXES, Sex
from engine.tables import Inquiry, Table
from engine.tables.labels import (
    FIRST_YEAR,
    LAST_YEAR,
    Band,
    Period,
    SexLabel,
    age_band,
    groups_from_starts,
    period,
    sex_in,
    without_shared_ends,
)
from engine.tables.national.blocks import Block
from engine.tables.sexes import read_sexes, sex_of_table
from engine.tables.sheets import Row, as_text
from engine.tables.table import BAND_REMEDY, Label, faulty_cell, spans
from engine.words import plain

_YEAR_REMEDY = Message("Enter a whole number from {low} to {high}.", low=FIRST_YEAR, high=LAST_YEAR)


class Entry(NamedTuple):
    sex: Sex
    band: Band
    period: Period
    value: float  # not a number where it is missing
    table: Table
    row: Row
    column: int

    @property
    def place(self) -> Message:
        return self.table.place(self.row, self.column)

    @property
    def text(self) -> str:
        return as_text(self.row.cell(self.column))

    def with_value(self, value: float) -> "Entry":
        return Entry(self.sex, self.band, self.period, value, self.table, self.row, self.column)

    def refusal(self, remedy: Message) -> InputError:
        return faulty_cell(self.place, self.text, remedy)


def read_entries(block: Block, inquiry: Inquiry) -> list[Entry]:
    block = replace(block, table=_within_new_borders(block, inquiry))
    table, across = block.table, block.layout.across
    sexes, bands, periods = _sexes(block, inquiry), _bands(block, inquiry), _periods(block, inquiry)
    values = table.numbers(block.columns, inquiry).tolist()
    entries = [
        Entry(
            sex, bands[j if across == "ages" else i], periods[j if across == "years" else i], value, table, row, column
        )
        for i, (row, sex) in enumerate(zip(table.rows, sexes, strict=True))
        if sex != "both"
        for j, (column, value) in enumerate(zip(block.columns, values[i], strict=True))
    ]
    if not entries:
        raise refuse(table.sheet.place, "The table is for both sexes together. Give women and men apart.")
    if both := table.where(sex == "both" for sex in sexes).rows:
        table.note(inquiry, Message("Rows for both sexes together are left out: {rows}.", rows=spans(both)))
    return entries


def _within_new_borders(block: Block, inquiry: Inquiry) -> Table:
    """Drop the rows from before a change of borders, which the Human Mortality Database marks as in 1959-."""
    table = block.table
    if block.layout.year is None:
        return table
    before = [text.endswith("-") and text[:-1].isdigit() for text in table.texts(block.layout.year)]
    if rows := table.where(before).rows:
        table.note(
            inquiry, Message("Counts from before a change of borders are left out: rows {rows}.", rows=spans(rows))
        )
    return table.where(not is_before for is_before in before)


def _sexes(block: Block, inquiry: Inquiry) -> Sequence[SexLabel]:
    if block.layout.sex is not None:
        return read_sexes(block.table, block.layout.sex, inquiry)
    return [sex_in([block.name]) or sex_of_table(block.table, SEXES, inquiry)] * len(block.table.rows)


def _bands(block: Block, inquiry: Inquiry) -> list[Band]:
    """Read the ages of each row, or of each column where ages run across."""
    table, column = block.table, block.layout.age
    bands = _across(block, age_band, BAND_REMEDY) if column is None else table.bands(column)
    if meant := without_shared_ends(bands):
        table.note(inquiry, Message("Groups share their ends, so each stops just before the next."))
        return [meant.get(band, band) for band in bands]
    if any(band.width > 1 for band in bands):
        return bands
    starts = {band.first for band in bands}
    if regular_step(starts - {1} if 0 in starts else starts) in (5, 10) and len(starts) > 2:
        table.note(inquiry, Message("Each age is read as the start of a group."))
        groups = groups_from_starts(starts)
        return [band if band.last is None else groups[band.first] for band in bands]
    return [Band(band.first, band.first) for band in bands] if block.as_written else bands


def _periods(block: Block, inquiry: Inquiry) -> list[Period]:
    """Read the years of each row, or of each column where years run across."""
    table, column = block.table, block.layout.year
    if block.layout.across == "years":
        return _across(block, period, _YEAR_REMEDY)
    if column is None:
        return [_year_in_headings(block, inquiry)] * len(table.rows)
    periods = table.labels(column, period, _YEAR_REMEDY)
    if plain(table.names[column]).endswith("start") and (step := regular_step({years.first for years in periods})):
        return [Period(years.first, years.first + step - 1) for years in periods]
    return periods


def _across(block: Block, read: Callable[[str], Label | None], remedy: Message) -> list[Label]:
    header = replace(block.table, rows=[block.table.header])
    return [header.labels(column, read, remedy)[0] for column in block.columns]


def _year_in_headings(block: Block, inquiry: Inquiry) -> Period:
    for heading in block.headings[:-1]:  # a file's name may hold the year of its edition
        found = {years for text in re.findall(r"(?<!\d)\d{4}(?:[-–]\d{4})?(?!\d)", heading) if (years := period(text))}
        if len(found) == 1:
            (years,) = found
            block.table.note(
                inquiry, Message("The year {year} is taken from {title}.", year=str(years), title=quote(heading))
            )
            return years
    raise refuse(
        block.table.sheet.row_place(block.table.header), "No column or title gives the year. Add a column year."
    )


def regular_step(numbers: Iterable[int]) -> int | None:
    steps = {after - before for before, after in pairwise(sorted(numbers))}
    return steps.pop() if len(steps) == 1 else None
