"""One rate, or two and their ratio."""

import math
from typing import NamedTuple

from engine.evidence import checks
from engine.evidence.figures import RATIO_LABELS, chance, usable
from engine.evidence.finding import Figure, Figures, Finding, Ratio, View
from engine.evidence.number_formats import told, written
from engine.evidence.rates import exact
from engine.messages import Message, refuse

_HIGHEST_RATE = 1000  # per person-year
_RATE = Message("Rate")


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
        group = cls(
            prefix,
            name,
            checks.count(f"{prefix}events", events),
            checks.positive(f"{prefix}person_years", person_years),
        )
        if max(group.events, 1) > _HIGHEST_RATE * group.person_years:
            raise refuse(
                f"{prefix}person_years", "These are too few for the events. Enter years, not thousands of years."
            )
        return group

    def rate(self, per: int) -> Figure:
        return Figure(f"{self.prefix}rate", self.name, *exact.poisson(self.events, self.person_years / per))

    def prevalence(self, duration: float) -> Figure:
        odds = exact.poisson(self.events, self.person_years / duration)
        label = Message("Steady prevalence")
        if self.name != _RATE:
            label = (
                Message("Steady prevalence if unexposed") if self.prefix else Message("Steady prevalence if exposed")
            )
        value, lower, upper = (x / (1 + x) for x in odds)
        return Figure(f"{self.prefix}stationary_prevalence", label, value, lower, upper, kind="share")


def event_rates(
    *,
    events: int,
    person_years: float,
    unexposed_events: int | None = None,
    unexposed_person_years: float | None = None,
    duration: float | None = None,
    ill: int | None = None,
    healthy: int | None = None,
    per: exact.Per = 1000,
) -> Finding:
    """A `rate` for `per` person-years, with its exact interval. With an unexposed group, their `hazard_ratio` too.

    The disease's mean `duration`, in years, adds the `stationary_prevalence`. A survey's counts of the `ill` and the
    `healthy` add the `prevalence` to check it against.
    """
    scale, is_pair = exact.per_of(per), unexposed_events is not None or unexposed_person_years is not None
    groups = [_Group.of("", Message("Exposed") if is_pair else _RATE, events, person_years)]
    if is_pair:
        groups.append(_Group.of("unexposed_", Message("Unexposed"), unexposed_events, unexposed_person_years))
    found = tuple(group.rate(scale) for group in groups)
    figures, notes = list(found), [Message("Intervals are exact for independent events at a constant rate.")]
    title = Message("The rate is {rate} {unit}", rate=written(found[0].value), unit=exact.unit(scale))
    sentence = Message("The rate is {rate} {unit}.", rate=told(found[0]), unit=exact.unit(scale))
    ratios: tuple[Ratio, ...] = ()
    warnings: tuple[Message, ...] = ()
    if is_pair:
        ratio = _ratio(*groups)
        figures += [ratio, _difference(*found)]
        sentence, title = _reading(ratio), _title(ratio)
        method = Message(
            "a ratio of two crude rates, from {count} events", count=written(sum(x.events for x in groups), "count")
        )
        ratios = usable(ratio, "hazard", method)
        notes.append(Message("The ratio is crude. If the groups differ in age, standardise it."))
        if not ratios:
            warnings = (
                Message("One group has no event, so the ratio has only one limit and cannot go into a scenario."),
            )
    if duration is not None:
        figures += [group.prevalence(checks.positive("duration", duration, most=120)) for group in groups]
        notes.append(
            Message("The steady prevalence is reached if the population, the rate and the duration never change.")
        )
    if ill is not None or healthy is not None:
        figures.append(_surveyed(ill, healthy))
    subtitle = Message("Events {unit}", unit=exact.unit(scale))
    parts = Figures(title, subtitle, found, "bars"), Figures(Message("The figures"), subtitle, tuple(figures))
    return Finding(sentence, (View(Message("Rates"), parts),), ratios, tuple(notes), warnings)


def _ratio(exposed: _Group, unexposed: _Group) -> Figure:
    """Given their total, the events are shared between the groups as a binomial count."""
    from scipy.special import betainc

    first, second = exposed.events, unexposed.events
    if not first + second:
        raise refuse("events", "Neither group has an event, so they cannot be compared. Follow them for longer.")
    times = exposed.person_years / unexposed.person_years
    value, lower, upper = (x / (1 - x) / times if x < 1 else math.inf for x in exact.binomial(first, first + second))
    tails = [
        betainc(count, other + 1, share / (1 + times)) if count else 1
        for count, other, share in ((first, second, times), (second, first, 1))
    ]
    return Figure("hazard_ratio", RATIO_LABELS["hazard"], value, lower, upper, float(min(1, 2 * min(tails))), "ratio")


def _difference(first: Figure, second: Figure) -> Figure:
    """The interval combines the two exact ones (Zou and Donner, 2008)."""
    value = first.value - second.value
    below = math.hypot(first.value - first.lower, second.upper - second.value)
    above = math.hypot(first.upper - first.value, second.value - second.lower)
    return Figure("rate_difference", Message("Difference"), value, value - below, value + above)


def _surveyed(ill: int | None, healthy: int | None) -> Figure:
    if ill is None or healthy is None:
        raise refuse(
            "ill" if ill is None else "healthy", "A prevalence needs both the ill and the healthy. Enter a number."
        )
    cases = checks.count("ill", ill)
    people = cases + checks.count("healthy", healthy, least=0 if cases else 1)
    return Figure("prevalence", Message("Prevalence in the survey"), *exact.binomial(cases, people), kind="share")


def _reading(ratio: Figure) -> Message:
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
    return (
        Message("The exposed have the higher rate") if ratio.value > 1 else Message("The exposed have the lower rate")
    )
