"""Direct and indirect standardisation: rates freed from the age structure of their population."""

from collections.abc import Iterator
from typing import NamedTuple

from engine.arrays import Floats
from engine.evidence import checks
from engine.evidence.figures import chance, usable
from engine.evidence.finding import Figure, Figures, Finding, Ratio, View
from engine.evidence.inference import SIGNIFICANCE
from engine.evidence.number_formats import told, written
from engine.evidence.rates.estimates import exact
from engine.evidence.rates.estimates.standardisation import applied, direct_rate, smr_homogeneity, smr_test
from engine.evidence.rates.findings import inputs
from engine.messages import Message, refuse
from engine.tables import Answers
from engine.tables.counts import read_counts
from engine.tables.data import Data
from engine.tables.labels import AGE_COLUMN

_REQUIRED = {"age": rf"{AGE_COLUMN}|strat(um|e)|groupe?", "person_years": rf"{inputs.PERSON_YEARS_COLUMN}|population"}
_OPTIONAL = {
    "events": inputs.EVENTS_COLUMN,
    "standard": r"standard .*|weights?|poids|population (type|standard|de reference)",
    "reference_rate": r"reference( rates)?|taux de reference",
}
_UNLIKELY_RATIO = 20  # an SMR beyond it, either way, is more often a slip of unit
_FEW_EVENTS = 10
_SMR_NOTES = (
    Message("An SMR depends on its own population's ages, so two SMRs cannot be compared directly."),
    Message("Reference rates are taken as exact. If they include the exposed, the ratio is nearer to 1."),
)


class _Strata(NamedTuple):
    ages: list[str]
    exposure: Floats  # person-years, in the unit of the rates
    events: Floats | None
    weights: Floats | None  # of the standard population; they add up to 1
    reference: Floats | None  # rates
    notes: tuple[Message, ...]


def standardise(
    table: Data, *, total_events: int | None = None, per: inputs.Per = 1000, answers: Answers | None = None
) -> Finding:
    """Standardise a rate for age: directly, indirectly, or both.

    Args:
        table: A path, DataFrame or dictionary of columns: `age`, `person_years` and `events`, with a `standard`
            population (people or weights), a `reference_rate`, or both.
        total_events: The number of events, if those by age are not known. It is enough for the SMR.
        per: The person-years that rates are for: 1, 100, 1000 or 100000. The reference rates are in this unit too.
        answers: Replies to the questions that reading a file raised, by their keys.

    Returns:
        A finding with `crude_rate`. A standard population adds `standardised_rate`, reference rates add `observed`,
        `expected` and their ratio `smr`, and both add `comparative_ratio`.
    """
    scale = inputs.per_of(per)
    strata = _read(table, scale, answers)
    observed, unit = _observed(strata, total_events), inputs.unit(scale)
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
        before, after = written(crude.value), written(direct[0].value)
        title = Message("Standardising takes the rate from {crude} to {rate}", crude=before, rate=after)
        chart = Figures(title, subtitle, levels, "bars")
    else:
        title = Message("Events are {ratio} times those expected", ratio=written(found["smr"].value))
        chart = Figures(title, Message("Events"), (found["observed"], found["expected"]), "bars")
    listed = Figures(Message("The figures"), Message("Rates are {unit}", unit=unit), tuple(found.values()))
    views = (View(Message("Standardised"), (chart, listed)), *_by_age(strata, subtitle))
    notes = (*strata.notes, *(_SMR_NOTES if smr else ()))
    return Finding(sentence, views, ratios, notes, tuple(_warnings(strata, observed, smr)))


def _read(data: Data, scale: int, answers: Answers | None) -> _Strata:
    with read_counts(data, "table", _REQUIRED, _OPTIONAL, answers) as table:
        ages, person_years = table.labels("age", may_repeat=False), table.amounts("person_years", may_be_zero=False)
        table.check("person_years", person_years < 1e-3, Message("Enter years, not thousands of years."))
        events = table.counts("events") if "events" in table else None
        weights, reference = (table.amounts(key) if key in table else None for key in ("standard", "reference_rate"))
        if reference is not None:
            remedy = Message("Enter a rate {unit}, or change the unit.", unit=inputs.unit(scale))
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
    rate, error = direct_rate(strata.events, strata.exposure, strata.weights)
    figures = [
        Figure("standardised_rate", Message("Standardised rate"), *rate),
        Figure("standardised_rate_error", Message("Its standard error"), error),
    ]
    if strata.reference is not None and (reference := applied(strata.reference, strata.weights)):
        figures += [
            Figure("reference_rate", Message("Reference, standardised"), reference),
            Figure("comparative_ratio", Message("Ratio of the two"), *rate.mapped(lambda x: x / reference), "ratio"),
        ]
    return figures


def _indirect(strata: _Strata, observed: int) -> list[Figure]:
    if strata.reference is None:
        return []
    expected = applied(strata.reference, strata.exposure)
    return [
        Figure("observed", Message("Events observed"), observed, kind="count"),
        Figure("expected", Message("Events expected"), expected, kind="count"),
        Figure("smr", Message("Observed over expected (SMR)"), *exact.poisson(observed, expected), kind="ratio"),
        Figure("chi_squared", Message("Chi-squared"), *smr_test(observed, expected)),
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
    if strata.events is None or strata.reference is None or len(strata.ages) < 2:
        return False
    return smr_homogeneity(strata.events, strata.exposure, strata.reference).p_value < SIGNIFICANCE


def _warnings(strata: _Strata, observed: int, smr: Figure | None) -> Iterator[Message]:
    if smr and (smr.lower > _UNLIKELY_RATIO or smr.upper < 1 / _UNLIKELY_RATIO):
        yield Message("The ratio is very far from 1. Check the unit of the reference rates.")
    if _is_uneven(strata):
        yield Message("The ratio to the reference changes with age, so no single figure sums it up. See it by age.")
    if strata.weights is not None and observed < _FEW_EVENTS:
        yield Message("With so few events, a directly standardised rate is unstable. Prefer the SMR.")
