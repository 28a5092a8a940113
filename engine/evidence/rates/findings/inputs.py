"""The columns of events and person-years, and the unit of their rate."""

from typing import Any, Literal, get_args

from engine.evidence import checks
from engine.evidence.number_formats import written
from engine.messages import Message
from engine.tables.incidence import CASES_COLUMN

EVENTS_COLUMN = rf"{CASES_COLUMN}|events?|evenements?|deaths?|deces|observed|observes"
PERSON_YEARS_COLUMN = r"persons? years?( at risk)?|personnes? annees?|py|pyears"

Per = Literal[1, 100, 1000, 100_000]


def per_of(per: Any) -> int:
    return checks.choice("per", per, get_args(Per))


def unit(per: int) -> Message:
    if per == 1:
        return Message("per person-year")
    return Message("per {count} person-years", count=written(per, "count"))
