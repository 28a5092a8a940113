"""The finding of selection bias or misclassification: tables before and after the bias."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Literal, NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.evidence.counts.estimates import bias_analysis
from engine.evidence.counts.estimates.table import FEW, Design, TwoByTwo, ratio_kinds
from engine.evidence.counts.findings import wording
from engine.evidence.figures import RATIO_LABELS, applying
from engine.evidence.finding import Figure, Figures, Finding, Ratio, View
from engine.evidence.number_formats import told, written
from engine.evidence.ratio_conversion import RatioKind
from engine.messages import Message, refuse
from engine.tables.limits import MOST_PEOPLE

Direction = Literal["correct", "apply"]
DIRECTIONS: tuple[Direction, ...] = ("correct", "apply")
COUNT_REMEDY = Message("Enter a number of people, from 0 to {most:,}.", most=MOST_PEOPLE)
_LEAST_COUNT = 1e-9
_CELLS = (
    Message("Exposed cases"),
    Message("Exposed non-cases"),
    Message("Unexposed cases"),
    Message("Unexposed non-cases"),
)


class _Side(NamedTuple):
    """The observed tables, or the true ones."""

    prefix: str  # of its keys
    label: Message
    cells: Floats  # as given
    matrix: Floats  # from those to its own
    has_intervals: bool

    @property
    def tables(self) -> list[TwoByTwo]:
        return [TwoByTwo(*row) for row in bias_analysis.transformed(self.cells, self.matrix).reshape(-1, 4).tolist()]

    def ratio(self, kind: RatioKind, weights: Floats, label: Message, group: str = "") -> Figure:
        estimate = bias_analysis.transformed_ratio(self.cells, self.matrix, kind, weights, self.has_intervals)
        return Figure(f"{self.prefix}{kind}_ratio", label, *estimate, "ratio", group)


def is_amount(value: float) -> bool:
    """Whether a cell can hold this number of people, which need not be whole."""
    return value == 0 or _LEAST_COUNT <= value <= MOST_PEOPLE


def finding_of(
    tables: Mapping[str, TwoByTwo], matrix: Floats, design: Design, direction: Direction, bias: Message
) -> Finding:
    """Compare the tables with what the matrix makes of them: the true ones, or those that a study would see."""
    cells, is_correcting = np.ravel(list(tables.values())), direction == "correct"
    same, names = np.eye(len(cells)), list(tables) if len(tables) > 1 else [""]
    observed = _Side("observed_", Message("Observed"), cells, same if is_correcting else matrix, is_correcting)
    label = Message("Corrected") if is_correcting else Message("True")
    true = _Side("", label, cells, matrix if is_correcting else same, is_correcting)
    sides = (observed, true) if is_correcting else (true, observed)
    _check(sides[1].tables)
    kinds = ratio_kinds(design)
    overall = {x: [side.ratio(x, same, _joined(RATIO_LABELS[x], side.label)) for side in sides] for x in kinds}
    is_infinite = not 0 < overall["odds"][1].value < math.inf
    before, after = overall["odds" if is_infinite else kinds[0]]
    title, sentence = _words(before, after, bias, direction)
    subtitle = RATIO_LABELS[kinds[0]] if len(names) == 1 else Message("{name}, adjusted", name=RATIO_LABELS[kinds[0]])
    chart = Figures(title, subtitle, tuple(x for pair in overall.values() for x in pair), "forest")
    offers: tuple[Ratio, ...] = ()
    if is_correcting and not is_infinite:
        study = wording.study(TwoByTwo.merging(observed.tables), design)
        method = Message("{study}, corrected for {bias}", study=study, bias=bias)
        details = {"method": method, "adjusted_for": (Message("the strata"),) * (len(names) > 1)}
        for kind, (_seen, figure) in overall.items():
            offers += wording.offered(figure, kind, TwoByTwo.merging(true.tables), design, **details)
    notes = {
        Message(
            "The intervals take the assumed bias as exact. Try other values, to see how much they matter."
        ): is_correcting,
        Message("The strata are pooled by Mantel and Haenszel's method."): len(names) > 1,
        wording.design_note(design): True,
    }
    warnings = {
        wording.EMPTY_CELL: is_infinite,
        wording.FEW_PEOPLE: is_correcting and not is_infinite and cells.min() < FEW,
    }
    return Finding(
        wording.with_chance(sentence, after),
        _views(chart, sides, names, kinds),
        wording.best_first(offers),
        applying(notes),
        applying(warnings),
    )


def _joined(first: str, second: str) -> Message:
    return Message("{first} · {second}", first=first, second=second)


def _words(before: Figure, after: Figure, bias: Message, direction: Direction) -> tuple[Message, Message]:
    """The chart's title, and the sentence."""
    old, new = written(before.value), written(after.value)
    if direction == "correct":
        return (
            Message("Correcting moves the ratio from {old} to {new}", old=old, new=new),
            Message("Corrected for {bias}, the ratio of {old} becomes {new}.", bias=bias, old=old, new=told(after)),
        )
    return (
        Message("A true ratio of {old} would be seen as {new}", old=old, new=new),
        Message("With this {bias}, a true ratio of {old} would be seen as {new}.", bias=bias, old=old, new=new),
    )


def _views(
    chart: Figures, sides: tuple[_Side, _Side], names: list[str], kinds: Sequence[RatioKind]
) -> tuple[View, ...]:
    counts = Figures(Message("Numbers of people"), Message("Before and after"), tuple(_counts(sides, names)))
    if len(names) == 1:
        return (View(wording.RESULT, (chart, counts)),)
    first, *others = (
        Figures(Message("Each stratum"), RATIO_LABELS[x], tuple(_by_stratum(sides, names, x))) for x in kinds
    )
    return View(wording.RESULT, (chart, first)), View(Message("Details"), (counts, *others))


def _check(tables: list[TwoByTwo]) -> None:
    for table in tables:
        for name, cell in zip(_CELLS, table, strict=True):
            if cell < 0:
                raise refuse(
                    "",
                    "{name}: the corrected count is negative ({count}), so these errors cannot have given this table. "
                    "Raise the sensitivity or the specificity.",
                    name=name,
                    count=written(cell),
                )
        if not min(table.cases, table.non_cases, table.exposed, table.unexposed):
            raise refuse(
                "", "These errors leave a whole row or column empty. Raise the sensitivity or the specificity."
            )


def _counts(sides: tuple[_Side, _Side], names: list[str]) -> Iterator[Figure]:
    """The count of every cell, grouped by its name, such as "Exposed cases", after its stratum if there are several."""
    for side in sides:
        for name, table in zip(names, side.tables, strict=True):
            for cell, count in zip(_CELLS, table, strict=True):
                group = _joined(name, cell) if name else cell
                yield Figure(f"{side.prefix}count", side.label, round(count, 9), kind="count", group=group)


def _by_stratum(sides: tuple[_Side, _Side], names: list[str], kind: RatioKind) -> Iterator[Figure]:
    pickers = np.eye(4 * len(names)).reshape(len(names), 4, -1)
    for side in sides:
        for name, picker in zip(names, pickers, strict=True):
            yield side.ratio(kind, picker, side.label, name)
        yield side.ratio(kind, pickers.sum(axis=0), side.label, Message("Strata merged"))
