"""What several tools on tables of counts say, and how they offer a ratio to a scenario."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from engine.evidence.counts.measures import measure_of
from engine.evidence.counts.table import Design, Table
from engine.evidence.figures import chance, usable
from engine.evidence.finding import Figure, Ratio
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
TYPED = Message("a ratio that was typed in")
UNADJUSTED = Message("Nothing is adjusted for: another factor, such as age, could explain the difference.")
EQUAL_FOLLOW_UP = Message("Everyone is taken to have been followed for the same time.")


def comparison(figure: Figure, measure: RatioKind) -> Message:
    if figure.value in (0, math.inf):
        return Message("A count is zero, so the ratio is {ratio}.", ratio=told(figure))
    if measure == "odds":
        return Message(
            "The odds of disease in the exposed are {ratio} times those of the unexposed.", ratio=told(figure)
        )
    return Message("The risk of the exposed is {ratio} times that of the unexposed.", ratio=told(figure))


def reading(figure: Figure, measure: RatioKind) -> Message:
    return with_chance(comparison(figure, measure), figure)


def with_chance(sentence: Message, figure: Figure) -> Message:
    """Nothing is said of chance for a ratio with no interval."""
    if math.isnan(figure.lower):
        return sentence
    return Message("{first} {second}", first=sentence, second=chance(figure))


def applying(texts: Mapping[Message, bool]) -> tuple[Message, ...]:
    return tuple(text for text, applies in texts.items() if applies)


def unadjusted(figure: Figure) -> Figure:
    return replace(figure, key="crude_ratio", label=Message("{name}, not adjusted", name=figure.label))


def adjusting(before: Figure, after: Figure) -> Message:
    return Message(
        "Adjusting moves the ratio from {before} to {after}", before=written(before.value), after=written(after.value)
    )


def design_note(design: Design) -> Message:
    return EQUAL_FOLLOW_UP if design == "cohort" else ODDS_ONLY


def study(table: Table, design: Design) -> Message:
    cases = written(round(table.cases), "count")
    if design == "cohort":
        return Message(
            "a cohort of {people} people with {cases} cases", people=written(round(table.people), "count"), cases=cases
        )
    return Message(
        "a study of {cases} cases and {controls} controls",
        cases=cases,
        controls=written(round(table.non_cases), "count"),
    )


def offered(figure: Figure, measure: RatioKind, table: Table, design: Design, **details: Any) -> tuple[Ratio, ...]:
    """With what `table` tells of the population. Controls stand for it, and say nothing of its risk."""
    if design == "cohort":
        details.setdefault("baseline_risk", table.unexposed_cases / table.unexposed)
        details.setdefault("exposed_share", table.exposed / table.people)
    else:
        details.setdefault("exposed_share", table.exposed_non_cases / table.non_cases)
    return usable(figure, measure, details.pop("method", study(table, design)), **details)


def adjusted(
    pooled: Mapping[RatioKind, Figure], merged: Table, design: Design, factor: str, **details: Any
) -> tuple[Ratio, ...]:
    """Mantel and Haenszel's ratios, with what the merged strata tell of the population."""
    details |= {
        "method": Message("Mantel-Haenszel, in {study}", study=study(merged, design)),
        "adjusted_for": (factor,),
    }
    return best_first(sum((offered(figure, x, merged, design, **details) for x, figure in pooled.items()), ()))


def of_groups(figures: Sequence[Figure], tables: Sequence[Table], design: Design, **details: Any) -> Iterator[Ratio]:
    """The ratio of each stratum, or level, that has no empty cell."""
    for figure, table in zip(figures, tables, strict=True):
        if not table.has_empty_cell:
            yield from offered(figure, measure_of(design), table, design, label=figure.group, **details)


def best_first(ratios: tuple[Ratio, ...]) -> tuple[Ratio, ...]:
    """A risk ratio whose interval takes the risk of the exposed past 100% has no hazard ratio, so it goes last."""
    return tuple(sorted(ratios, key=lambda x: x.measure == "risk" and x.upper * (x.baseline_risk or 0) >= 1))


def due(share: float) -> Message:
    """A title, from the attributable fraction."""
    if share < 0:
        return Message("Without the exposure there would be {share} more cases", share=written(-share, "share"))
    return Message("{share} of cases are due to the exposure", share=written(share, "share"))
