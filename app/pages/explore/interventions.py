"""One intervention of the policy: its sliders, and the details behind them."""

from dash import html
from dash.development.base_component import Component

from app.pages.components.fields import Fields, aria, button, slot, small_print
from app.text.interventions import intervention_name, sliders_of
from app.text.locales import _, translated
from app.text.wording import SEXES
from engine import Scenario


def intervention_controls(scenario: Scenario, index: int, fields: Fields) -> Component:
    item = scenario.interventions[index]
    name = intervention_name(scenario, item)
    drop = button("×", f"drop_measure:{index}", kind="icon", **aria(label=_("Remove this measure: {name}", name=name)))
    sliders = [
        fields.slider(x.label, x.path, x.value, x.span, x.step, x.scale, full_label=f"{name}: {x.label}")
        for x in sliders_of(index, item)
    ]
    limits = _(
        "A measure acts from age {age} at the earliest, and lasts for life. "
        "Its cost is paid once for each person reached.",
        age=scenario.disease.entry_age,
    )
    grid = html.Div(_details(scenario, index, fields), className="grid")
    details = html.Details([html.Summary(_("Who, when and cost")), grid, small_print(limits)])
    caption = html.Div([html.H3(name), drop], className="caption")
    exposed = slot(f"exposed {index}", html.P, className="hint")
    return html.Section([caption, *sliders, exposed, details], className="measure")


def _details(scenario: Scenario, index: int, fields: Fields) -> list[Component]:
    item, path = scenario.interventions[index], f"interventions.{index}"
    sex = item.sexes[0] if len(set(item.sexes)) == 1 else "both"
    controls = [
        fields.number(_("Share reached"), f"{path}.coverage", "percent"),
        fields.number(_("Years to roll out"), f"{path}.ramp_years"),
        fields.number(_("From age"), f"{path}.ages.0"),
        fields.number(_("To age"), f"{path}.ages.1"),
        fields.select(_("Sex"), f"reach_sexes:{index}", sex, translated(SEXES)),
        fields.number(_("Last year"), f"{path}.until", "optional", placeholder=_("No end")),
        fields.number(_("Cost per person"), f"{path}.cost", rightSection=slot("currency")),
    ]
    if index:
        controls.append(fields.number(_("Years after the first"), f"wait:{index}"))
    return controls
