"""What the tools on events and person-years share."""

from typing import get_args

from app.pages.evidence.methods.declaring import Choice
from engine.evidence.number_formats import written
from engine.evidence.rates.exact import Per
from engine.messages import Message

EVENTS, PERSON_YEARS = Message("Events"), Message("Person-years")
PER = Choice("per", Message("Per … person-years"), {x: written(x, "count") for x in get_args(Per)})
