"""The whole state: the open scenario, the pinned ones, and what the reader is looking at."""

import hashlib
import json
from dataclasses import dataclass
from typing import Literal, NamedTuple

from app.state.link import to_query
from app.state.view import Registry, View
from app.text.interventions import suggested_name
from app.text.wording import has_costs
from engine import Scenario
from engine.projection.model import tables_of
from engine.projection.sums import SexName
from engine.scenario.documents import Document
from engine.scenario.presets import Preset, catalogue

MOST_PINS = 6
NO_COSTS = {"currency": "EUR", "care_cost": 0, "ill_weight": 1}  # for a disease that no preset has costs for
Slide = int | Literal["unpinned", "comparison"]  # a number is a pin's position


class Pin(NamedTuple):
    name: str
    scenario: Scenario


@dataclass(frozen=True)
class State:
    """A valid link. Its `document` holds a scenario with presets named and not filled in, a `view` and `pins`.
    While a presentation shows a pin, a scenario that is not pinned waits in `aside`.

    Names stay out of the scenarios, so that the same question under two names is solved once.
    """

    document: Document
    scenario: Scenario
    view: View
    registry: Registry
    pins: tuple[Pin, ...] = ()
    aside: Scenario | None = None

    @property
    def link(self) -> str:
        return to_query(self.document)

    @property
    def substance(self) -> str:
        """A hash that changes when a scenario does, and not when the view does: this is what Undo steps through."""
        kept = {key: value for key, value in self.document.items() if key != "view"}
        return hashlib.sha256(json.dumps(kept, sort_keys=True).encode()).hexdigest()[:16]

    @property
    def name(self) -> str:
        """The name of the open scenario."""
        return self._name_of(self.document, self.scenario)

    def _name_of(self, document: Document, scenario: Scenario) -> str:
        """The name that a scenario was pinned or saved under, or else its policy's."""
        pinned = (pin.name for pin in self.pins if pin.scenario == scenario)
        return document.get("name") or next(pinned, None) or suggested_name(scenario)

    @property
    def ranked(self) -> Pin:
        """The scenario that is carried across countries."""
        if (index := self.view.compare.ranked) is not None:
            return self.pins[index]
        if self.aside:
            return Pin(self._name_of(self.document["aside"], self.aside), self.aside)
        return Pin(self.name, self.scenario)

    @property
    def compared(self) -> list[Scenario]:
        is_ranking = self.view.compare.show == "countries" or not self.pins
        return [self.ranked.scenario] if is_ranking else [pin.scenario for pin in self.pins]

    @property
    def sex(self) -> SexName:
        sexes = [sex for sex in tables_of(self.scenario.population) if sex in self.scenario.disease.rates]
        return self.view.sex if len(sexes) > 1 else sexes[0]

    @property
    def year(self) -> int:
        return self.view.year or self.scenario.years[1]

    @property
    def is_about_costs(self) -> bool:
        return self.view.show in self.registry.cost_views and has_costs(self.scenario)

    @property
    def cost_preset(self) -> Preset | None:
        """The preset that the cost of care comes from, unless it was edited."""
        economics = self.scenario.economics
        preset = catalogue("economics").get(economics.preset or "") if economics else None
        return preset if economics and preset and preset.values["care_cost"] == economics.care_cost else None

    @property
    def ages(self) -> tuple[int, ...]:
        """The ages that the chosen view can be shown at. Nobody is ill at the entry age."""
        ages, entry = self.scenario.report_ages, self.scenario.disease.entry_age
        if self.view.show in self.registry.views_of_the_ill:
            return tuple(age for age in ages if age > entry) or ages
        return ages

    @property
    def age(self) -> int:
        return self.view.age if self.view.age is not None and self.view.age in self.ages else self.ages[0]

    @property
    def can_compare(self) -> bool:
        return len(self.pins) > 1 or self.view.compare.show == "countries"

    @property
    def is_comparing(self) -> bool:
        return self.view.page == "compare" or (self.view.page == "present" and self.slide == "comparison")

    @property
    def is_ranking(self) -> bool:
        return self.is_comparing and self.view.compare.show == "countries"

    @property
    def on_screen(self) -> list[Scenario]:
        return self.compared if self.is_comparing else [self.scenario]

    @property
    def slides(self) -> list[Slide]:
        slides: list[Slide] = ["unpinned"] if self.aside or self.view.pin is None else []
        slides += range(len(self.pins))
        return [*slides, "comparison"] if self.can_compare else slides

    @property
    def slide(self) -> Slide:
        if self.view.present.comparison and self.can_compare:
            return "comparison"
        return "unpinned" if self.view.pin is None else self.view.pin


def scenario_in(document: Document) -> Document:
    """The keys of a document that hold the open scenario."""
    return {key: value for key, value in document.items() if key not in ("view", "pins", "aside")}
