"""One measure of the policy: its sliders, and the details behind them."""

from collections.abc import Callable
from typing import NamedTuple

from dash import html
from dash.development.base_component import Component

from app.components.fields import Fields, Scale, aria, button, shown, slot
from app.figures.wording import SEXES, factor_name
from app.locales import _, numbers
from app.pages.explore.actions import GENERAL_MEASURES
from engine import Scenario
from engine.messages import Message
from engine.presets import catalogue
from engine.scenario.parts import TRANSITIONS, Intervention
from engine.scenario.values import BySex, Estimate, central

_FOR_EVERYBODY = {
    "incidence": Message("Fewer onsets"),
    "healthy_mortality": Message("Fewer deaths among the healthy"),
    "ill_mortality": Message("Fewer deaths among the ill"),
}
_ONCE_TREATED = {
    "incidence": Message("Risk of onset, once treated"),
    "healthy_mortality": Message("Risk of death if healthy, once treated"),
    "ill_mortality": Message("Risk of death if ill, once treated"),
}


class Lever(NamedTuple):
    """A slider of a measure."""

    label: str
    path: str
    value: float
    span: tuple[float, float]
    step: float
    scale: Scale
    write: Callable[[str], str]

    @property
    def readout(self) -> str:
        return self.write(numbers.exact(shown(self.value, self.scale)))


def levers(index: int, item: Intervention) -> list[Lever]:
    """The first is the measure's strength. The document decides, not the value: a slider at 0 stays."""
    path, given, found = f"interventions.{index}", item.model_fields_set, []
    if item.factor and ("remove" in given or not item.changes_rates):
        found.append(
            Lever(
                _("Fewer people exposed"),
                f"{path}.remove",
                central(item.remove),
                (0, 100),
                1,
                "percent",
                numbers.percent,
            )
        )
    if "delay_onset_years" in given:
        label, delay = _("Onset comes later by"), item.delay_onset_years
        found.append(
            Lever(
                label,
                f"{path}.delay_onset_years",
                delay,
                (0, 10),
                0.5,
                "plain",
                numbers.years,
            )
        )
    for key in TRANSITIONS:
        ratio = getattr(item, key)
        label = _((_ONCE_TREATED if item.factor else _FOR_EVERYBODY)[key])
        parts = [(label, f"{path}.{key}", ratio)]
        if isinstance(ratio, BySex):
            parts = [
                (f"{label} · {_(SEXES[sex])}", f"{path}.{key}.{sex}", getattr(ratio, sex)) for sex in ("female", "male")
            ]
        for text, place, value in parts if ratio is not None else ():
            if item.factor:
                found.append(Lever(text, place, central(value), (1, 3), 0.01, "plain", lambda n: f"× {n}"))
            else:
                found.append(Lever(text, place, central(value), (0, 100), 1, "reduction", numbers.percent))
    return found


def measure_name(scenario: Scenario, item: Intervention) -> str:
    if item.factor:
        return factor_name(scenario.factors[scenario.factor_names.index(item.factor)])
    kinds = [name for key, (name, _values) in GENERAL_MEASURES.items() if key in item.model_fields_set]
    return _(kinds[0]) if len(kinds) == 1 else _("A measure for everybody")


def exposure(scenario: Scenario, item: Intervention) -> str:
    """How many have the measure's factor: the figure that most decides the size of its effect."""
    factor = scenario.factors[scenario.factor_names.index(item.factor)] if item.factor else None
    if factor is None or scenario.joint_prevalence or not isinstance(factor.prevalence, float | Estimate):
        return ""
    share = numbers.percent(numbers.exact(100 * central(factor.prevalence)))
    if factor.preset and factor.prevalence == catalogue("factors")[factor.preset].values["prevalence"]:
        return _("{share} are exposed (not a national figure)", share=share)
    return _("{share} are exposed", share=share)


def measure(scenario: Scenario, index: int, fields: Fields) -> Component:
    item = scenario.interventions[index]
    name = measure_name(scenario, item)
    drop = button("×", f"drop_measure:{index}", kind="icon", **aria(label=_("Remove this measure: {name}", name=name)))
    sliders = [
        fields.slider(x.label, x.path, x.value, x.span, x.step, x.scale, full_label=f"{name}: {x.label}")
        for x in levers(index, item)
    ]
    limits = _(
        "A measure acts from age {age} at the earliest, and lasts for life. "
        "Its cost is paid once for each person reached.",
        age=scenario.disease.entry_age,
    )
    details = html.Details(
        [
            html.Summary(_("Who, when and cost")),
            html.Div(_details(scenario, index, fields), className="grid"),
            html.P(limits, className="hint"),
        ]
    )
    return html.Section(
        [
            html.Div([html.H3(name), drop], className="caption"),
            *sliders,
            slot(f"exposed {index}", html.P, className="hint"),
            details,
        ],
        className="measure",
    )


def _details(scenario: Scenario, index: int, fields: Fields) -> list[Component]:
    item, path, disease = scenario.interventions[index], f"interventions.{index}", scenario.disease
    youngest, oldest = item.ages or (disease.entry_age, disease.closing_age - 1)
    sex = item.sexes[0] if len(set(item.sexes)) == 1 else "both"
    controls = [
        fields.number(_("Share reached"), f"{path}.coverage", central(item.coverage), "percent"),
        fields.number(_("Years to roll out"), f"{path}.ramp_years", item.ramp_years),
        fields.number(_("From age"), f"{path}.ages.0", youngest),
        fields.number(_("To age"), f"{path}.ages.1", oldest),
        fields.select(_("Sex"), f"reach_sexes:{index}", sex, {key: _(name) for key, name in SEXES.items()}),
        fields.number(_("Last year"), f"{path}.until", item.until, "optional", placeholder=_("No end")),
        fields.number(_("Cost per person"), f"{path}.cost", item.cost),
    ]
    if index:
        controls.append(
            fields.number(_("Years after the first"), f"wait:{index}", item.year - scenario.interventions[0].year)
        )
    return controls
