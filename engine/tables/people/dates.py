"""Dates as years with a fraction, so that the difference of two is an age."""

import re
from collections.abc import Sequence
from datetime import date
from functools import partial

from engine.arrays import Floats
from engine.messages import Message
from engine.tables import Question
from engine.tables.labels import FIRST_YEAR, LAST_YEAR
from engine.tables.people.column import Column
from engine.words import plain

DAYS_A_YEAR = 365.25

_CLOCK = r"(?:[ T]\d\d?:\d\d.{0,20})?"
_YEAR_FIRST = re.compile(rf"'?(\d{{4}})(?:[-/.](\d\d?)[-/.](\d\d?)|(\d\d)(\d\d)){_CLOCK}", re.ASCII)
_YEAR_LAST = re.compile(rf"'?(\d\d?)[-/.](\d\d?)[-/.](\d{{4}}|\d\d){_CLOCK}", re.ASCII)
_MONTH_NAMED = re.compile(r"(?:(\d\d?)(?:er|st|nd|rd|th)? ?([a-z]{3,9})|([a-z]{3,9}) (\d\d?)) ?(\d{4}|\d\d)", re.ASCII)
_MONTHS = ("jan", "fe[bv]", "mar", "a[pv]r", "ma[yi]", "jun|juin", "jul|juil", "aug|aou", "sep", "oct", "nov", "dec")
_EPOCH = date(2000, 1, 1)
_SAMPLE = 200  # distinct values


def is_date(text: str) -> bool:
    return bool(_YEAR_LAST.fullmatch(text)) or _parts(text, day_first=True) is not None


def holds_dates(column: Column) -> bool:
    sample = column.distinct[:_SAMPLE]
    return 2 * sum(map(is_date, sample)) > len(sample)


def read_dates(columns: Sequence[Column]) -> list[Floats]:
    """Read columns of dates as years with a fraction. They all share one order of day and month."""
    read = partial(_in_years, day_first=_is_day_first(columns))
    return [
        column.values(read, Message("Not a date with a four-digit year in column {column}.", column=column.name))
        for column in columns
    ]


def _is_day_first(columns: Sequence[Column]) -> bool:
    found = [(column, match) for column in columns for text in column.distinct if (match := _YEAR_LAST.fullmatch(text))]
    if not found:
        return True
    day_first, month_first = (sum(int(match[part]) > 12 for _, match in found) for part in (1, 2))
    choices = {
        "day-first": Message("Day first, as in 31/12/2020"),
        "month-first": Message("Month first, as in 12/31/2020"),
    }
    text = Message("The dates do not show whether the day or the month comes first. Which does?")
    column = found[0][0]
    question = Question(
        "date_order", column.place, text, choices, "month-first" if month_first > day_first else "day-first"
    )
    order = column.inquiry.ask(question, sure=bool(day_first) != bool(month_first))
    column.table.note(column.inquiry, Message("Dates are read as: {order}.", order=choices[order]))
    return order == "day-first"


def _parts(text: str, day_first: bool) -> tuple[int, int, int] | None:
    """Split a date into its year, month and day; None if it is no date."""
    if match := _YEAR_FIRST.fullmatch(text):
        return int(match[1]), int(match[2] or match[4]), int(match[3] or match[5])
    if match := _YEAR_LAST.fullmatch(text):
        first, second, year = map(int, match.groups())
        return (year, second, first) if day_first else (year, first, second)
    if match := _MONTH_NAMED.fullmatch(plain(text)):
        for month, pattern in enumerate(_MONTHS, start=1):
            if re.match(pattern, match[2] or match[3]):
                return int(match[5]), month, int(match[1] or match[4])
    return None


def _in_years(text: str, day_first: bool) -> float | None:
    parts = _parts(text, day_first)
    if parts is None or not FIRST_YEAR <= parts[0] <= LAST_YEAR:
        return None
    try:
        return _EPOCH.year + (date(*parts) - _EPOCH).days / DAYS_A_YEAR
    except ValueError:
        return None
