"""An edit that brings an estimate into the scenario, with what the analyst is told of it first."""

from typing import Any, NamedTuple

from app.text.locales import _, in_words
from engine.evidence.finding import PatientMortality, Ratio
from engine.messages import Message
from engine.scenario.values import LONGEST_SOURCE


class Proposal(NamedTuple):
    headline: str
    edit: tuple[str, Any]
    rows: list[list[str]]  # what it sets, and last its source
    notes: list[Message]
    warning: str = ""


def method_text(ratio: Ratio | PatientMortality) -> str:
    return in_words(ratio.method).rstrip(".")


def source_text(account: str, origin: Message) -> str:
    """The source to record beside an estimate, in the reader's language since the scenario holds it as text."""
    return f"{_(origin)} {account}"[:LONGEST_SOURCE]
