"""Life tables that were published for some years only."""

from dataclasses import replace
from itertools import pairwise

from engine.messages import Message
from engine.tables import Inquiry
from engine.tables.labels import Period
from engine.tables.national.entries import regular_step
from engine.tables.national.values import Series
from engine.tables.table import listed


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
