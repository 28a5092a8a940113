"""A table of incidence by age and year, for finding its trend."""

import re
from collections.abc import Sequence
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.messages import InputError, Message, Problem, refuse
from engine.sexes import SEXES
from engine.tables.detection import read_tables
from engine.tables.labels import AGE_COLUMN, SEX_COLUMN, Band, Period, age_band, period
from engine.tables.questions import Answers, Inquiry, Question, Reading
from engine.tables.sexes import SEX_NAMES, read_sexes
from engine.tables.sheets import as_text
from engine.tables.source import Source
from engine.tables.table import Table, faulty_cell
from engine.words import plain

_YEAR_COLUMN = r"(calendar )?years?|annees?|periods?|periodes?"
CASES_COLUMN = r"(new |incident |nouveaux )?(cases|cas)( incidents)?|onsets"
_EXPOSURE_COLUMN = r"persons? years?( at risk)?|personnes? annees?|py|exposure|population"
_RATE_COLUMN = r"(incidence|rates?|taux|values?|valeurs?)( .*)?"

_Cells = dict[tuple[Band, Period], Floats]  # a rate, or cases and person-years


class IncidenceTable(NamedTuple):
    bands: list[Band]
    periods: list[Period]
    rates: Floats  # band, period; per person-year with `person_years`, and otherwise in the file's own unit
    person_years: Floats | None

    @property
    def middle_years(self) -> list[float]:
        """The middle of each period. 2010-2015, 2015-2020 share their ends, and mean 2010-2014, 2015-2019."""
        shared = any(before.last == after.first for before, after in pairwise(self.periods))
        return [(first + last - shared) / 2 for first, last in self.periods]


def read_incidence(source: Source, answers: Answers | None = None) -> Reading[IncidenceTable]:
    """Read a long table (age, year, then a rate, or cases and person-years), or one with a column for each year."""
    with Inquiry(answers) as inquiry:
        table, *others = read_tables(source, is_header, "age, year, incidence", inquiry)
        if others:
            raise refuse(others[0].sheet.place, "A second sheet holds such a table. Keep one.")
        return inquiry.reading(incidence_in(table, inquiry))


def incidence_in(table: Table, inquiry: Inquiry, events: str = CASES_COLUMN) -> IncidenceTable:
    """Read a table whose header passes `is_header`. `events` is a pattern for the name of the column of counts."""
    age, year, sex = (table.find(name) for name in (AGE_COLUMN, _YEAR_COLUMN, SEX_COLUMN))
    assert age is not None
    across = [column for column, name in enumerate(table.names) if period(name)]
    values = across if year is None else _value_columns(table, events)
    table = table.data_only(age, age_band, values, inquiry)
    table.check_one_unit()
    table.note_unused({age, year, sex, *values}, inquiry)
    parts = [table] if sex is None else _chosen_sexes(table, sex, inquiry)

    return _together([_gridded(x, _cells(x, age, year, values, inquiry)) for x in parts], table)


def is_header(names: Sequence[str]) -> bool:
    def has(pattern: str) -> bool:
        return any(re.fullmatch(pattern, plain(name)) for name in names)

    return has(AGE_COLUMN) and (has(_YEAR_COLUMN) or sum(period(name) is not None for name in names) > 1)


def _value_columns(table: Table, events: str) -> list[int]:
    cases, exposure, rate = (table.find(name) for name in (events, _EXPOSURE_COLUMN, _RATE_COLUMN))
    if cases is not None and exposure is not None and (rate is None or any(table.texts(cases))):
        return [cases, exposure]
    if rate is None:
        raise refuse(
            table.sheet.row_place(table.header), "Add a column named incidence, or two named cases and person-years."
        )
    return [rate]


def _chosen_sexes(table: Table, column: int, inquiry: Inquiry) -> list[Table]:
    sexes = read_sexes(table, column, inquiry)
    choices: dict[str, str] = {sex: SEX_NAMES[sex] for sex in sexes}
    if len(choices) == 1:
        return [table]
    choices.setdefault("both", SEX_NAMES["both"])
    text = Message("The table holds more than one sex. Whose trend is wanted?")
    chosen = inquiry.ask(Question("sex", table.sheet.place, text, choices, "both"))
    if chosen not in sexes:
        table.note(inquiry, Message("Women and men are added together; rates without person-years are averaged."))
        return [table.where(sex == wanted for sex in sexes) for wanted in SEXES]
    table.note(inquiry, Message("Only these rows are used: {people}.", people=choices[chosen]))
    return [table.where(sex == chosen for sex in sexes)]


def _together(parts: list[IncidenceTable], table: Table) -> IncidenceTable:
    first = parts[0]
    if any(part[:2] != first[:2] for part in parts):
        raise refuse(
            table.sheet.place, "Women and men have different ages or years. Give both the same, or choose one."
        )
    weights = np.array([np.ones_like(x.rates) if x.person_years is None else x.person_years for x in parts])
    rates = np.average([part.rates for part in parts], axis=0, weights=weights)
    return first._replace(rates=rates, person_years=None if first.person_years is None else weights.sum(axis=0))


def _cells(table: Table, age: int, year: int | None, values: list[int], inquiry: Inquiry) -> _Cells:
    figures, cells = table.numbers(values, inquiry), {}
    is_wrong = ~(figures >= 0)
    if year is not None and len(values) == 2:
        is_wrong[:, 1] |= figures[:, 1] == 0
    for index, position in np.argwhere(is_wrong):
        row, column = table.rows[index], values[position]
        remedy = Message("Enter zero or more; person-years must be above zero.")
        raise faulty_cell(table.place(row, column), as_text(row.cell(column)), remedy)
    if year is None:
        across = [when for name in table.names if (when := period(name))]
        entries = [list(zip(across, numbers[:, None], strict=True)) for numbers in figures]
    else:
        periods = table.labels(year, period, Message("Write a year, or a span such as 2010-2014."))
        entries = [[entry] for entry in zip(periods, figures, strict=True)]
    for row, band, found in zip(table.rows, table.bands(age), entries, strict=True):
        for when, numbers in found:
            if (band, when) in cells:
                text = Message("Age {band} in {years} is given twice. Keep one.", band=str(band), years=str(when))
                raise InputError(Problem(table.place(row, age), text))
            cells[band, when] = numbers
    return cells


def _gridded(table: Table, cells: _Cells) -> IncidenceTable:
    bands = sorted({band for band, _when in cells}, key=lambda band: (band.first, band.width))
    periods = sorted({when for _band, when in cells})
    for before, after in [*pairwise(bands), *pairwise(Band(*when) for when in periods)]:
        if before.last is None or before.last > after.first or before.first == after.first:
            raise refuse(
                table.sheet.place, "{band} overlaps {other}. Keep one of the two.", band=str(after), other=str(before)
            )
    for band, when in product(bands, periods):
        if (band, when) not in cells:
            raise refuse(
                table.sheet.place, "No row gives age {band} in {years}. Add it.", band=str(band), years=str(when)
            )
    grid = np.array([[cells[band, when] for when in periods] for band in bands])
    if grid.shape[-1] == 1:
        return IncidenceTable(bands, periods, grid[..., 0], None)
    return IncidenceTable(bands, periods, grid[..., 0] / grid[..., 1], grid[..., 1])
