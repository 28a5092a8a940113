"""The plain name and the unit of each indicator."""

from typing import NamedTuple

from app.figures.units import Kind, Unit
from app.locales import _
from engine import Scenario
from engine.messages import Message
from engine.presets import catalogue
from engine.projection.sums import SexName
from engine.scenario.parts import Factor


class Wording(NamedTuple):
    name: Message  # short, for a button
    meaning: Message  # under a chart's title; may hold {disease}, {age} and {first}
    kind: Kind


def _says(name: str, meaning: str, kind: Kind) -> Wording:
    return Wording(Message(name), Message(meaning, disease="", age="", first=""), kind)


INDICATORS = {
    "cases": _says("Cases", "Living with {disease} on 1 January", "count"),
    "prevalence": _says("Prevalence", "Share living with {disease}", "share"),
    "standardised_prevalence": _says(
        "Prevalence without ageing", "Share living with {disease}, if ages stayed as in {first}", "share"
    ),
    "new_cases": _says("New cases", "Onsets of {disease} during the year", "count"),
    "disease_free_years": _says("Disease-free years", "Years ahead without {disease}, if free of it at {age}", "years"),
    "years_with_disease": _says("Years ill", "Years ahead with {disease}, if free of it at {age}", "years"),
    "life_expectancy": _says("Life expectancy", "Years of life ahead, for anyone aged {age}", "years"),
    "life_expectancy_healthy": _says(
        "Life expectancy if healthy", "Years of life ahead, if free of {disease} at {age}", "years"
    ),
    "life_expectancy_ill": _says(
        "Life expectancy if ill", "Years of life ahead, if living with {disease} at {age}", "years"
    ),
    "lifetime_risk": _says("Lifetime risk", "Chance of ever developing {disease}, if free of it at {age}", "share"),
    "mean_onset_age": _says("Age at onset", "Mean age at the onset of {disease}, if it comes after {age}", "years"),
    "population": _says("Population", "Alive on 1 January", "count"),
    "deaths": _says("Deaths", "Deaths from all causes during the year", "count"),
    "person_years_healthy": _says("Years lived healthy", "Years lived without {disease} during the year", "count"),
    "person_years_ill": _says("Years lived ill", "Years lived with {disease} during the year", "count"),
}

SEXES: dict[SexName, Message] = {"both": Message("Both"), "female": Message("Women"), "male": Message("Men")}
_PEOPLE: dict[SexName, Message] = {"both": Message("people"), "female": Message("women"), "male": Message("men")}


def people(sex: SexName) -> str:
    return _(_PEOPLE[sex])


def unit_of(indicator: str, scenario: Scenario) -> Unit:
    return Unit(INDICATORS[indicator].kind, scenario.economics.currency if scenario.economics else "")


def meaning_of(indicator: str, scenario: Scenario, age: int | str) -> str:
    return _(INDICATORS[indicator].meaning, disease=disease_name(scenario), age=age, first=scenario.years[0])


def disease_name(scenario: Scenario) -> str:
    """As it stands inside a sentence."""
    disease = scenario.disease
    preset = catalogue("diseases").get(disease.preset or "")
    if preset and disease.name == preset.values["name"]:
        return _(preset.values["name"])
    return disease.name or _("the disease")


def factor_name(factor: Factor) -> str:
    """As it stands at the start of a line."""
    preset = catalogue("factors").get(factor.preset or "")
    if preset and factor.name == preset.values["name"]:
        return _(preset.label)
    return _("Risk factor") if factor.name == "risk factor" else factor.name


def in_sentence(name: str) -> str:
    return name[0].lower() + name[1:] if name[1:2].islower() else name
