"""A state for the command line, where scenarios come from files and may name tables on this machine."""

from copy import deepcopy
from dataclasses import replace
from pathlib import Path

from app.state.document import write
from app.state.model import MOST_PINS, Pin, State
from app.state.names import LONGEST_NAME, tidy_name, unused_name
from app.state.reading import view_of
from app.state.view import Registry, View
from engine import InputError, load_scenario
from engine.messages import refuse
from engine.projection.run import check_scenario
from engine.scenario.documents import brief


def state_of_files(files: list[Path], registry: Registry) -> State:
    """Read scenario files as a state. One is the open scenario; several are pinned and compared."""
    if len(files) > MOST_PINS:
        raise refuse("", "Give a list of at most {limit} scenarios.", limit=MOST_PINS)
    pins: list[Pin] = []
    for file in files:
        scenario = load_scenario(file)
        try:
            check_scenario(scenario)
            name = tidy_name((scenario.name or file.stem)[:LONGEST_NAME])
        except InputError as error:
            raise error.within(file) from None
        pins.append(Pin(unused_name(name, (pin.name for pin in pins)), scenario.replace(name=None)))
    documents = [brief(pin.scenario) | {"name": pin.name} for pin in pins]
    if len(pins) == 1:
        return State(documents[0], pins[0].scenario, View(), registry)
    document = documents[0] | {"pins": documents, "view": {"page": "compare"}}
    return State(document, pins[0].scenario, View(page="compare"), registry, tuple(pins))


def with_choices(state: State, year: int | None, sex: str | None) -> State:
    document = deepcopy(state.document)
    if year is not None:
        scenarios = state.presented if state.view.page == "present" else state.on_screen
        if not all(scenario.years[0] <= year <= scenario.years[1] for scenario in scenarios):
            raise refuse("--year", "Found {found}. Enter a year that every scenario covers.", found=year)
        write(document, "view.compare.year" if state.is_comparing else "view.year", year)
        if state.view.page == "present":
            write(document, "view.present.year", year)
    if sex is not None:
        write(document, "view.sex", sex)
    return replace(state, document=document, view=view_of(document, state.scenario, state.registry))
