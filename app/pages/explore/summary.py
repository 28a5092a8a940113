"""The headline and the four key figures, written from the result."""

from typing import Literal, NamedTuple

from app.figures import wording
from app.figures.indicator import Focus
from app.figures.units import relative
from app.locales import _, country_name, numbers
from engine import Scenario
from engine.scenario.values import central

Tone = Literal["better", "worse", "neutral"]
_NOTICEABLE_YEARS = 0.005
_NOTICEABLE_SHARE = 0.0005


class KeyFigure(NamedTuple):
    label: str
    value: str
    change: str = ""
    tone: Tone = "neutral"
    detail: str = ""


def headline(focus: Focus) -> str:
    if not focus.has_policy:
        return _outlook(focus)
    years, cases = focus.value("disease_free_years", "difference"), focus.value("cases", "difference")
    reference = focus.value("cases", "reference")
    words = {
        "policy": _policy(focus.projection.scenario),
        "disease": wording.disease_name(focus.projection.scenario),
        "people": wording.people(focus.sex),
        "years": focus.unit("disease_free_years")(abs(years)),
        "change": relative(cases, reference),
        "age": focus.age,
        "year": focus.year,
    }
    same_cases = abs(cases) <= _NOTICEABLE_SHARE * reference
    if years >= _NOTICEABLE_YEARS:
        first = _("{policy} gives {people} aged {age} another {years} years without {disease}.", **words)
    elif years <= -_NOTICEABLE_YEARS:
        first = _("{policy} costs {people} aged {age} {years} years without {disease}.", **words)
    elif same_cases:
        return _("{policy} changes almost nothing in {year}.", **words) + "\n" + _outlook(focus)
    else:
        first = _("{policy} adds no years without {disease} at {age}.", **words)

    if same_cases:
        second = _("The number living with it in {year} hardly changes.", **words)
    elif cases < 0 and _longer_lives_offset(focus):
        second = _("Yet only {change} fewer live with it in {year}, because {people} also live longer.", **words)
    elif cases < 0:
        second = _("In {year}, {change} fewer live with it than without the policy.", **words)
    elif years <= -_NOTICEABLE_YEARS or focus.value("population", "difference") <= 0:
        second = _("In {year}, {change} more live with it than without the policy.", **words)
    else:
        second = _("Yet {change} more live with it in {year}, because {people} also live longer.", **words)
    return f"{first}\n{second}"


def _longer_lives_offset(focus: Focus) -> bool:
    """Whether the ill are a much smaller share of people, while their number falls by little."""
    change = {
        name: focus.value(name, "difference") / focus.value(name, "reference") for name in ("cases", "prevalence")
    }
    return change["cases"] > max(-0.05, 2 / 3 * change["prevalence"])


def _outlook(focus: Focus) -> str:
    scenario = focus.projection.scenario
    cases = focus.series("cases", "reference").value
    start, end = cases[0], cases[focus.column]
    words = {
        "country": country_name(scenario.population.country or ""),
        "number": numbers.large(end),
        "people": wording.people(focus.sex),
        "disease": wording.disease_name(scenario),
        "year": focus.year,
        "first": scenario.years[0],
        "change": relative(end - start, start),
    }
    if abs(end - start) <= _NOTICEABLE_SHARE * start or not start:
        return _("{country}: {number} {people} are projected to live with {disease} in {year}.", **words)
    if end > start:
        return _(
            "{country}: {number} {people} are projected to live with {disease} in {year}, {change} more than in {first}.",
            **words,
        )
    return _(
        "{country}: {number} {people} are projected to live with {disease} in {year}, {change} fewer than in {first}.",
        **words,
    )


def _policy(scenario: Scenario) -> str:
    """The subject of the headline. Only a plain measure is named, since a name must not overstate it."""
    item, start = scenario.interventions[0], min(item.year for item in scenario.interventions)
    limited = item.ages or item.until or len(set(item.sexes)) == 1 or central(item.coverage) < 1 or item.ramp_years
    if len(scenario.interventions) > 1 or limited or not item.factor or item.changes_rates:
        return _("This policy, from {start},", start=start)
    factor = scenario.factors[scenario.factor_names.index(item.factor)]
    name = _("the risk factor") if factor.name == "risk factor" else wording.in_sentence(wording.factor_name(factor))
    share = central(item.remove)
    if share == 0.5:
        return _("Halving {factor} from {start}", factor=name, start=start)
    if share == 1:
        return _("Ending {factor} from {start}", factor=name, start=start)
    percent = numbers.percent(numbers.exact(100 * share))
    return _("Cutting {factor} by {share} from {start}", factor=name, share=percent, start=start)


def key_figures(focus: Focus) -> list[KeyFigure]:
    words = {"disease": wording.disease_name(focus.projection.scenario), "age": focus.age, "year": focus.year}
    return [
        key_figure(focus, "cases", _("Living with {disease}, {year}", **words)),
        key_figure(focus, "disease_free_years", _("Disease-free years at {age}, {year}", **words), more_is_better=True),
        key_figure(focus, "life_expectancy", _("Life expectancy at {age}, {year}", **words), more_is_better=True),
        key_figure(focus, "lifetime_risk", _("Lifetime risk at {age}, {year}", **words)),
    ]


def key_figure(focus: Focus, indicator: str, label: str, *, more_is_better: bool = False) -> KeyFigure:
    """Colour is only for what is beyond doubt: more cases from longer lives is neither good nor bad."""
    unit = focus.unit(indicator)
    value = unit(focus.value(indicator, focus.outcome_arm))
    if not focus.has_policy:
        start = unit(focus.series(indicator, "reference").value[0])
        return KeyFigure(label, value, detail=_("{value} in {year}", value=start, year=focus.projection.years[0]))
    change, reference = focus.value(indicator, "difference"), focus.value(indicator, "reference")
    detail = _("{value} without policy", value=unit(reference))
    size = relative(change, reference) if unit.kind in ("count", "money") else unit.change()(abs(change)).lstrip("+")
    if not any(digit in size for digit in "123456789"):
        return KeyFigure(label, value, _("no change"), detail=detail)
    tone: Tone = "neutral" if not more_is_better else "better" if change > 0 else "worse"
    return KeyFigure(label, value, f"{'▲' if change > 0 else '▼'} {size}", tone, detail)
