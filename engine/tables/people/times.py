"""From ages, durations or dates to one scale in years."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.messages import Message, refuse
from engine.tables import Question
from engine.tables.labels import FIRST_YEAR, LAST_YEAR, MAX_AGE, meaning
from engine.tables.people.column import Column
from engine.tables.people.dates import DAYS_A_YEAR, holds_dates, read_dates
from engine.tables.people.roles import Role

Columns = Mapping[Role, Column]
Times = dict[Role, Floats]  # by row

_EVENTS: tuple[Role, ...] = ("entry", "last_healthy", "diagnosis", "visit", "end", "death")
_UNIT_WORDS = {"days": r"days?|jours?", "months": r"months?|mois", "years": r"years?|ans|annees?"}
_UNIT_NAMES = {"years": Message("Years"), "months": Message("Months"), "days": Message("Days")}
_PER_YEAR = {"years": 1, "months": 12, "days": DAYS_A_YEAR}
_LONG_FOLLOW_UP = 35  # years; beyond this, months are likelier
_SAMPLE = 200  # distinct values


class Written(NamedTuple):
    """Times as the file has them. Those of the `dated` roles are calendar years."""

    times: Times
    dated: frozenset[Role]


def read_times(columns: Columns) -> Written:
    timed = {role: columns[role] for role in _EVENTS if role in columns}
    if "birth" in columns and any(holds_dates(column) or _holds_years(column) for column in timed.values()):
        timed["birth"] = columns["birth"]  # beside ages it is not read, so that a fault in it rejects nobody
    written = _read(timed)
    for role, values in written.times.items():
        if role not in written.dated and not np.isnan(values).all():
            _check_is_time(role, columns[role])
    return written


def in_years(written: Written, columns: Columns) -> Times:
    """Convert times to ages where the file allows, and otherwise to years since entry. `written` must hold an entry."""
    times = _from_dates(written, columns)
    counted = [role for role in times if role not in written.dated and role in columns and columns[role].distinct]
    later: list[Role] = [role for role in counted if role != "entry"]
    if not later:
        return times | _converted(times, counted, columns, are_durations=False)
    if "entry" in columns and _count_from_entry(times, later, columns):
        columns["entry"].reject_missing(np.isnan(times["entry"]))
        durations = _converted(times, later, columns, are_durations=True)
        return times | {role: times["entry"] + duration for role, duration in durations.items()}
    return times | _converted(times, counted, columns, are_durations=_quantile(times["entry"], 0.5) == 0)


def _read(columns: Columns) -> Written:
    dates = {role: column for role, column in columns.items() if holds_dates(column)}
    times = dict(zip(dates, read_dates(list(dates.values())), strict=True))
    times |= {role: column.numbers() for role, column in columns.items() if role not in dates}
    years = [role for role, column in columns.items() if _holds_years(column)]
    for role in years:
        if not np.any(times[role] % 1 > 0):
            times[role] += 0.5
            columns[role].note(Message("A year with no day is read as the middle of that year."))
    return Written(times, frozenset([*dates, *years]))


def _holds_years(column: Column) -> bool:
    """Tell whether a column holds calendar years, under a name that does not call them days."""
    wholes = [text.replace(",", ".").partition(".")[0] for text in column.distinct[:_SAMPLE]]
    years = [x for x in wholes if len(x) == 4 and x.isdecimal() and FIRST_YEAR <= int(x) <= LAST_YEAR]
    return len(years) > 0.9 * len(wholes) and _stated_unit(column) != "days"


def _check_is_time(role: Role, column: Column) -> None:
    if role == "birth" or (column.says("dates?") and not column.says("age")):
        raise refuse(column.place, "Found numbers where dates are expected. Write them as 2020-12-31.")
    if role not in ("entry", "visit") and set(column.distinct) == {"0", "1"}:
        raise refuse(column.place, "Found only 0 and 1 where ages or dates are expected. Choose another column.")


def _from_dates(written: Written, columns: Columns) -> Times:
    times: Times = {role: values for role, values in written.times.items() if role != "birth"}
    if not written.dated:
        return times
    start: Role = "birth" if "birth" in written.dated else "entry"
    undated = [role for role in times if role not in written.dated and not np.isnan(times[role]).all()]
    if start == "entry" and undated:
        raise refuse(
            columns[min(written.dated & columns.keys())].place,
            "These dates cannot be turned into years. Add the date of birth, or give all times and the entry as dates.",
        )
    origin = written.times[start]
    if start in columns:
        columns[start].reject_missing(np.isnan(origin))
    return {role: values - origin if role in written.dated else values for role, values in times.items()}


def _count_from_entry(times: Times, later: list[Role], columns: Columns) -> bool:
    """Whether durations stand beside an age at entry."""
    entry, column = times["entry"], columns[later[-1]]
    if not 0 < _quantile(entry, 0.5) <= MAX_AGE:
        return False
    earliest = np.fmin.reduce([times[role] for role in later])
    unlike_ages = np.mean((earliest < entry) | (earliest > MAX_AGE)) > 0.25
    named_apart = columns["entry"].says("age") and not column.says("age")
    is_doubtful = bool(unlike_ages or (named_apart and _stated_unit(column)))
    text = Message("The entry looks like an age, and the later times do not. From when do they count?")
    choices = {"entry": Message("From entry"), "birth": Message("From birth")}
    question = Question("time_origin", column.place, text, choices, "entry" if is_doubtful else "birth")
    if is_from_entry := column.inquiry.ask(question, sure=not is_doubtful) == "entry":
        column.table.note(column.inquiry, Message("The later times are added to the age at entry."))
    return is_from_entry


def _converted(times: Times, roles: list[Role], columns: Columns, are_durations: bool) -> Times:
    """Convert times to years. A column's name may state its unit, and the other columns share one."""
    units = {role: _stated_unit(columns[role]) for role in roles}
    unstated = [role for role in roles if units[role] is None]
    shared = "years"
    if unstated:
        longest = max(_quantile(times[role], 0.9) for role in unstated if role != "diagnosis" or len(unstated) == 1)
        shared = _asked_unit(columns[unstated[-1]], longest, _LONG_FOLLOW_UP if are_durations else MAX_AGE)
    for role in roles:
        if (units[role] or shared) != "years":
            columns[role].note(Message("Converted to years from: {unit}.", unit=_UNIT_NAMES[units[role] or shared]))
    return {role: times[role] / _PER_YEAR[units[role] or shared] for role in roles}


def _stated_unit(column: Column) -> str | None:
    return meaning(_UNIT_WORDS, [column.name])


def _asked_unit(column: Column, longest: float, most_years: float) -> str:
    guess = next((unit for unit, count in _PER_YEAR.items() if longest <= most_years * count), "days")
    text = Message("These times look too long to be years. What is their unit?")
    return column.inquiry.ask(Question("time_unit", column.place, text, _UNIT_NAMES, guess), sure=guess == "years")


def _quantile(values: Floats, share: float) -> float:
    known = values[~np.isnan(values)]
    return float(np.quantile(known, share, method="lower")) if known.size else 0.0
