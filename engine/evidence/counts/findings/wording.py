"""What several tools on tables of counts say, and how they offer a ratio to a scenario."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from engine.evidence.counts.estimates import attributable_fractions
from engine.evidence.counts.estimates.table import Design, TwoByTwo, ratio_kinds
from engine.evidence.figures import RATIO_LABELS, chance, usable
from engine.evidence.finding import Figure, Ratio
from engine.evidence.inference import IntervalEstimate
from engine.evidence.number_formats import told, written
from engine.evidence.ratio_conversion import RatioKind
from engine.messages import Message

RESULT, TESTS, ESTIMATES = Message("Result"), Message("Tests"), Message("Estimates")
WITH_INTERVALS = Message("With 95% intervals")
WITH_TESTS = Message("With 95% intervals; a test gives its chi-squared")
CHI_SQUARED = Message("Chi-squared, with its p-value")
EMPTY_CELL = Message(
    "A count is zero, so a ratio is zero or infinite and no scenario can use it. Gather more data, or merge groups."
)
FEW_PEOPLE = Message("Some counts are small, so the intervals and tests are rough.")
SPARSE = Message("Where a count is small, an odds ratio has an exact interval and a risk ratio has a score interval.")
CAUSAL = Message(
    "A share due to the exposure presumes that it is a cause. It is not the long-run fall in prevalence, and the "
    "shares of different exposures do not add up."
)
PROTECTIVE = Message("A negative share means that there would be that many more cases without the exposure.")
ODDS_ONLY = Message(
    "A case-control study gives no risks. Its odds ratio is near the risk ratio only if the disease is rare, and is "
    "the hazard ratio if controls were drawn as new cases arose."
)
OF_ALL_CASES = Message("All cases: share due to exposure")
MATCHED_FOR = (Message("the matching factors"),)
TYPED = Message("a ratio that was typed in")
UNADJUSTED = Message("Nothing is adjusted for: another factor, such as age, could explain the difference.")
EQUAL_FOLLOW_UP = Message("Everyone is taken to have been followed for the same time.")


def comparison(figure: Figure, kind: RatioKind) -> Message:
    ratio = told(figure)
    if figure.value in (0, math.inf):
        return Message("A count is zero, so the ratio is {ratio}.", ratio=ratio)
    if kind == "odds":
        return Message("The odds of disease in the exposed are {ratio} times those of the unexposed.", ratio=ratio)
    return Message("The risk of the exposed is {ratio} times that of the unexposed.", ratio=ratio)


def ratio_sentence(figure: Figure, kind: RatioKind) -> Message:
    return with_chance(comparison(figure, kind), figure)


def with_chance(sentence: Message, figure: Figure) -> Message:
    """Follow a sentence with whether chance could explain the ratio, if that has an interval."""
    if math.isnan(figure.lower):
        return sentence
    return Message("{first} {second}", first=sentence, second=chance(figure))


def attributable(estimate: IntervalEstimate, group: str = "") -> Figure:
    return Figure("attributable_fraction", OF_ALL_CASES, *estimate, "share", group)


def attributable_among_exposed(ratio: IntervalEstimate) -> Figure:
    share = ratio.mapped(attributable_fractions.of_exposed_cases)
    return Figure("exposed_attributable_fraction", Message("Exposed cases: share due to exposure"), *share, "share")


def adjusted(kind: RatioKind, estimate: IntervalEstimate) -> Figure:
    return Figure(f"{kind}_ratio", Message("{name}, adjusted", name=RATIO_LABELS[kind]), *estimate, "ratio")


def unadjusted(kind: RatioKind, estimate: IntervalEstimate) -> Figure:
    return Figure("crude_ratio", Message("{name}, not adjusted", name=RATIO_LABELS[kind]), *estimate, "ratio")


def adjusting(before: Figure, after: Figure) -> Message:
    return Message(
        "Adjusting moves the ratio from {before} to {after}", before=written(before.value), after=written(after.value)
    )


def design_note(design: Design) -> Message:
    return EQUAL_FOLLOW_UP if design == "cohort" else ODDS_ONLY


def study(table: TwoByTwo, design: Design) -> Message:
    cases, others, people = (written(round(x), "count") for x in (table.cases, table.non_cases, table.people))
    if design == "cohort":
        return Message("a cohort of {people} people with {cases} cases", people=people, cases=cases)
    return Message("a study of {cases} cases and {controls} controls", cases=cases, controls=others)


def offered(figure: Figure, kind: RatioKind, table: TwoByTwo, design: Design, **details: Any) -> tuple[Ratio, ...]:
    """Offer a ratio to a scenario, with what its table tells of the population. Details are `Ratio`'s fields."""
    known: dict[str, Any] = {
        "method": study(table, design),
        "baseline_risk": table.baseline_risk if design == "cohort" else None,
        "exposed_share": table.exposed_share(design),
    }
    return usable(figure, kind, **known | details)


def offered_pooled(
    pooled: Mapping[RatioKind, Figure], merged: TwoByTwo, design: Design, factor: str, **details: Any
) -> tuple[Ratio, ...]:
    """Offer Mantel-Haenszel ratios, with what the merged strata tell of the population."""
    method = Message("Mantel-Haenszel, in {study}", study=study(merged, design))
    details |= {"method": method, "adjusted_for": (factor,)}
    return best_first(sum((offered(figure, x, merged, design, **details) for x, figure in pooled.items()), ()))


def offered_by_group(
    figures: Sequence[Figure], tables: Sequence[TwoByTwo], design: Design, **details: Any
) -> Iterator[Ratio]:
    """Offer the ratio of each stratum, or level, that has no empty cell."""
    for figure, table in zip(figures, tables, strict=True):
        if not table.has_empty_cell:
            yield from offered(figure, ratio_kinds(design)[0], table, design, label=figure.group, **details)


def best_first(ratios: tuple[Ratio, ...]) -> tuple[Ratio, ...]:
    """Put last a risk ratio whose interval takes the risk of the exposed past 100%: it has no hazard ratio."""
    return tuple(sorted(ratios, key=lambda x: x.measure == "risk" and x.upper * (x.baseline_risk or 0) >= 1))


def due(share: float) -> Message:
    """The title of a chart of the attributable fraction."""
    if share < 0:
        return Message("Without the exposure there would be {share} more cases", share=written(-share, "share"))
    return Message("{share} of cases are due to the exposure", share=written(share, "share"))
