"""The headline, written from the result."""

from app.text import number_formats, wording
from app.text.focus import Focus
from app.text.locales import _
from app.text.units import relative
from engine import Scenario
from engine.scenario.values import central

_NOTICEABLE_YEARS = 0.005  # just under two days
_SOME_YEARS = 1e-6  # more than rounding
_NOTICEABLE_SHARE = 0.0005


def health_headline(focus: Focus) -> str:
    if not focus.has_policy:
        return _outlook(focus)
    years, cases = focus.value("disease_free_years", "difference"), focus.value("cases", "difference")
    reference = focus.value("cases", "reference")
    words = {
        "policy": _policy(focus.projection.scenario),
        "disease": wording.disease_name(focus.projection.scenario),
        "people": wording.people(focus.sex),
        "years": number_formats.years(focus.unit("disease_free_years")(abs(years))),
        "change": relative(cases, reference),
        "age": focus.age,
        "year": focus.year,
    }
    same_cases = abs(cases) <= _NOTICEABLE_SHARE * reference
    if years >= _NOTICEABLE_YEARS:
        first = _("{policy} adds {years} without {disease} for {people} turning {age} in {year}.", **words)
    elif years <= -_NOTICEABLE_YEARS:
        first = _("{policy} takes away {years} without {disease} for {people} turning {age} in {year}.", **words)
    elif same_cases:
        return _("{policy} changes almost nothing in {year}.", **words) + "\n" + _outlook(focus)
    elif years > _SOME_YEARS:
        first = _("{policy} adds less than two days without {disease} at {age}.", **words)
    else:
        first = _("{policy} adds no years without {disease} at {age}.", **words)

    if same_cases:
        second = _("The number living with {disease} in {year} hardly changes.", **words)
    elif cases < 0 and _longer_lives_offset(focus):
        second = _("Yet only {change} fewer live with {disease} in {year}, because {people} also live longer.", **words)
    elif cases < 0:
        second = _("In {year}, {change} fewer live with {disease} than without the policy.", **words)
    elif years <= -_NOTICEABLE_YEARS or focus.value("population", "difference") <= 0:
        second = _("In {year}, {change} more live with {disease} than without the policy.", **words)
    elif years < _NOTICEABLE_YEARS:
        second = _("In {year}, {change} more live with {disease}, because {people} live longer.", **words)
    else:
        second = _("Yet {change} more live with {disease} in {year}, because {people} also live longer.", **words)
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
        "country": focus.country,
        "number": number_formats.large(end),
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
            "{country}: {number} {people} are projected to live with {disease} in {year}, "
            "{change} more than in {first}.",
            **words,
        )
    return _(
        "{country}: {number} {people} are projected to live with {disease} in {year}, {change} fewer than in {first}.",
        **words,
    )


def _policy(scenario: Scenario) -> str:
    """The subject of the headline. Only a plain intervention is named, since a name must not overstate it."""
    item, start = scenario.interventions[0], min(item.year for item in scenario.interventions)
    limited = item.ages or item.until or len(set(item.sexes)) == 1 or central(item.coverage) < 1 or item.ramp_years
    if len(scenario.interventions) > 1 or limited or not item.factor or item.changes_rates:
        return _("This policy, from {start},", start=start)
    factor = scenario.factors[scenario.factor_names.index(item.factor)]
    name = wording.factor_phrase(factor)
    share = central(item.remove)
    if share == 0.5:
        return _("Halving {factor} from {start}", factor=name, start=start)
    if share == 1:
        return _("Ending {factor} from {start}", factor=name, start=start)
    percent = number_formats.exact_percent(share)
    return _("Cutting {factor} by {share} from {start}", factor=name, share=percent, start=start)


def cost_headline(focus: Focus) -> str:
    money, scenario = focus.unit("care_cost"), focus.projection.scenario
    care = focus.series("care_cost", "reference").value
    words = {"disease": wording.disease_name(scenario), "first": scenario.years[0], "year": focus.year}
    words |= {"end": money(care[focus.column]), "start": money(care[0])}
    outlook = _("Without a policy, {disease} care costs {end} in {year}, against {start} in {first}.", **words)
    if not focus.column:
        outlook = _("Without a policy, {disease} care costs {end} in {year}.", **words)
    if not focus.has_policy:
        return outlook
    if began := focus.uncounted_start:
        withheld = _(
            "This policy began in {began}, but costs count from {first}: for its net cost, set First year to {began}.",
            began=began,
            **words,
        )
        return f"{outlook}\n{withheld}"
    cost, qalys = (focus.value(name, "difference") for name in ("cumulative_total_cost", "cumulative_qalys"))
    words |= {"cost": money(abs(cost)), "qalys": number_formats.large(abs(qalys))}
    if not number_formats.is_nonzero(f"{words['cost']} {words['qalys']}"):
        return outlook + "\n" + _("By {year} this policy changes neither costs nor health.", **words)
    words["health"] = (
        _("gain {qalys} years in full health", **words)
        if qalys >= 0
        else _("lose {qalys} years in full health", **words)
    )
    words["scope"] = _("net") if focus.has_programme_cost else _("in care, before its own cost")
    if cost >= 0:
        return outlook + "\n" + _("By {year} this policy may cost {cost} {scope}, and {health}.", **words)
    return outlook + "\n" + _("By {year} this policy may save {cost} {scope}, and {health}.", **words)
