"""What the controls do to the state."""

from copy import deepcopy
from dataclasses import dataclass
from typing import Any

from pydantic import BaseModel

from app.state.actions import ACTIONS, CONTROLS, NO_PANELS, Action
from app.state.actions.estimates import forget_sources
from app.state.document import read, write
from app.state.model import State, scenario_in
from app.state.reading import state_of, suggested_economics
from app.text import number_formats
from app.text.notices import side_effects
from app.text.values import Scale
from engine import InputError
from engine.messages import Message, refuse
from engine.scenario.documents import Document
from engine.scenario.values import Estimate

_VIEW_KEYS_WITH_OWN_CONTROLS = ("view.present.sliders", "view.compare.show", "view.data.", "view.evidence")


class Edit(BaseModel):
    """A control's new value. `path` is a place in the document, or the name of an action."""

    path: str
    value: Any = None
    scale: Scale = "plain"


@dataclass(frozen=True)
class Edited:
    state: State
    refused: dict[str, Message]  # by the path of the control
    rebuild: frozenset[str]  # the panels whose controls no longer match the state
    notice: str = ""  # what the edits changed without being asked


def apply(state: State, edits: list[Edit]) -> Edited:
    """Make the edits. Each stands or falls alone, so one bad field does not freeze the others."""
    refused: dict[str, Message] = {}
    rebuild: set[str] = set()
    notice = ""
    for _attempt in range(2):  # a later edit may be what a refused one was waiting for
        waiting, refused = [], {}
        for edit in edits:
            action = ACTIONS.get(edit.path.partition(":")[0])
            try:
                before, state = state, state_of(_edited(state, edit, action), state.registry)
                rebuild |= action.rebuilds if action else NO_PANELS
                if edit.path.startswith(_VIEW_KEYS_WITH_OWN_CONTROLS) or state.scenario.years != before.scenario.years:
                    rebuild |= CONTROLS
                if action and action.has_side_effects:
                    notice = side_effects(before.scenario, state.scenario) or notice
            except InputError as error:
                refused[edit.path] = _in_scale(error.problems[0].message, edit)
                waiting.append(edit)
        edits = waiting
    return Edited(state, refused, frozenset(rebuild), notice)


def _edited(state: State, edit: Edit, action: Action | None) -> Document:
    document, value = deepcopy(state.document), _stored(edit)
    try:
        if action:
            action.run(document, state, edit.path.partition(":")[2], value)
        else:
            _complete(document, state, edit)
            write(document, edit.path, _with_interval(read(state.scenario, edit.path), edit, value), state.scenario)
    except (LookupError, TypeError, AttributeError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise refuse(edit.path, "This control is out of date. Reload the page.") from None
    if not (action and action.opens_scenario):
        _forget_name(document, state)
        forget_sources(document, state.document)
    _prune(document, "view")
    return document


def _forget_name(document: Document, state: State) -> None:
    """Drop the scenario's name if it was changed, since it is no longer the one of that name."""
    if scenario_in(document) != scenario_in(state.document):
        document.pop("name", None)


def _prune(node: Document, key: str) -> None:
    """Remove the empty tables under `key`, which would only lengthen the link."""
    if isinstance(table := node.get(key), dict):
        for inner in list(table):
            _prune(table, inner)
        if not table:
            del node[key]


def _stored(edit: Edit) -> Any:
    """The control's value in the scenario's units."""
    if edit.scale == "text":
        return edit.value
    if edit.scale == "optional" and edit.value in (None, ""):
        return None
    value = number_formats.parse(edit.value) if isinstance(edit.value, str) else edit.value
    if not isinstance(value, int | float) or not abs(value) < 1e300:
        raise refuse(edit.path, "Enter a number, written as in {example}.", example=number_formats.exact(1234.5))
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
    return Message(message.template, found=edit.value, limit=100 * message.values["limit"])


def _with_interval(old: Any, edit: Edit, value: Any) -> Any:
    """Give a new value the old one's relative uncertainty, where that can be done."""
    most = 1 if edit.scale == "percent" else 100
    if not isinstance(old, Estimate) or not isinstance(value, int | float) or not (old.value and 0 < value < most):
        return value
    low, high = (min(float(f"{end * value / old.value:.4g}"), most) for end in old.interval)
    return {"value": value, "interval": [min(low, value), max(high, value)]}


def _complete(document: Document, state: State, edit: Edit) -> None:
    """Write out what must stand in the document before this part of it can change."""
    scenario, path, keys = state.scenario, edit.path, edit.path.split(".")
    first_year = scenario.years[0]
    if path == "trend.annual_change" and scenario.trend.reference is None:
        birth_year = first_year - scenario.disease.entry_age
        start = first_year if scenario.trend.kind == "period" else birth_year
        document["trend"] = {"start": start} | document.get("trend", {}) | {"reference": start}
    if keys[:2] == ["population", "mortality_change"] and not scenario.population.mortality_change:
        write(document, "population.mortality_change", {"annual_change": 0, "start": first_year})
    if keys[-2:-1] in (["ages"], ["count_ages"]) and read(scenario, band := ".".join(keys[:-1])) is None:
        write(document, band, [scenario.disease.entry_age, scenario.disease.closing_age - 1])
    if keys[0] == "years":
        document.get("view", {}).pop("year", None)
    if path == "view.show" and edit.value in state.registry.cost_views and not scenario.economics:
        document["economics"] = suggested_economics(scenario)
