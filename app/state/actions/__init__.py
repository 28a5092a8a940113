"""Edits that change more than one value. A control names one as `action` or `action:argument`."""

from collections.abc import Callable
from typing import Any, NamedTuple

from app.state.actions import assumptions, datasets, estimates, pins, policy, slides
from app.state.model import State
from engine.scenario.documents import Document

NO_PANELS: frozenset[str] = frozenset()
CONTROLS = frozenset({"controls"})
ALL_PANELS = frozenset({"controls", "assumptions"})


class Action(NamedTuple):
    run: Callable[[Document, State, str, Any], None]  # edits a copy of the state's document, given argument and value
    rebuilds: frozenset[str] = ALL_PANELS  # the panels whose controls it leaves out of date
    has_side_effects: bool = False  # it may remove or reinterpret other values, so the reader is told
    opens_scenario: bool = False  # it may put another scenario on screen, which keeps its own name and sources


ACTIONS = {
    "reset": Action(policy.reset),
    "choose_policy": Action(policy.choose_policy),
    "start_year": Action(policy.start_year, NO_PANELS),
    "wait": Action(policy.wait, NO_PANELS),
    "reach_sexes": Action(policy.reach_sexes, NO_PANELS),
    "add_measure": Action(policy.add_intervention),
    "drop_measure": Action(policy.drop_intervention),
    "rename_factor": Action(policy.rename_factor, CONTROLS),
    "use_strength": Action(policy.use_strength),
    "choose_country": Action(datasets.choose_country, NO_PANELS, has_side_effects=True),
    "choose_disease": Action(datasets.choose_disease, has_side_effects=True),
    "use_saved": Action(datasets.use_saved, has_side_effects=True),
    "show_saved": Action(datasets.show_saved),
    "reshape": Action(assumptions.reshape),
    "add_point": Action(assumptions.add_point),
    "drop_point": Action(assumptions.drop_point),
    "set_overlap": Action(assumptions.set_overlap),
    "choose_variant": Action(assumptions.choose_variant),
    "draw_trend": Action(assumptions.draw_trend),
    "trend_kind": Action(assumptions.trend_kind),
    "choose_costs": Action(assumptions.choose_costs),
    "use_ratio": Action(estimates.use_ratio),
    "use_mortality": Action(estimates.use_mortality),
    "use_trend": Action(estimates.use_trend),
    "pin": Action(pins.pin, CONTROLS),
    "pin_policy": Action(pins.pin_policy, CONTROLS),
    "pin_saved": Action(pins.pin_saved, CONTROLS),
    "update_pin": Action(pins.update_pin),
    "rename_pin": Action(pins.rename_pin, CONTROLS),
    "drop_pin": Action(pins.drop_pin, CONTROLS),
    "raise_pin": Action(pins.raise_pin, CONTROLS),
    "rank": Action(pins.rank, CONTROLS),
    "add_costs": Action(pins.add_costs, CONTROLS),
    "open_pin": Action(pins.open_pin, opens_scenario=True),
    "open_saved": Action(pins.open_saved, opens_scenario=True),
    "go_to": Action(slides.go_to, opens_scenario=True),
    "step": Action(slides.step, opens_scenario=True),
}
