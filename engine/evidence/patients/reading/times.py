"""Ages, dates and times of follow-up, all in years, with the checks that catch a wrong unit."""

from datetime import date
from typing import Literal

import numpy as np

from engine.arrays import Floats, Mask
from engine.messages import Message, refuse
from engine.tables.labels import meaning
from engine.tables.people.column import Column
from engine.tables.people.dates import DAYS_A_YEAR, holds_dates
from engine.tables.people.records import People

TimeUnit = Literal["auto", "years", "months", "days"]  # "auto" is what the header says, or else years

_PER_YEAR = {"years": 1, "months": 12, "days": DAYS_A_YEAR}
_UNIT_WORDS = {"days": r"days?|jours?", "months": r"months?|mois", "years": r"years?|ans|annees?"}
_UNIT_NAMES = {"years": Message("Years"), "months": Message("Months"), "days": Message("Days")}
_DURATIONS = ("time", "exit_time", "entry")
_OLDEST = 125  # years
_SLIPS = 0.02  # the share of rows that may be impossible before the unit is blamed
_LONG = 35  # years; if a tenth are followed for longer, months are likelier
_WHOLE_AGES = Message(
    "Whole ages are taken as exact. If they are ages at the last birthday, add 0.5 to each: otherwise about 5% too "
    "few deaths are expected."
)
_WHOLE_YEARS = Message(
    "Every year is whole, so each diagnosis is put at mid-year: 1981 is read as 1981.5. For 1 January, write "
    "1981-01-01."
)


def read_times(people: People, columns: dict[str, Column], unit: TimeUnit) -> dict[str, Floats]:
    """Read the ages, dates and durations in years, by keyword. The time of the other exit may be blank."""
    dated = [key for key in ("age", *_DURATIONS) if key in columns and holds_dates(columns[key])]
    times = _from_dates(people, columns, dated) if "year" in columns else {}
    if dated and not times:
        raise refuse(
            "year",
            "Column {name} holds dates, so the date of diagnosis is needed too. Choose its column.",
            name=columns[dated[0]].name,
        )
    if "age" in columns and "age" not in dated:
        times["age"] = people.numbers(columns["age"])
        if not (times["age"][people.kept] % 1).any():
            columns["age"].note(_WHOLE_AGES)
    shared = meaning(_UNIT_WORDS, [columns["time"].name]) or "years"
    for key in _DURATIONS:
        if key in columns and key not in dated:
            own = unit if unit != "auto" else meaning(_UNIT_WORDS, [columns[key].name]) or shared
            times[key] = people.numbers(columns[key], may_be_blank=key == "exit_time") / _PER_YEAR[own]
            if own != "years":
                columns[key].note(Message("Converted to years from: {unit}.", unit=_UNIT_NAMES[own]))
    return times


def _from_dates(people: People, columns: dict[str, Column], dated: list[str]) -> dict[str, Floats]:
    year, *others = people.years(*(columns[key] for key in ("year", *dated)), may_be_blank=True)
    dates = dict(zip(dated, others, strict=True))
    for key, values in ({"year": year} | dates).items():
        if key != "exit_time":
            columns[key].reject_missing(np.isnan(values))
    people.check_any_left()
    if not holds_dates(columns["year"]) and not (year[people.kept] % 1).any():
        if set(dated) - {"age"}:
            raise refuse("year", "Follow-up ends at dates, so a year of diagnosis is not enough. Give its full date.")
        year = year + 0.5
        columns["year"].note(_WHOLE_YEARS)
    times = {key: year - values if key == "age" else values - year for key, values in dates.items()}
    if "entry" in times:
        times["entry"] = times["entry"].clip(min=0)  # under observation since before the diagnosis
    return times | {"year": year}


def checked_time(people: People, times: dict[str, Floats], has_event: Mask) -> tuple[Floats, list[Message]]:
    """The time of follow-up and warnings about it, once the impossible rows are rejected."""
    age, entry, time = times["age"], times["entry"], times["time"]
    people.reject((age < 0) | (age > _OLDEST), Message("An age below 0 or above {oldest}.", oldest=_OLDEST))
    people.reject((time < 0) | (entry < 0), Message("A time before the diagnosis."))
    people.reject(time < entry, Message("Follow-up ends before the entry."))
    people.reject((time == entry) & ~has_event, Message("No time of follow-up."))
    people.check_any_left()
    too_long, count = people.kept & (age + time > _OLDEST), int(people.kept.sum())
    if too_long.sum() > max(_SLIPS * count, 1) or too_long.sum() == count:
        raise refuse(
            "time_unit",
            "{found:,d} of {count:,d} patients would live past the age of {oldest}, so the times may be in days or "
            "months. Choose their unit.",
            found=int(too_long.sum()),
            count=count,
            oldest=_OLDEST,
        )
    people.reject(too_long, Message("Follow-up past the age of {oldest}: check the unit of time.", oldest=_OLDEST))
    kept, warnings = people.kept, []
    if np.quantile(time[kept], 0.9) > _LONG:
        warnings.append(
            Message(
                "A tenth of the patients are followed for over {years} years. If the times are in months or days, "
                "choose that unit.",
                years=_LONG,
            )
        )
    elif future := int(((times["year"] + time)[kept] > date.today().year + 1).sum()):
        warnings.append(
            Message(
                "Follow-up ends in the future for {count:,d} patients. If the times are in months or days, choose "
                "that unit.",
                count=future,
            )
        )
    if same_day := int((time == entry)[kept].sum()):
        text = Message("Events on the first day are given half a day of follow-up: {count:,d}.", count=same_day)
        people.table.note(people.inquiry, text)
    return np.where(time == entry, time + 0.5 / DAYS_A_YEAR, time), warnings
