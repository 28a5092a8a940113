"""Actions that choose a policy, and add, change or remove its interventions."""

from copy import deepcopy
from typing import Any

from app.state.document import write
from app.state.model import State
from app.state.names import tidy_name, unused_name
from app.state.reading import default_document, state_of
from app.text.interventions import GENERAL_INTERVENTIONS
from app.text.locales import _
from engine import Scenario
from engine.analysis.target import at_strength
from engine.scenario import preset_lookup
from engine.scenario.documents import Document
from engine.scenario.policies import shift_to

FIRST_STRENGTH = 0.25  # of a new intervention


def start_year_of(scenario: Scenario) -> int:
    return scenario.interventions[0].year if scenario.interventions else scenario.years[0] + 2


def reset(document: Document, state: State, _argument: str, _value: Any) -> None:
    """Return to the default scenario and view, and keep the pins."""
    for key in document.keys() - {"pins"}:
        del document[key]
    document.update(deepcopy(state_of(default_document(), state.registry).document))


def choose_policy(document: Document, state: State, name: str, _value: Any) -> None:
    """Put in a ready-made policy, from the start year that is on the page. With no name, remove the policy."""
    for key in ("factors", "joint_prevalence", "interventions"):
        document.pop(key, None)
    if name:
        document.update(deepcopy(preset_lookup.find("policies", name).values))
        shift_to(document["interventions"], start_year_of(state.scenario))


def start_year(document: Document, _state: State, _argument: str, year: Any) -> None:
    shift_to(document["interventions"], year)


def wait(document: Document, state: State, index: str, years: Any) -> None:
    document["interventions"][int(index)]["year"] = start_year_of(state.scenario) + years


def reach_sexes(document: Document, _state: State, index: str, sex: Any) -> None:
    write(document, f"interventions.{index}.sexes", None if sex == "both" else [sex])


def add_intervention(document: Document, state: State, name: str, _value: Any) -> None:
    if name in GENERAL_INTERVENTIONS:
        intervention = GENERAL_INTERVENTIONS[name][1]
    elif name == "own":
        factor = unused_name(_("Risk factor"), state.scenario.factor_names)
        intervention = {"factor": factor, "remove": FIRST_STRENGTH}
        document.setdefault("factors", []).append({"name": factor, "prevalence": 0.2, "incidence": 1.5})
        document.pop("joint_prevalence", None)
    else:
        factor = preset_lookup.find("factors", name).values["name"]
        intervention = {"factor": factor, "remove": FIRST_STRENGTH}
        if factor not in state.scenario.factor_names:
            document.setdefault("factors", []).append({"preset": name})
            document.pop("joint_prevalence", None)  # it says nothing of the new factor
    document.setdefault("interventions", []).append({**intervention, "year": start_year_of(state.scenario)})


def rename_factor(document: Document, state: State, index: str, text: Any) -> None:
    old, name = state.scenario.factor_names[int(index)], tidy_name(text)
    document["factors"][int(index)]["name"] = name
    for item in document.get("interventions", ()):
        item |= {"factor": name} if item.get("factor") == old else {}
    for row in document.get("joint_prevalence", ()):
        row["factors"] = [name if factor == old else factor for factor in row["factors"]]


def drop_intervention(document: Document, state: State, index: str, _value: Any) -> None:
    """Remove an intervention. A factor goes with its last one, unless the joint prevalences still name it."""
    factor = document["interventions"].pop(int(index)).get("factor")
    in_use = {item.get("factor") for item in document["interventions"]}
    if factor and factor not in in_use and not state.scenario.joint_prevalence:
        del document["factors"][state.scenario.factor_names.index(factor)]
    for key in ("factors", "interventions"):
        write(document, key, document.get(key) or None)


def use_strength(document: Document, state: State, _argument: str, strength: Any) -> None:
    for item, keys in zip(document["interventions"], at_strength(state.scenario, strength), strict=True):
        item.update(keys)
