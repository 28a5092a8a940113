"""From the chosen view to its charts, and the line that says how to read them."""

import math
from typing import NamedTuple

from app.charts import decomposition, sensitivity
from app.charts.chart import Chart
from app.charts.indicator import indicator_charts
from app.charts.target import target_chart
from app.state.model import State
from app.text import number_formats
from app.text.focus import Focus
from app.text.locales import _
from app.text.wording import money
from engine.analysis.sensitivity import MORTALITY_SPREAD, SPREAD, TREND_SPREAD
from engine.analysis.target import LONGEST_DELAY, required_strength


class Content(NamedTuple):
    charts: list[Chart]
    hint: str  # under the charts; with none, in their place
    needed_strength: float | None = None


def content_of(state: State, focus: Focus) -> Content:
    show, scenario = state.view.show, state.scenario
    if (show == "people_reached" or state.goal) and not focus.has_policy:
        return Content([], _("Choose a policy, or add a measure, to see this."))
    if state.goal:
        answer = required_strength(scenario, state.goal, state.target, focus.sex, focus.year, focus.age)
        if answer.strength:  # up to a figure that can be written, and that still reaches the target
            answer = answer._replace(strength=math.ceil(answer.strength * 1000 - 1e-3) / 1000)
        hint = _("Strength is the share of a factor or a risk that each measure takes away, from those it reaches.")
        if any(item.delay_onset_years for item in scenario.interventions):
            hint += " " + _("For a delay, 100% is {years} years.", years=LONGEST_DELAY)
        return Content([target_chart(focus, state.goal, state.target, answer)], hint, answer.strength)
    if state.shows_costs(show) and not state.is_about_costs:
        return Content([], _("No cost of care is known for this disease. Enter one under “Assumptions and sources”."))
    match show:
        case "programme_cost" if not focus.has_programme_cost:
            return Content([], _("No measure has a cost yet. Enter one under “Who, when and cost”."))
        case "growth":
            hint = _("The share ill at each age moves with the trend, and with how long the ill live.")
            return Content(decomposition.growth_charts(focus), hint)
        case "effect":
            hint = _(
                "A policy that also prevents deaths leaves more people alive at the ages when the disease strikes."
            )
            return Content(decomposition.effect_charts(focus), hint)
        case "attributable" if not scenario.factors:
            return Content([], _("Add a measure against a risk factor to see this."))
        case "attributable":
            hint = _("A factor brings the disease on, but also kills some people before they can develop it.")
            return Content(decomposition.attribution_charts(focus), hint)
        case "sensitivity":
            return Content(sensitivity.tornado_charts(focus), _tornado_hint())
        case "variants":
            hint = _(
                "Blue is the model in use. The others take assumed shapes, scaled to the same cases in {first}. "
                "† contradicts national death rates at some ages.",
                first=scenario.years[0],
            )
            return Content(sensitivity.variant_charts(focus), hint)
        case "ill_mortality":
            return Content(
                sensitivity.mortality_charts(focus), _("Without policy. The model is chosen under Assumptions.")
            )
    return Content(indicator_charts(focus, show), _indicator_hint(state, focus))


def _tornado_hint() -> str:
    def percent(share: float) -> str:
        return number_formats.percent(number_formats.exact(100 * share))

    return _(
        "Each assumption moves alone, across its 95% interval. Those marked * have no interval: they move by "
        "{spread}, or for trends by {trend} (onset) and {deaths} (deaths) a year.",
        spread=percent(SPREAD),
        trend=percent(TREND_SPREAD),
        deaths=percent(MORTALITY_SPREAD),
    )


def _indicator_hint(state: State, focus: Focus) -> str:
    economics = state.scenario.economics
    if state.is_about_costs and economics:
        hint = _(
            "Care costs {cost} a year for each person ill ({origin}). Other costs of longer lives are not counted.",
            cost=money(economics.care_cost, state.scenario),
            origin=_(state.cost_preset.label) if state.cost_preset else _("your own figure"),
        )
        return hint
    if focus.is_at_age(state.view.show):
        return _("These follow people through the rest of their lives, so they gain from a policy that starts later.")
    return ""
