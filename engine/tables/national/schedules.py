"""One sex's entries by period and age, with no gap and no repeat."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise

from engine.messages import InputError, Message, refuse
from engine.tables import Inquiry
from engine.tables.labels import Band, Period
from engine.tables.national.entries import Entry, regular_step
from engine.tables.national.values import Series
from engine.tables.table import listed

Schedules = dict[Period, list[Entry]]  # both in order

_RAGGED_FROM = 100  # offices stop at different ages from here on
_YEAR_STEPS = (1, 5, 10)


def arrange(entries: Iterable[Entry]) -> Schedules:
    cells: dict[Period, dict[int, Entry]] = {}
    for entry in entries:
        earlier = cells.setdefault(entry.period, {}).setdefault(entry.band.first, entry)
        # The UN repeats the last year of its estimates at the head of each variant.
        if earlier is not entry and (earlier.table.sheet is entry.table.sheet or earlier[:4] != entry[:4]):
            raise _repeat(entry, earlier)
    schedules = {years: [entry for _, entry in sorted(cells[years].items())] for years in sorted(cells)}
    youngest = min(schedule[0].band.first for schedule in schedules.values())
    oldest = max(schedule[-1].band.first for schedule in schedules.values())
    for schedule in schedules.values():
        _check_ages(schedule, youngest, oldest)
    _check_years(schedules)
    return schedules


def _check_ages(schedule: list[Entry], youngest: int, oldest: int) -> None:
    first, last = schedule[0], schedule[-1]
    if first.band.first > youngest:
        raise _gap(first, Band(youngest, first.band.first - 1), first.period)
    for before, after in pairwise(schedule):
        if before.band.last is None or after.band.first <= before.band.last:
            raise _repeat(after, before)
        if after.band.first > before.band.last + 1:
            raise _gap(after, Band(before.band.last + 1, after.band.first - 1), after.period)
    if last.band.last is not None and last.band.last < min(oldest, _RAGGED_FROM - 1):
        raise _gap(last, Band(last.band.last + 1, oldest), last.period)


def _check_years(schedules: Schedules) -> None:
    """Refuse periods that overlap or leave a gap. Single years may also come every fifth or tenth year."""
    is_single = all(years.first == years.last for years in schedules)
    if is_single and regular_step(years.first for years in schedules) in _YEAR_STEPS:
        return
    shortest = min((after.first - before.first for before, after in pairwise(schedules)), default=1)
    step = shortest if is_single and shortest in _YEAR_STEPS else 1
    for before, after in pairwise(schedules):
        entry = schedules[after][0]
        if after.first < before.last or after.first == before.first:
            raise _repeat(entry, schedules[before][0])
        if after.first > before.last + step:
            raise _gap(entry, entry.band, Period(before.last + step, max(before.last + step, after.first - step)))


def _repeat(entry: Entry, earlier: Entry) -> InputError:
    return refuse(
        entry.place,
        "The same sex, age and year ({sex}, {age}, {year}) stand at {place}. Keep one of the two.",
        sex=entry.sex,
        age=str(entry.band),
        year=str(entry.period),
        place=earlier.place,
    )


def _gap(neighbour: Entry, ages: Band, years: Period) -> InputError:
    return refuse(
        neighbour.place,
        "No row gives {sex}, age {age}, year {year}, which belongs next to this one. Give every age and year "
        "between the first and the last.",
        sex=neighbour.sex,
        age=str(ages),
        year=str(years),
    )


def with_years_held(series: Series, inquiry: Inquiry) -> Series:
    """Each year's death rates, repeated until the next year given. Even steps are left to be interpolated."""
    periods = sorted({entry.period for entry in series.entries})
    are_single = all(years.first == years.last for years in periods)
    if series.kind != "mortality" or not are_single or len(periods) == 1:
        return series
    if regular_step(years.first for years in periods) in (1, 5, 10):
        return series
    gaps = {before: range(before.first + 1, after.first) for before, after in pairwise(periods)}
    missing = listed([str(Period(gap[0], gap[-1])) for gap in gaps.values() if gap])
    inquiry.note(
        series.entries[0].table.sheet.file,
        Message("The table skips {years}. Each year given holds until the next.", years=missing),
    )
    held = [
        entry._replace(period=Period(year, year)) for entry in series.entries for year in gaps.get(entry.period, ())
    ]
    return replace(series, entries=series.entries + held)
