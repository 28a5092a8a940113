"""The assumptions panel: every value that the result rests on, with its source, and open to editing."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from app.components.fields import Fields, slot
from app.components.values import ValueEditor, describe
from app.figures.wording import SEXES, disease_name, factor_name
from app.locales import _
from app.pages.explore.state import State
from engine import Scenario
from engine.demography.builtin import CREDIT
from engine.messages import Message
from engine.presets import Preset, Source, catalogue
from engine.scenario.parts import Factor

_FACTOR_VALUES = {
    "prevalence": Message("Share of people exposed"),
    "incidence": Message("Multiplies the risk of onset by"),
    "healthy_mortality": Message("Multiplies the risk of death, if healthy, by"),
    "ill_mortality": Message("Multiplies the risk of death, if ill, by"),
}
_DISEASE_CURVES = {
    "incidence": Message("Onsets per year, among the healthy"),
    "mortality_ratio": Message("Deaths of the ill, as a multiple of those of the healthy"),
    "added_mortality": Message("Further deaths per year among the ill, by age"),
    "duration_mortality": Message("Further deaths per year among the ill, by years since onset"),
}


def panel(state: State, fields: Fields) -> list[Component]:
    scenario = state.scenario
    sections = [
        (factor_name(factor), _factor(scenario, index, fields)) for index, factor in enumerate(scenario.factors)
    ]
    sections += [
        (_("The disease: {disease}", disease=disease_name(scenario)), _disease(scenario, fields)),
        (_("Population and years"), _population(scenario, fields)),
        (_("Background trend"), _trend(scenario, fields)),
        (_("Notes on this result"), [slot("notes", html.P, className="notes")]),
    ]
    introduction = _("Change any value and the result follows. Risks are taken as causes, and as reversed at once.")
    return [
        html.P(introduction, className="hint"),
        *(html.Section([html.H3(title), *content], className="assumption") for title, content in sections),
    ]


def source_line(source: Source | None, value: str = "") -> Component:
    """`value` is the preset's own, which stays in sight when the reader changes the field."""
    if source is None:
        return html.P([html.Span(_("Your own"), className="badge"), _("No source is recorded.")], className="hint")
    kind, badge = ("assumed", _("Assumption")) if source.is_assumption else ("sourced", _("Source"))
    text = f"{value} · {_(source.text)}" if value else _(source.text)
    return html.P([html.Span(badge, className=f"badge {kind}"), text], className="hint")


def _origin(factor: Factor) -> tuple[Factor, dict[str, Source]] | None:
    """The factor as its preset or its published scenario gives it, with the source of each value."""
    if factor.preset:
        return Factor.model_validate({"preset": factor.preset}), catalogue("factors")[factor.preset].sources
    policies: list[Preset] = [
        policy
        for policy in catalogue("policies").values()
        if factor in map(Factor.model_validate, policy.values.get("factors", ()))
    ]
    return (factor, dict.fromkeys(_FACTOR_VALUES, policies[0].sources["factors"])) if policies else None


def _factor(scenario: Scenario, index: int, fields: Fields) -> list[Any]:
    factor = scenario.factors[index]
    origin = _origin(factor)
    rows: list[Component] = []
    for key, label in _FACTOR_VALUES.items():
        is_share = key == "prevalence"
        if is_share and scenario.joint_prevalence:
            continue
        editor = ValueEditor(fields, "percent" if is_share else "plain", _("Born in"))
        rows.append(editor.row(_(label), f"factors.{index}.{key}", getattr(factor, key)))
        rows.append(
            source_line(origin[1][key], describe(getattr(origin[0], key), editor.scale))
            if origin
            else source_line(None)
        )
    return rows


def _disease(scenario: Scenario, fields: Fields) -> list[Any]:
    disease = scenario.disease
    sources = catalogue("diseases")[disease.preset].sources if disease.preset else {}
    rows: list[Component] = []
    for key, label in _DISEASE_CURVES.items():
        curves = {sex: getattr(rates, key) for sex, rates in disease.rates.items()}
        if key != "incidence" and not any(curves.values()):
            continue
        points = _("Years ill") if key == "duration_mortality" else _("Age")
        editor = ValueEditor(fields, "plain" if key == "mortality_ratio" else "percent", points)
        rows.append(html.H4(_(label)))
        rows += [editor.row(_(SEXES[sex]), f"disease.{sex}.{key}", curve) for sex, curve in curves.items()]
        rows.append(source_line(sources.get(key)))
    followed = _("People are followed from age {first} to {last}.", first=disease.entry_age, last=disease.closing_age)
    return [*rows, html.H4(followed), source_line(sources.get("entry_age"))]


def _population(scenario: Scenario, fields: Fields) -> list[Any]:
    anchors = {"official": _("Every year, migration included"), "entry": _("Only at the entry age")}
    controls = [
        fields.number(_("First year"), "years.0", scenario.years[0]),
        fields.number(_("Last year"), "years.1", scenario.years[1]),
        fields.select(_("Match the official population"), "population.anchor", scenario.population.anchor, anchors),
    ]
    return [html.Div(controls, className="grid"), source_line(Source(CREDIT, is_assumption=False))]


def _trend(scenario: Scenario, fields: Fields) -> list[Any]:
    evidence = Message(
        "Wolters et al. (2020), Neurology 95:e519–31: in seven European and US cohorts the risk of dementia "
        "fell by 13% a decade from 1988 to 2015, or about 1.4% a year. Whether that goes on is not known."
    )
    return [source_line(Source(evidence, is_assumption=False))]
