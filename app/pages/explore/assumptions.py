"""The assumptions panel: every value that the result rests on, with its source, and open to editing."""

from dash import html
from dash.development.base_component import Component

from app.pages.components.fields import Fields, button, slot, small_print
from app.pages.components.values import ValueEditor
from app.state.actions.flipping import can_flip
from app.state.document import read
from app.state.model import State
from app.text.assumptions import trend_sentence
from app.text.locales import _, translated
from app.text.sources import (
    PLACEHOLDERS,
    disease_sources,
    is_placeholder,
    origin_of,
    own_source,
    population_source,
    trend_source,
    unset_costs,
)
from app.text.values import ANCHORS, DISEASE_CURVES, ECONOMIC_VALUES, FACTOR_VALUES, HEALTHY_MORTALITY, describe
from app.text.wording import (
    SEXES,
    VARIANTS,
    combination_name,
    disease_name,
    effective_trend,
    factor_name,
    yearly_change,
)
from engine import Scenario
from engine.analysis.model_variants import variant_of
from engine.scenario.preset_lookup import suited
from engine.scenario.presets import Source, catalogue

_MORTALITY_CHANGE = "population.mortality_change.annual_change"


def panel(state: State, fields: Fields) -> list[Component]:
    scenario = state.scenario
    sections: list[tuple[Component | str, list[Component]]] = [
        (slot(f"factor {index}", children=factor_name(factor)), _factor(scenario, index, fields))
        for index, factor in enumerate(scenario.factors)
    ]
    if len(scenario.factors) > 1 or scenario.joint_prevalence:
        sections.append((_("Overlap of risk factors"), _overlap(scenario, fields)))
    sections += [
        (_("The disease: {disease}", disease=disease_name(scenario)), _disease(scenario, fields)),
        (_("Population and years"), _population(scenario, fields)),
        (_("Background trend"), _trend(scenario, fields)),
        (_("Costs and quality of life"), _economics(scenario, fields)),
        (_("Notes on this result"), [slot("notes", html.P, className="notes")]),
    ]
    introduction = _(
        "Change any value and the result follows. Risk factors are taken as causes, whose harm ends when they "
        "do. Policies act from the entry age on."
    )
    return [
        small_print(introduction),
        *(html.Section([html.H3(title), *content], className="assumption") for title, content in sections),
    ]


def readouts(state: State) -> dict[str, str]:
    """The texts that follow an edit: marks on replaced sources, factors' names, the trend's source, a readout."""
    document, scenario = state.document, state.scenario
    paths = [f"factors.{i}.{key}" for i, x in enumerate(scenario.factors) if x.preset for key in FACTOR_VALUES]
    paths += [f"economics.{key}" for key in ECONOMIC_VALUES]
    changed = [path for path in paths if read(document, path) is not None]
    changed += [
        f"factors.{i}.{key}" for i, x in enumerate(scenario.factors) if not origin_of(x) for key in FACTOR_VALUES
    ]
    changed += [
        f"disease.{key}"
        for key in DISEASE_CURVES
        if any(read(document, f"disease.{sex}.{key}") is not None for sex in scenario.disease.rates)
    ]
    parts = {"disease": scenario.disease} | {f"factors.{i}": x for i, x in enumerate(scenario.factors)}
    sourced = {f"{path}.{key}" for path, part in parts.items() for key, text in part.sources or () if text}
    change = read(scenario, _MORTALITY_CHANGE) or 0
    texts = {f"changed {path}": _("Changed") for path in set(changed) - sourced}
    texts |= {f"factor {index}": factor_name(factor) for index, factor in enumerate(scenario.factors)}
    texts |= {f"unset {key}": _(source.text) for key, source in unset_costs(scenario).items()}
    return texts | _trend_readouts(scenario) | {_MORTALITY_CHANGE: yearly_change(change)}


def _trend_readouts(scenario: Scenario) -> dict[str, str]:
    source, texts = trend_source(scenario), [trend_sentence(scenario)]
    evidence = disease_sources(scenario).get("trend")
    if effective_trend(scenario):
        texts.append(_(source.text))
    elif evidence and evidence.is_assumption:
        texts.append(_(evidence.text))
    badge = {"trend assumed": _("Assumption")} if source.is_assumption else {"trend sourced": _("Source")}
    return badge | {"trend source": " · ".join(texts)}


def _source(source: Source | None, path: str = "", value: str = "") -> Component:
    """A value's source, with its badge. `value` is the preset's, and stays in sight if the field is changed."""
    if source is None:
        return small_print([html.Span(_("Assumption"), className="badge assumed"), _("No source is recorded.")])
    kind, badge = ("assumed", _("Assumption")) if source.is_assumption else ("sourced", _("Source"))
    text = f"{value} · {_(source.text)}" if value else _(source.text)
    marks = [slot(f"changed {path}", className="badge changed"), html.Span(badge, className=f"badge {kind}")]
    return small_print([*marks, text])


def _factor(scenario: Scenario, index: int, fields: Fields) -> list[Component]:
    factor = scenario.factors[index]
    origin, rows = origin_of(factor), []
    for key, label in FACTOR_VALUES.items():
        path, editor = f"factors.{index}.{key}", ValueEditor(fields, "plain", forms=("estimate", "sexes"))
        if key == "prevalence":
            if scenario.joint_prevalence:
                continue
            editor = ValueEditor(fields, "percent", _("Born in"), ("estimate", "sexes", "curve"))
        rows.append(editor.row(_(label), path, getattr(factor, key)))
        if own := own_source(factor, key):
            stand_in = PLACEHOLDERS.get(key) if is_placeholder(factor, key) else None
            rows.append(_source(own, path, describe(stand_in, editor.scale) if stand_in else ""))
        elif origin:
            rows.append(_source(origin[1][key], path, describe(getattr(origin[0], key), editor.scale)))
        elif factor.sources:
            rows.append(_source(None))
    if not origin:
        rows = [fields.text(_("Name"), f"rename_factor:{index}"), *rows, *[_source(None)] * (not factor.sources)]
    if can_flip(factor):
        rows.append(button(_("Flip: count the others as the exposed"), f"flip_factor:{index}"))
    if all(item.factor != factor.name for item in scenario.interventions):
        rows += [
            small_print(_("No measure acts on this factor.")),
            button(_("Remove this factor"), f"drop_factor:{index}"),
        ]
    return rows


def _overlap(scenario: Scenario, fields: Fields) -> list[Component]:
    if not scenario.joint_prevalence:
        text = _("Having one factor is taken to say nothing about having another.")
        return [
            _source(Source(text, is_assumption=True)),
            button(_("Set the share with each combination"), "set_overlap", True),
        ]
    editor = ValueEditor(fields, "percent")
    rows = [
        editor.row(combination_name(scenario, row), f"joint_prevalence.{i}.share", row.share)
        for i, row in enumerate(scenario.joint_prevalence)
    ]
    hint = small_print(_("The share of people with exactly these factors. The rest have none."))
    return [hint, *rows, button(_("Take them as independent"), "set_overlap", False)]


def _disease(scenario: Scenario, fields: Fields) -> list[Component]:
    disease, variant = scenario.disease, variant_of(scenario.disease)
    sources = disease_sources(scenario)
    models = [
        fields.select(_("Model for deaths of the ill"), "choose_variant", variant, translated(VARIANTS)),
        fields.select(
            _("Deaths of the healthy"),
            "disease.healthy_mortality",
            disease.healthy_mortality,
            translated(HEALTHY_MORTALITY),
        ),
    ]
    hint = _("Another model starts from assumed curves, scaled to give the same cases in the first year.")
    rows: list[Component] = [html.Div(models, className="grid"), small_print(hint)]
    for key, label in DISEASE_CURVES.items():
        curves = {sex: getattr(rates, key) for sex, rates in disease.rates.items()}
        if key != "incidence" and not any(curves.values()):
            continue
        points = _("Years ill") if key == "duration_mortality" else _("Age")
        editor = ValueEditor(fields, "plain" if key == "mortality_ratio" else "percent", points)
        rows.append(html.H4(_(label)))
        rows += [editor.row(_(SEXES[sex]), f"disease.{sex}.{key}", curve) for sex, curve in curves.items()]
        own, path = own_source(disease, key), f"disease.{key}"
        rows.append(_source(own, path) if own else _source(sources.get(key), path))
    followed = _("People are followed from age {first} to", first=disease.entry_age)
    closing = ValueEditor(fields, "plain").row(followed, "disease.closing_age", disease.closing_age)
    return [*rows, closing, *[_source(sources.get("entry_age"))] * ("entry_age" in sources)]


def _population(scenario: Scenario, fields: Fields) -> list[Component]:
    controls = [
        fields.number(_("First year"), "years.0"),
        fields.number(_("Last year"), "years.1"),
        fields.number(_("Count people from age"), "count_ages.0"),
        fields.number(_("To age"), "count_ages.1"),
        fields.select(
            _("Match the official population"), "population.anchor", scenario.population.anchor, translated(ANCHORS)
        ),
    ]
    change = read(scenario, _MORTALITY_CHANGE) or 0
    label = _("National death rates, against the official path")
    return [
        html.Div(controls, className="grid"),
        _source(population_source(scenario)),
        fields.slider(label, _MORTALITY_CHANGE, change, (-2, 2), 0.1, "percent", origin=0),
        small_print(_("The intervals take national demography as known. Use this slider to test it.")),
    ]


def _trend(scenario: Scenario, fields: Fields) -> list[Component]:
    trend, kinds = scenario.trend, {"period": _("Calendar year"), "cohort": _("Year of birth")}
    controls = [
        fields.select(_("The risk of onset changes with"), "trend_kind", trend.kind, kinds),
        fields.number(_("Last year"), "trend.end", "optional", placeholder=_("No end")),
    ]
    badges = [slot(f"trend {kind}", className=f"badge {kind}") for kind in ("assumed", "sourced")]
    rows = [html.Div(controls, className="grid"), small_print([*badges, slot("trend source")])]
    evidence = disease_sources(scenario).get("trend")
    if evidence and not evidence.is_assumption:
        rows.append(small_print(_("For comparison: {evidence}", evidence=_(evidence.text))))
    return rows


def _economics(scenario: Scenario, fields: Fields) -> list[Component]:
    economics, presets = scenario.economics, catalogue("economics")
    chosen = economics.preset or "own" if economics else ""
    offered = suited("economics", scenario.disease.preset).keys() | {chosen}
    options = {name: _(x.label) for name, x in presets.items() if name in offered} | {"own": _("My own figures")}
    menu = fields.select(_("Start from"), "choose_costs", chosen, options)
    if not economics:
        return [menu]
    rows: list[Component] = [
        html.Div(
            [
                menu,
                fields.text(_("Currency (a label; nothing is converted)"), "economics.currency"),
            ],
            className="grid",
        )
    ]
    preset = presets.get(chosen)
    for key, (label, scale) in ECONOMIC_VALUES.items():
        path = f"economics.{key}"
        rows.append(ValueEditor(fields, scale).row(_(label), path, getattr(economics, key)))
        if preset:
            rows.append(_source(preset.sources[key], path, describe(preset.values[key], scale)))
        else:
            rows += [_source(None), slot(f"unset {key}", html.P, className="hint")]
    return rows
