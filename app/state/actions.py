"""Edits that change more than one value. A control names one as `action` or `action:argument`."""

from collections.abc import Callable
from copy import deepcopy
from typing import Any, NamedTuple

from app.state.document import write
from app.state.model import State
from app.state.names import tidy_name, unused_name
from app.state.reading import default_state
from app.text.interventions import GENERAL_MEASURES
from app.text.locales import _
from engine import Scenario
from engine.scenario import preset_lookup
from engine.scenario.documents import Document
from engine.scenario.policies import shift_to

Run = Callable[[Document, State, str, Any], None]
FIRST_STRENGTH = 0.25  # of a new measure
ALL_PANELS = frozenset({"controls", "assumptions"})


class Action(NamedTuple):
    run: Run
    rebuilds: frozenset[str]


ACTIONS: dict[str, Action] = {}


def action(rebuilds: frozenset[str] = ALL_PANELS) -> Callable[[Run], Run]:
    def register(run: Run) -> Run:
        ACTIONS[run.__name__] = Action(run, rebuilds)
        return run

    return register


def start_year_of(scenario: Scenario) -> int:
    return scenario.interventions[0].year if scenario.interventions else scenario.years[0] + 2


@action()
def reset(document: Document, _state: State, _argument: str, _value: Any) -> None:
    """The pins stay."""
    for key in document.keys() - {"pins"}:
        del document[key]
    document.update(deepcopy(default_state().document))


@action()
def choose_policy(document: Document, state: State, name: str, _value: Any) -> None:
    """A ready-made policy, from the start year that is on the page; with no name, no policy."""
    for key in ("factors", "joint_prevalence", "interventions"):
        document.pop(key, None)
    if name:
        document.update(deepcopy(preset_lookup.find("policies", name).values))
        shift_to(document["interventions"], start_year_of(state.scenario))


@action(frozenset())
def start_year(document: Document, _state: State, _argument: str, year: Any) -> None:
    shift_to(document["interventions"], year)


@action(frozenset())
def wait(document: Document, state: State, index: str, years: Any) -> None:
    document["interventions"][int(index)]["year"] = start_year_of(state.scenario) + years


@action(frozenset())
def reach_sexes(document: Document, _state: State, index: str, sex: Any) -> None:
    write(document, f"interventions.{index}.sexes", None if sex == "both" else [sex])


@action()
def add_measure(document: Document, state: State, name: str, _value: Any) -> None:
    if name in GENERAL_MEASURES:
        measure = GENERAL_MEASURES[name][1]
    elif name == "own":
        factor = unused_name(_("Risk factor"), state.scenario.factor_names)
        measure = {"factor": factor, "remove": FIRST_STRENGTH}
        document.setdefault("factors", []).append({"name": factor, "prevalence": 0.2, "incidence": 1.5})
        document.pop("joint_prevalence", None)
    else:
        factor = preset_lookup.find("factors", name).values["name"]
        measure = {"factor": factor, "remove": FIRST_STRENGTH}
        if factor not in state.scenario.factor_names:
            document.setdefault("factors", []).append({"preset": name})
            document.pop("joint_prevalence", None)  # it says nothing of the new factor
    document.setdefault("interventions", []).append({**measure, "year": start_year_of(state.scenario)})


@action(frozenset({"controls"}))
def rename_factor(document: Document, state: State, index: str, text: Any) -> None:
    old, name = state.scenario.factor_names[int(index)], tidy_name(text)
    document["factors"][int(index)]["name"] = name
    for item in document.get("interventions", ()):
        item |= {"factor": name} if item.get("factor") == old else {}
    for row in document.get("joint_prevalence", ()):
        row["factors"] = [name if factor == old else factor for factor in row["factors"]]


@action()
def drop_measure(document: Document, state: State, index: str, _value: Any) -> None:
    """The factor goes with its last measure, unless the joint prevalences still speak of it."""
    factor = document["interventions"].pop(int(index)).get("factor")
    in_use = {item.get("factor") for item in document["interventions"]}
    if factor and factor not in in_use and not state.scenario.joint_prevalence:
        del document["factors"][state.scenario.factor_names.index(factor)]
    for key in ("factors", "interventions"):
        write(document, key, document.get(key) or None)
