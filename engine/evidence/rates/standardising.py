"""Rates freed from the age structure of their population."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from engine.arrays import Floats
from engine.evidence import checks
from engine.evidence.figures import chance, chi_squared, usable
from engine.evidence.finding import Figure, Figures, Finding, Ratio, View
from engine.evidence.inference import SIGNIFICANCE
from engine.evidence.number_formats import told, written
from engine.evidence.rates import exact
from engine.messages import Message, refuse
from engine.tables import Answers
from engine.tables.counts import read_counts
from engine.tables.data import Data
from engine.tables.labels import AGE_COLUMN

_REQUIRED = {"age": rf"{AGE_COLUMN}|strat(um|e)|groupe?", "person_years": rf"{exact.PERSON_YEARS_COLUMN}|population"}
_OPTIONAL = {
    "events": exact.EVENTS_COLUMN,
    "standard": r"standard .*|weights?|poids|population (type|standard|de reference)",
    "reference_rate": r"reference( rates)?|taux de reference",
}
_UNLIKELY_RATIO = 20  # an SMR beyond it, either way, is more often a slip of unit
_FEW_EVENTS = 10


class _Strata(NamedTuple):
    ages: list[str]
    exposure: Floats  # person-years, in the unit of the rates
    events: Floats | None
    weights: Floats | None  # of the standard population; they add up to 1
    reference: Floats | None  # rates
    notes: tuple[Message, ...]


def standardise(
    table: Data, *, total_events: int | None = None, per: exact.Per = 1000, answers: Answers | None = None
) -> Finding:
    """A `standardised_rate` (direct), the `smr` as observed over expected events (indirect), or both.

    The columns are `age`, `person_years` and `events`, with a `standard` population, a `reference_rate`, or both.
    All rates are for `per` person-years. The SMR needs only `total_events`, where those by age are not known.
    """
    scale = exact.per_of(per)
    strata = _read(table, scale, answers)
    observed, unit = _observed(strata, total_events), exact.unit(scale)
    crude = Figure("crude_rate", Message("Crude rate"), *exact.poisson(observed, strata.exposure.sum()))
    direct, indirect = _direct(strata), _indirect(strata, observed)
    found = {figure.key: figure for figure in (crude, *direct, *indirect)}

    levels = tuple(found[key] for key in ("crude_rate", "standardised_rate", "reference_rate") if key in found)
    subtitle = Message("Events {unit}", unit=unit)
    ratios: tuple[Ratio, ...] = ()
    if smr := found.get("smr"):
        sentence = Message(
            "There were {observed} events where reference rates would give {expected}: a ratio of {ratio}. {chance}",
            observed=written(observed, "count"),
            expected=written(found["expected"].value),
            ratio=told(smr),
            chance=chance(smr),
        )
        method = Message("indirect standardisation, from {count} events", count=written(observed, "count"))
        ratios = usable(smr, "hazard", method, adjusted_for=(Message("age"),))
    else:
        sentence = Message(
            "With the ages of the standard population, the rate would be {rate} {unit}, against a crude {crude}.",
            rate=told(direct[0]),
            unit=unit,
            crude=written(crude.value),
        )
    if direct:
        title = Message(
            "Standardising takes the rate from {crude} to {rate}",
            crude=written(crude.value),
            rate=written(direct[0].value),
        )
        chart = Figures(title, subtitle, levels, "bars")
    else:
        title = Message("Events are {ratio} times those expected", ratio=written(found["smr"].value))
        chart = Figures(title, Message("Events"), (found["observed"], found["expected"]), "bars")
    listed = Figures(Message("The figures"), Message("Rates are {unit}", unit=unit), tuple(found.values()))
    views = (View(Message("Standardised"), (chart, listed)), *_by_age(strata, subtitle))
    notes = [*strata.notes]
    if smr:
        notes.append(Message("An SMR depends on its own population's ages, so two SMRs cannot be compared directly."))
        notes.append(
            Message("Reference rates are taken as exact. If they include the exposed, the ratio is nearer to 1.")
        )
    return Finding(sentence, views, ratios, tuple(notes), tuple(_warnings(strata, observed, smr)))


def _read(data: Data, scale: int, answers: Answers | None) -> _Strata:
    with read_counts(data, "table", _REQUIRED, _OPTIONAL, answers) as table:
        ages, person_years = table.labels("age", may_repeat=False), table.amounts("person_years", may_be_zero=False)
        table.check("person_years", person_years < 1e-3, Message("Enter years, not thousands of years."))
        events = table.counts("events") if "events" in table else None
        weights, reference = (table.amounts(key) if key in table else None for key in ("standard", "reference_rate"))
        if reference is not None:
            remedy = Message("Enter a rate {unit}, or change the unit.", unit=exact.unit(scale))
            table.check("reference_rate", (reference > 10 * scale) | ((reference > 0) & (reference < 1e-12)), remedy)
    if weights is None and reference is None:
        raise refuse("table", "Fill in the standard population, the reference rates, or both.")
    if any(column is not None and column.sum() < 1e-15 for column in (weights, reference)):
        raise refuse("table", "The standard population or the reference rates are all zero. Correct that column.")
    if weights is not None and events is None:
        raise refuse("table", "A standard population needs the events of each age. Fill them in, or empty its column.")
    shares = None if weights is None else weights / weights.sum()
    return _Strata(ages, person_years / scale, events, shares, reference, table.notes)


def _observed(strata: _Strata, total: int | None) -> int:
    if strata.events is None:
        if total is None:
            raise refuse("total_events", "Give the events of each age in the table, or else their total here.")
        return checks.count("total_events", total)
    observed = int(strata.events.sum())
    if total is not None and checks.count("total_events", total) != observed:
        raise refuse(
            "total_events", "The table's events add up to {count}. Correct it, or leave this blank.", count=observed
        )
    return observed


def _direct(strata: _Strata) -> list[Figure]:
    if strata.weights is None or strata.events is None:
        return []
    each = strata.weights / strata.exposure  # what one event adds
    rate, variance = float(each @ strata.events), float(each**2 @ strata.events)
    estimate = rate, _gamma(rate, variance, 0.025), _gamma(rate + each.max(), variance + each.max() ** 2, 0.975)
    figures = [
        Figure("standardised_rate", Message("Standardised rate"), *estimate),
        Figure("standardised_rate_error", Message("Its standard error"), math.sqrt(variance)),
    ]
    if strata.reference is not None and (reference := float(strata.weights @ strata.reference)):
        value, lower, upper = (x / reference for x in estimate)
        figures += [
            Figure("reference_rate", Message("Reference, standardised"), reference),
            Figure("comparative_ratio", Message("Ratio of the two"), value, lower, upper, kind="ratio"),
        ]
    return figures


def _gamma(mean: float, variance: float, level: float) -> float:
    """A quantile, for the interval of Fay and Feuer (1997)."""
    from scipy.special import gammaincinv

    return float(variance / mean * gammaincinv(mean**2 / variance, level)) if variance else 0.0


def _indirect(strata: _Strata, observed: int) -> list[Figure]:
    if strata.reference is None:
        return []
    expected = float(strata.exposure @ strata.reference)
    return [
        Figure("observed", Message("Events observed"), observed, kind="count"),
        Figure("expected", Message("Events expected"), expected, kind="count"),
        Figure("smr", Message("Observed over expected (SMR)"), *exact.poisson(observed, expected), kind="ratio"),
        chi_squared("chi_squared", Message("Chi-squared"), (observed - expected) ** 2 / expected),
    ]


def _by_age(strata: _Strata, subtitle: Message) -> tuple[View, ...]:
    if strata.events is None:
        return ()
    rows = list(zip(strata.ages, strata.events, strata.exposure, strict=True))
    rates = (Figure("rate", age, *exact.poisson(count, years), group=age) for age, count, years in rows)
    parts = [Figures(Message("The rate at each age"), subtitle, tuple(rates), "bars")]
    if strata.reference is not None:
        ratios = (
            Figure("ratio", age, *exact.poisson(count, years * rate), kind="ratio", group=age)
            for (age, count, years), rate in zip(rows, strata.reference, strict=True)
            if rate
        )
        title = (
            Message("The ratio changes with age") if _is_uneven(strata) else Message("One ratio could hold at all ages")
        )
        parts.append(Figures(title, Message("Observed over expected (SMR)"), tuple(ratios), "forest"))
    return (View(Message("By age"), tuple(parts)),)


def _is_uneven(strata: _Strata) -> bool:
    """By the likelihood ratio, which an age with one event and next to none expected does not sway."""
    from scipy.special import kl_div

    if strata.events is None or strata.reference is None or len(strata.ages) < 2:
        return False
    expected = strata.exposure * strata.reference
    deviance = 2 * kl_div(strata.events, expected * strata.events.sum() / expected.sum()).sum()
    return chi_squared("", "", deviance, len(strata.ages) - 1).p_value < SIGNIFICANCE


def _warnings(strata: _Strata, observed: int, smr: Figure | None) -> Iterator[Message]:
    if smr and (smr.lower > _UNLIKELY_RATIO or smr.upper < 1 / _UNLIKELY_RATIO):
        yield Message("The ratio is very far from 1. Check the unit of the reference rates.")
    if _is_uneven(strata):
        yield Message("The ratio to the reference changes with age, so no single figure sums it up. See it by age.")
    if strata.weights is not None and observed < _FEW_EVENTS:
        yield Message("With so few events, a directly standardised rate is unstable. Prefer the SMR.")
