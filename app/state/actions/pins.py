"""Actions on the pinned scenarios: pinning, opening, and stepping through them as slides."""

from copy import deepcopy
from typing import Any

from app.state.actions.policy import choose_policy
from app.state.document import write
from app.state.model import MOST_PINS, State, scenario_in
from app.state.names import tidy_name, unused_name
from app.state.reading import suggested_economics
from app.text.locales import _
from app.text.wording import has_costs
from engine.messages import refuse
from engine.scenario import preset_lookup
from engine.scenario.documents import Document, brief
from engine.scenario.files import untrusted_scenario


def _add_pin(document: Document, state: State, scenario: Document, name: str) -> None:
    if len(state.pins) >= MOST_PINS:
        raise refuse("", "{limit} scenarios are pinned already. Remove one first.", limit=MOST_PINS)
    name = unused_name(name, (pin.name for pin in state.pins))
    document.setdefault("pins", []).append(scenario | {"name": name})


def _open(document: Document, state: State, scenario: Document, pin: int | None) -> None:
    """Make this the open scenario. The view keeps only the choices that it can show."""
    for key in scenario_in(document):
        del document[key]
    document.update(_copied(scenario))
    opened, view = untrusted_scenario(scenario), document.setdefault("view", {})
    if not opened.years[0] <= view.get("year", 0) <= opened.years[1]:
        view.pop("year", None)
    if view.get("age") not in opened.report_ages:
        view.pop("age", None)
    if not opened.economics and view.get("show") in state.registry.cost_views:
        del view["show"]
    write(document, "view.pin", pin)


def pin(document: Document, state: State, _argument: str, name: Any) -> None:
    _add_pin(document, state, _copied(document), tidy_name(name))
    write(document, "view.pin", None)


def update_pin(document: Document, state: State, _argument: str, _value: Any) -> None:
    """Write the open scenario's changes back to the pin that it was taken from."""
    if (index := state.view.pin) is not None:
        document["pins"][index] = _copied(document) | {"name": state.pins[index].name}
        write(document, "view.pin", None)
        write(document, "view.page", "compare")


def pin_policy(document: Document, state: State, name: str, _value: Any) -> None:
    """Pin the open scenario, with a ready-made policy in place of its own."""
    scenario = _copied(document)
    choose_policy(scenario, state, name, None)
    _add_pin(document, state, scenario, _(preset_lookup.find("policies", name).label) if name else _("No policy"))


def pin_saved(document: Document, state: State, _argument: str, saved: Any) -> None:
    _add_pin(document, state, brief(untrusted_scenario(saved)), tidy_name(saved.get("name")))


def rename_pin(document: Document, state: State, index: str, name: Any) -> None:
    others = (pin.name for position, pin in enumerate(state.pins) if position != int(index))
    document["pins"][int(index)]["name"] = unused_name(tidy_name(name), others)


def _reorder(document: Document, state: State, order: list[int]) -> None:
    """Keep the pins at these positions, in this order. What pointed at one follows it."""
    write(document, "pins", [document["pins"][index] for index in order] or None)
    for path, index in (("view.pin", state.view.pin), ("view.compare.ranked", state.view.compare.ranked)):
        if index is not None:
            write(document, path, order.index(index) if index in order else None)


def drop_pin(document: Document, state: State, name: str, _value: Any) -> None:
    """Remove a pin by name, since after one quick click the positions on the screen are out of date."""
    _reorder(document, state, [index for index, item in enumerate(state.pins) if item.name != name])


def raise_pin(document: Document, state: State, name: str, _value: Any) -> None:
    places = [index - 1.5 * (item.name == name) for index, item in enumerate(state.pins)]
    _reorder(document, state, sorted(range(len(places)), key=places.__getitem__))


def open_pin(document: Document, state: State, index: str, _value: Any) -> None:
    _open(document, state, document["pins"][int(index)], int(index))
    write(document, "view.page", None)


def open_saved(document: Document, state: State, _argument: str, saved: Any) -> None:
    _open(document, state, brief(untrusted_scenario(saved)), None)
    write(document, "view.page", None)


def rank(document: Document, _state: State, _argument: str, index: Any) -> None:
    write(document, "view.compare.ranked", int(index) if index.isdecimal() else None)


def add_costs(document: Document, state: State, _argument: str, _value: Any) -> None:
    for scenario, item in zip(document["pins"], state.pins, strict=True):
        if not has_costs(item.scenario):
            scenario["economics"] = suggested_economics(item.scenario)


def go_to(document: Document, state: State, _argument: str, page: Any) -> None:
    """Go to a page. A presentation starts from what is on screen, and gives back the scenario that it set aside."""
    if state.view.page == "present":
        if aside := document.pop("aside", None):
            _open(document, state, aside, None)
        write(document, "view.pin", None)
        write(document, "view.present.comparison", None)
    if page == "present":
        same = (index for index, item in enumerate(state.pins) if item.scenario == state.scenario)
        write(document, "view.pin", pinned := next(same, None))
        if state.view.compare.show == "countries" and state.view.compare.ranked is None:
            write(document, "view.compare.ranked", pinned)  # the open scenario will change with the slides
        write(document, "view.present.comparison", (state.view.page == "compare" and state.can_compare) or None)
    if page == state.view.page == "evidence":
        write(document, "view.evidence", None)
    write(document, "view.page", None if page == "explore" else page)


def step(document: Document, state: State, _argument: str, steps: Any) -> None:
    """Move by `steps` slides. A pin always shows as it was pinned, whatever was tried on it before."""
    slides = state.slides
    slide = slides[min(max(slides.index(state.slide) + steps, 0), len(slides) - 1)]
    if slide == state.slide:
        return
    write(document, "view.present.comparison", slide == "comparison" or None)
    if isinstance(slide, int):
        if state.view.pin is None:
            document["aside"] = _copied(document)
        _open(document, state, document["pins"][slide], slide)
    elif slide == "unpinned" and (aside := document.pop("aside", None)):
        _open(document, state, aside, None)


def _copied(document: Document) -> Document:
    """Copy the scenario out of a document, so that a pin shares nothing with what goes on being edited."""
    return deepcopy(scenario_in(document))
