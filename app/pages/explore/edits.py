"""What the controls do to the state."""

from copy import deepcopy
from dataclasses import dataclass
from typing import Any

from pydantic import BaseModel

from app.components.fields import Scale
from app.pages.explore.actions import ACTIONS
from app.pages.explore.document import plain, read, write
from app.pages.explore.link import Document
from app.pages.explore.state import State, state_of
from engine import InputError
from engine.messages import Message, quote, refuse
from engine.scenario.values import BySex, Curve


class Edit(BaseModel):
    """A control's new value. `path` is a place in the document, or the name of an action."""

    path: str
    value: Any = None
    scale: Scale = "plain"


@dataclass(frozen=True)
class Outcome:
    state: State
    refused: dict[str, Message]  # by the path of the control
    rebuild: frozenset[str]  # the panels whose controls no longer match the state


def apply(state: State, edits: list[Edit]) -> Outcome:
    """Each edit stands or falls alone, so one bad field does not freeze the others."""
    refused: dict[str, Message] = {}
    rebuild: set[str] = set()
    # Newest first: it may be what an earlier, refused entry was waiting for.
    for edit in [*edits[-1:], *edits[:-1]] if len(edits) > 1 and not _has_actions(edits) else edits:
        try:
            state = state_of(_edited(state, edit))
        except InputError as error:
            refused[edit.path] = _in_scale(error.problems[0].message, edit)
        else:
            rebuild |= _stale_panels(edit.path)
    return Outcome(state, refused, frozenset(rebuild))


def _has_actions(edits: list[Edit]) -> bool:
    return any(_stale_panels(edit.path) for edit in edits)


def _stale_panels(path: str) -> frozenset[str]:
    if action := ACTIONS.get(path.partition(":")[0]):
        return action.rebuilds
    return frozenset({"controls"} if path.partition(".")[0] in ("years", "ages") else ())


def _edited(state: State, edit: Edit) -> Document:
    document, value = deepcopy(state.document), _stored(edit)
    name, _, argument = edit.path.partition(":")
    try:
        if name in ACTIONS:
            ACTIONS[name].run(document, state, argument, value)
        else:
            _complete(document, state, edit.path)
            write(document, edit.path, value)
    except (LookupError, TypeError, AttributeError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise refuse(edit.path, "This control is out of date. Reload the page.") from None
    return document


def _stored(edit: Edit) -> Any:
    """The control's value in the scenario's units."""
    if edit.scale == "text":
        return edit.value
    if edit.scale == "optional" and edit.value in (None, ""):
        return None
    value = edit.value
    if isinstance(value, str):  # a field gives text for "1." or "0.50"
        try:
            value = float(value)
        except ValueError:
            value = None
    if not isinstance(value, int | float) or not abs(value) < 1e300:
        raise refuse(edit.path, "Enter a number.")
    match edit.scale:
        case "percent":
            value = round(value / 100, 12)
        case "reduction":
            value = round(1 - value / 100, 12)
    return int(value) if value == int(value) and abs(value) < 1e15 else value


def _in_scale(message: Message, edit: Edit) -> Message:
    """A limit on a fraction, restated for a field that takes a percentage."""
    if edit.scale != "percent" or not {"found", "limit"} <= message.values.keys():
        return message
    return Message(message.template, found=quote(edit.value), limit=100 * message.values["limit"])


def _complete(document: Document, state: State, path: str) -> None:
    """Write out what must stand in the document before one part of it can change."""
    scenario, keys = state.scenario, path.split(".")
    first_year = scenario.years[0]
    for depth in range(1, len(keys)):
        parent = ".".join(keys[:depth])
        value = read(scenario, parent)
        if isinstance(value, Curve | BySex | tuple) and value and read(document, parent) is None:
            write(document, parent, plain(value))
    if path == "trend.annual_change" and scenario.trend.reference is None:
        birth_year = first_year - scenario.disease.entry_age
        start = first_year if scenario.trend.kind == "period" else birth_year
        document["trend"] = {"start": start} | document.get("trend", {}) | {"reference": start}
    if keys[:2] == ["population", "mortality_change"] and not scenario.population.mortality_change:
        write(document, "population.mortality_change", {"annual_change": 0, "start": first_year})
    if keys[0] == "interventions" and keys[2:3] == ["ages"] and read(scenario, ".".join(keys[:3])) is None:
        write(document, ".".join(keys[:3]), [scenario.disease.entry_age, scenario.disease.closing_age - 1])
    if keys[0] in ("years", "ages") and document.get("view"):
        document["view"].pop(keys[0].removesuffix("s"), None)
