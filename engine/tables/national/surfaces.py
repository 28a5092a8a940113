"""One sex's schedules as a surface, with a note for each change on the way."""

from collections.abc import Iterable, Iterator

import numpy as np

from engine.arrays import Floats, Integers
from engine.messages import Message, refuse
from engine.tables import Inquiry
from engine.tables.labels import Band
from engine.tables.national import ages, years
from engine.tables.national.entries import Entry
from engine.tables.national.schedules import Schedules
from engine.tables.sexes import SEX_NAMES
from engine.tables.surface import MAX_DEATH_RATE, Surface


def mortality_surface(schedules: Schedules, by_age_reached: bool, inquiry: Inquiry) -> Surface:
    first, oldest = _extent(schedules)
    for schedule in schedules.values():
        if np.isnan(_values(schedule)).all():
            raise schedule[0].refusal(Message("No age of this year has a death rate. Give them."))
    rates = np.column_stack([ages.single_rates(_bands(s), _values(s), oldest) for s in schedules.values()])
    rates = rates.clip(max=MAX_DEATH_RATE)  # those filled in past noisy ones can go higher
    notes = list(_mortality_notes(schedules, oldest))
    if by_age_reached and len(rates) > 1:
        rates = ages.by_completed_age(rates, first.band.first)
        notes.append(Message("The rate at each completed age is the mean of those at the two ages reached around it."))
    for text in notes:
        inquiry.note(first.table.sheet.file, text)
    return Surface(first.band.first, first.period.first, years.annual_rates(rates, list(schedules)))


def size_surface(schedules: Schedules, at_mid_year: bool, mortality: Surface | None, inquiry: Inquiry) -> Surface:
    first, oldest = _extent(schedules)
    columns, survivors = [], []
    for period, schedule in schedules.items():
        if period.first != period.last:
            raise refuse(schedule[0].place, "People are counted at a date, not over a period. Give one year.")
        survivors.append(_survivors(mortality, period.first, np.arange(first.band.first, oldest + 1)))
        columns.append(ages.single_counts(_bands(schedule), _values(schedule), survivors[-1]))
    people = years.annual_counts(np.column_stack(columns), list(schedules), survivors)
    notes = list(_size_notes(schedules, oldest))
    if at_mid_year:
        people = years.on_1_january(people)
        notes.append(Message("The population on 1 January is the mean of the mid-years on each side."))
    for text in notes:
        inquiry.note(first.table.sheet.file, text)
    return Surface(first.band.first, first.period.first, people)


def spread_from(every: Iterable[Schedules]) -> int | None:
    """The age from which every year's people were spread out of an open group."""
    bands = [_bands(schedule) for schedules in every for schedule in schedules.values()]
    return max(own[-1].first for own in bands) if bands and all(map(ages.is_spread, bands)) else None


def _extent(schedules: Schedules) -> tuple[Entry, int]:
    """The first entry, and the last single age."""
    return next(iter(schedules.values()))[0], max(ages.last_age(_bands(schedule)) for schedule in schedules.values())


def _bands(schedule: list[Entry]) -> list[Band]:
    return [entry.band for entry in schedule]


def _values(schedule: list[Entry]) -> Floats:
    return np.array([entry.value for entry in schedule])


def _survivors(mortality: Surface | None, year: int, wanted: Integers) -> Floats:
    """The share alive in the middle of each age, by the nation's own rates if they cover these ages."""
    if mortality is None or mortality.first_age > wanted[0] or mortality.last_age < min(wanted[-1], 99):
        rates = ages.usual_mortality(wanted.astype(np.float64) + 0.5)
    else:
        rates = mortality.at(wanted, np.array(year)).clip(max=1)  # higher ones are noise
    return np.exp(rates / 2 - rates.cumsum())


def _mortality_notes(schedules: Schedules, oldest: int) -> Iterator[Message]:
    if _has_groups(schedules):
        yield Message("Death rates at single ages are interpolated between the age groups.")
    for band, is_spread in _open_groups(schedules):
        if is_spread:
            yield Message("The death rate of {group} is made to rise with age, up to {age}.", group=band, age=oldest)
        else:
            yield Message("The death rate of {group} stands at its first age.", group=band)
    if (age := _first_missing(schedules, oldest)) is not None:
        yield Message(
            "{people}: some years lack death rates at the oldest ages (from {age} at the earliest). There they "
            "rise from the last five known, along a usual curve.",
            people=_people(schedules),
            age=age,
        )
    if not years.is_annual(list(schedules)):
        yield Message("Death rates in single years are interpolated.")


def _size_notes(schedules: Schedules, oldest: int) -> Iterator[Message]:
    if _has_groups(schedules):
        yield Message("Age groups of people are split smoothly into single ages, and keep their totals.")
    for band, is_spread in _open_groups(schedules):
        if is_spread:
            yield Message("People aged {group} are spread up to age {age}, as survivors.", group=band, age=oldest)
        else:
            yield Message("People aged {group} are all counted at the group's first age.", group=band)
    if (age := _first_missing(schedules, oldest)) is not None:
        yield Message(
            "{people}: some years give no people at the oldest ages (from {age} at the earliest). There they count "
            "as 0.",
            people=_people(schedules),
            age=age,
        )
    if not years.is_annual(list(schedules)):
        yield Message("The population between the years given is interpolated along birth cohorts.")


def _people(schedules: Schedules) -> Message:
    return SEX_NAMES[next(iter(schedules.values()))[0].sex]


def _has_groups(schedules: Schedules) -> bool:
    return any(entry.band.width > 1 for schedule in schedules.values() for entry in schedule)


def _open_groups(schedules: Schedules) -> list[tuple[str, bool]]:
    """List each open group that has a value, and whether it is spread over single ages."""
    open_ended = (s for s in schedules.values() if s[-1].band.last is None and not np.isnan(s[-1].value))
    return sorted({(str(schedule[-1].band), ages.is_spread(_bands(schedule))) for schedule in open_ended})


def _first_missing(schedules: Schedules, oldest: int) -> int | None:
    missing = [entry.band.first for schedule in schedules.values() for entry in schedule if np.isnan(entry.value)]
    ends = [ages.last_age(_bands(schedule)) + 1 for schedule in schedules.values()]
    return min([*missing, *(end for end in ends if end <= oldest)], default=None)
