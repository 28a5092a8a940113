"""One rate, or two and their ratio."""

import math
from typing import NamedTuple

from engine.evidence import checks
from engine.evidence.figures import applying, chance, ratio_figure, usable
from engine.evidence.finding import Figure, Figures, Finding, Ratio, View
from engine.evidence.number_formats import told, written
from engine.evidence.rates.estimates import exact
from engine.evidence.rates.findings import inputs
from engine.messages import Message, refuse

_HIGHEST_RATE = 1000  # per person-year
_RATE = Message("Rate")
_NO_EVENT = Message("One group has no event, so the ratio has only one limit and cannot go into a scenario.")


class _Group(NamedTuple):
    prefix: str  # of its keywords and figures
    name: Message
    events: int
    person_years: float

    @classmethod
    def of(cls, prefix: str, name: Message, events: int | None, person_years: float | None) -> "_Group":
        if events is None or person_years is None:
            missing = "events" if events is None else "person_years"
            raise refuse(prefix + missing, "A rate needs both events and person-years. Enter a number.")
        count, field = checks.count(f"{prefix}events", events), f"{prefix}person_years"
        years = checks.positive(field, person_years)
        if max(count, 1) > _HIGHEST_RATE * years:
            raise refuse(field, "These are too few for the events. Enter years, not thousands of years.")
        return cls(prefix, name, count, years)

    def prevalence(self, duration: float) -> Figure:
        label = Message("Steady prevalence if unexposed") if self.prefix else Message("Steady prevalence if exposed")
        if self.name == _RATE:
            label = Message("Steady prevalence")
        estimate = exact.stationary_prevalence(self.events, self.person_years, duration)
        return Figure(f"{self.prefix}stationary_prevalence", label, *estimate, "share")


def event_rates(
    *,
    events: int,
    person_years: float,
    unexposed_events: int | None = None,
    unexposed_person_years: float | None = None,
    duration: float | None = None,
    ill: int | None = None,
    healthy: int | None = None,
    per: inputs.Per = 1000,
) -> Finding:
    """Estimate a rate, or two rates and their ratio, with exact intervals.

    Args:
        events: The number of events, among the exposed if there are two groups.
        person_years: The person-years in which they arose.
        unexposed_events: The number of events in an unexposed group.
        unexposed_person_years: That group's person-years.
        duration: The disease's mean duration, in years, which adds the `stationary_prevalence`.
        ill: The number of ill people in a survey, which adds its `prevalence`.
        healthy: The number of healthy people in that survey.
        per: The person-years that rates are for: 1, 100, 1000 or 100000.

    Returns:
        A finding with `rate` and, for two groups, `unexposed_rate`, `hazard_ratio` and `rate_difference`.
    """
    scale, is_pair = inputs.per_of(per), unexposed_events is not None or unexposed_person_years is not None
    groups = [_Group.of("", Message("Exposed") if is_pair else _RATE, events, person_years)]
    if is_pair:
        groups.append(_Group.of("unexposed_", Message("Unexposed"), unexposed_events, unexposed_person_years))
    rates, unit = [exact.poisson(group.events, group.person_years / scale) for group in groups], inputs.unit(scale)
    found = tuple(Figure(f"{group.prefix}rate", group.name, *rate) for group, rate in zip(groups, rates, strict=True))
    figures, notes = list(found), [Message("Intervals are exact for independent events at a constant rate.")]
    title = Message("The rate is {rate} {unit}", rate=written(found[0].value), unit=unit)
    sentence = Message("The rate is {rate} {unit}.", rate=told(found[0]), unit=unit)
    ratios: tuple[Ratio, ...] = ()
    if is_pair:
        ratio = _ratio(*groups)
        figures += [ratio, Figure("rate_difference", Message("Difference"), *rates[0].minus(rates[1]))]
        sentence, title = _sentence(ratio), _title(ratio)
        count = written(sum(group.events for group in groups), "count")
        ratios = usable(ratio, "hazard", Message("a ratio of two crude rates, from {count} events", count=count))
        notes.append(Message("The ratio is crude. If the groups differ in age, standardise it."))
    if duration is not None:
        figures += [group.prevalence(checks.positive("duration", duration, most=120)) for group in groups]
        notes.append(
            Message("The steady prevalence is reached if the population, the rate and the duration never change.")
        )
    if ill is not None or healthy is not None:
        figures.append(_surveyed(ill, healthy))
    subtitle = Message("Events {unit}", unit=unit)
    parts = Figures(title, subtitle, found, "bars"), Figures(Message("The figures"), subtitle, tuple(figures))
    warnings = applying({_NO_EVENT: is_pair and not ratios})
    return Finding(sentence, (View(Message("Rates"), parts),), ratios, tuple(notes), warnings)


def _ratio(exposed: _Group, unexposed: _Group) -> Figure:
    if not exposed.events + unexposed.events:
        raise refuse("events", "Neither group has an event, so they cannot be compared. Follow them for longer.")
    times = exposed.person_years / unexposed.person_years
    return ratio_figure("hazard", exact.rate_ratio(exposed.events, unexposed.events, times))


def _surveyed(ill: int | None, healthy: int | None) -> Figure:
    if ill is None or healthy is None:
        missing = "ill" if ill is None else "healthy"
        raise refuse(missing, "A prevalence needs both the ill and the healthy. Enter a number.")
    cases = checks.count("ill", ill)
    people = cases + checks.count("healthy", healthy, least=0 if cases else 1)
    return Figure("prevalence", Message("Prevalence in the survey"), *exact.binomial(cases, people), "share")


def _sentence(ratio: Figure) -> Message:
    if math.isinf(ratio.value):
        return Message(
            "Only the exposed had events: their rate is at least {lower} times that of the unexposed. {chance}",
            lower=written(ratio.lower),
            chance=chance(ratio),
        )
    return Message(
        "The rate of the exposed is {ratio} times that of the unexposed. {chance}",
        ratio=told(ratio),
        chance=chance(ratio),
    )


def _title(ratio: Figure) -> Message:
    if math.isclose(ratio.value, 1):
        return Message("The two rates are the same")
    if ratio.value > 1:
        return Message("The exposed have the higher rate")
    return Message("The exposed have the lower rate")
