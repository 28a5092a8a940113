"""The page's whole state: a scenario document, and what the reader is looking at."""

from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import Field, ValidationError

from app.pages.explore.link import Document, from_query, to_query
from app.pages.explore.topics import COSTS, GOALS, TOPIC_OF
from engine import InputError, Scenario
from engine.explanations.target import Goal
from engine.messages import Problem, refuse, unknown
from engine.presets import Preset, catalogue
from engine.projection.run import check_scenario
from engine.projection.sums import SexName
from engine.scenario.files import untrusted_scenario
from engine.scenario.problems import explain
from engine.scenario.values import Age, Fraction, Model, Name, Number, Year


class View(Model):
    show: Name = "cases"
    sex: SexName = "both"
    year: Year | None = None  # none: the last
    age: Age | None = None  # none: the first
    fewer: Fraction = 0.03  # targets: the share of cases to avoid, and the disease-free years to gain
    years_gained: Annotated[Number, Field(ge=0, le=50)] = 1
    display: Literal["chart", "table"] = "chart"


@dataclass(frozen=True)
class State:
    """`document` is what the link holds: a scenario with presets named, not filled in, and a `view`."""

    document: Document
    scenario: Scenario
    view: View

    @property
    def link(self) -> str:
        return to_query(self.document)

    @property
    def sex(self) -> SexName:
        sexes = list(self.scenario.disease.rates)
        return self.view.sex if len(sexes) > 1 else sexes[0]

    @property
    def year(self) -> int:
        return self.view.year or self.scenario.years[1]

    @property
    def is_about_costs(self) -> bool:
        return self.view.show in COSTS.views

    @property
    def cost_preset(self) -> Preset | None:
        """The preset that the cost of care comes from, unless it was edited."""
        economics = self.scenario.economics
        preset = catalogue("economics").get(economics.preset or "") if economics else None
        return preset if economics and preset and preset.values["care_cost"] == economics.care_cost else None

    @property
    def goal(self) -> Goal | None:
        return GOALS.get(self.view.show)

    @property
    def target(self) -> float:
        return self.view.years_gained if self.goal == "disease_free_years" else self.view.fewer

    @property
    def ages(self) -> tuple[int, ...]:
        """The ages that the chosen view can be shown at. Nobody is ill at the entry age."""
        ages, entry = self.scenario.report_ages, self.scenario.disease.entry_age
        return (tuple(age for age in ages if age > entry) or ages) if self.view.show == "life_expectancy_ill" else ages

    @property
    def age(self) -> int:
        return self.view.age if self.view.age is not None and self.view.age in self.ages else self.ages[0]


def state_of(document: Document) -> State:
    """Validate a document, or raise `InputError`."""
    scenario = untrusted_scenario({key: value for key, value in document.items() if key != "view"})
    check_scenario(scenario)
    if "policy" in document:  # the controls edit a policy's parts, so they must stand in the document
        parts = catalogue("policies")[document["policy"]].values
        expanded = {key: [*items, *document.get(key, ())] for key, items in parts.items()}
        document = {key: value for key, value in document.items() if key != "policy"} | expanded
    try:
        view = View.model_validate(document.get("view", {}))
    except ValidationError as error:
        problems = (Problem(f"view.{field}".rstrip("."), text) for field, text in explain(error).problems)
        raise InputError(*problems) from None
    _check_view(view, scenario)
    return State(document, scenario, view)


def _check_view(view: View, scenario: Scenario) -> None:
    first, last = scenario.years
    if view.show not in TOPIC_OF:
        raise unknown("view.show", view.show, TOPIC_OF)
    if view.show in COSTS.views and not scenario.economics:
        raise refuse("economics", "This value is missing. Add it.")
    if view.year is not None and not first <= view.year <= last:
        raise refuse(
            "view.year",
            "Found {found}. Enter a whole number from {low} to {high}.",
            found=view.year,
            low=first,
            high=last,
        )
    if view.age is not None and view.age not in scenario.report_ages:
        raise unknown("view.age", view.age, map(str, scenario.report_ages))


def suggested_economics(country: str | None) -> Document:
    near = [name for name, preset in catalogue("economics").items() if country in preset.suggested_for]
    return {"preset": near[0] if near else "dementia-world"}


def default_state() -> State:
    return state_of(
        {
            "format": 1,
            "population": {"country": "France"},
            "disease": {"preset": "dementia"},
            "years": [2025, 2050],
            "ages": [65, 75, 85],
            "policy": "halve-hypertension",
            "economics": suggested_economics("France"),
        }
    )


def open_link(query: str) -> State:
    """Mail and chat programs add to links: punctuation at the end, and keys of their own."""
    document = from_query(query.removeprefix("?").rstrip(".,;)"))
    document = {key: value for key, value in document.items() if not key.startswith(("utm_", "fbclid", "gclid"))}
    if not document:
        return default_state()
    try:
        return state_of(document)
    except InputError as error:
        if "format" in document:
            raise
        cut = refuse("format", "A link ends with format=1, so this one was cut short. Copy the whole link.")
        wrong = (problem for problem in error.problems if "found" in problem.message.values)
        raise InputError(*cut.problems, *wrong) from None
