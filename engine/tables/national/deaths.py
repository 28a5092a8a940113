"""Death rates from numbers of deaths and of people."""

import numpy as np

from engine.messages import Message, refuse
from engine.tables import Inquiry
from engine.tables.labels import Period
from engine.tables.national.entries import Entry
from engine.tables.national.values import Series
from engine.tables.surface import MAX_DEATH_RATE

_EMPTY_FROM = 90  # the age from which nobody may be left


def rates_from_deaths(deaths: Series, counts: list[Series], inquiry: Inquiry) -> Series:
    """Divide deaths by person-years where `counts` has them, and otherwise by the people at mid-year."""
    denominators = [series for series in counts if series.kind == "exposure"] or counts
    people = {entry[:3]: (entry.value, series) for series in denominators for entry in series.entries}
    entries = []
    for entry in deaths.entries:
        if entry[:3] not in people:
            raise refuse(
                entry.place,
                "These deaths have no population of the same sex, age and year. Give it too, or give death rates.",
            )
        lived, series = people[entry[:3]]
        if series.kind == "size" and not series.shifted:
            next_year = Period(entry.period.first + 1, entry.period.last + 1)
            lived = (lived + people.get((entry.sex, entry.band, next_year), (lived,))[0]) / 2
        entries.append(_rate(entry, lived))
    if denominators[0].kind == "size" and not denominators[0].shifted:
        text = Message("Death rates are deaths over the mean population of this 1 January and the next, if given.")
    else:
        text = Message("Death rates are deaths over the person-years, or the mid-year population.")
    entries[0].table.note(inquiry, text)
    return Series("mortality", entries, shifted=False)


def _rate(deaths: Entry, lived: float) -> Entry:
    if lived > 0 and deaths.value <= MAX_DEATH_RATE * lived:
        return deaths.with_value(deaths.value / lived)
    if deaths.band.first < _EMPTY_FROM:
        raise deaths.refusal(
            Message("Too few people of this sex, age and year are counted to give a rate. Check both.")
        )
    return deaths.with_value(np.nan)
