"""Two exposures, alone and together."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.evidence import checks
from engine.evidence.counts import measures, pooling, wording
from engine.evidence.counts.table import DESIGNS, FEW, Design, Table
from engine.evidence.figures import RATIO_LABELS, is_beyond_chance, wald
from engine.evidence.finding import Figure, Figures, Finding, Ratio, View
from engine.evidence.inference import normal_p_value
from engine.evidence.number_formats import written
from engine.evidence.ratio_conversion import RatioKind
from engine.messages import Message, refuse
from engine.stats.normal import Z_95

_FIRST, _SECOND = Message("First factor"), Message("Second factor")
_ADDING, _MULTIPLYING = Message("Both, if the effects added"), Message("Both, if the effects multiplied")


class _Group(NamedTuple):
    cases: float
    non_cases: float

    def against(self, other: "_Group") -> Table:
        return Table(*self, *other)


def interaction(
    *,
    neither_cases: int,
    neither_non_cases: int,
    first_cases: int,
    first_non_cases: int,
    second_cases: int,
    second_non_cases: int,
    both_cases: int,
    both_non_cases: int,
    design: Design = "cohort",
) -> Finding:
    """Whether two exposures together do more than add up, or more than multiply.

    `first` and `second` count those with that exposure alone. The ratios are risk ratios in a cohort, and odds ratios
    in a "case-control" design.
    """
    neither = _group("neither", neither_cases, neither_non_cases)
    first, second = _group("first", first_cases, first_non_cases), _group("second", second_cases, second_non_cases)
    both, design = _group("both", both_cases, both_non_cases), checks.choice("design", design, DESIGNS)
    measure = measures.measure_of(design)
    ratios = [
        replace(measures.ratio(group.against(neither), measure), key=f"{name}_ratio", label=label)
        for name, label, group in (
            ("first", Message("First factor alone"), first),
            ("second", Message("Second factor alone"), second),
            ("both", Message("Both factors"), both),
        )
    ]
    added, multiplied = _expected("", *ratios[:2])
    excess, multiple = _departures([neither, first, second, both], [x.value for x in ratios], measure)
    title = _verdict(excess, multiple)
    subtitle = Message("{name} against those with neither factor", name=RATIO_LABELS[measure])
    strata = {
        _FIRST: [first.against(neither), both.against(second)],
        _SECOND: [second.against(neither), both.against(first)],
    }
    by_factor, offers = _each_factor(strata, design)
    warnings = {
        Message(
            "The effects do not multiply, as a scenario takes them to. Each factor's ratio depends on the other."
        ): is_beyond_chance(multiple),
        wording.FEW_PEOPLE: min(*neither, *first, *second, *both) < FEW,
        Message("Both factors protect so strongly that their effects cannot add."): added.value <= 0,
    }
    drawn = (*ratios, *[added] * (added.value > 0), multiplied)
    departures = Figures(Message("Interaction"), wording.WITH_INTERVALS, (excess, multiple))
    return Finding(
        Message(
            "{verdict}: together they give {both}, against {added} if added and {multiplied} if multiplied.",
            verdict=title,
            both=written(ratios[2].value),
            added=written(added.value),
            multiplied=written(multiplied.value),
        ),
        (
            View(wording.RESULT, (Figures(title, subtitle, drawn, "forest"), departures)),
            by_factor,
        ),
        (*offers, *wording.offered(ratios[2], measure, both.against(neither), design, exposed_share=None)),
        (
            Message("Tests of interaction are weak: they need far more people than a test of one factor."),
            wording.design_note(design),
        ),
        wording.applying(warnings),
    )


def _group(name: str, cases: int, non_cases: int) -> _Group:
    cells = {f"{name}_cases": cases, f"{name}_non_cases": non_cases}
    for field, cell in cells.items():
        if not checks.count(field, cell):
            raise refuse(field, "This count is zero, and an interaction needs people in every cell. Gather more data.")
    return _Group(float(cases), float(non_cases))


def _expected(prefix: str, first: Figure, second: Figure) -> tuple[Figure, Figure]:
    return (
        Figure(f"{prefix}additive_ratio", _ADDING, first.value + second.value - 1, kind="ratio"),
        Figure(f"{prefix}multiplicative_ratio", _MULTIPLYING, first.value * second.value, kind="ratio"),
    )


def _departures(groups: list[_Group], ratios: list[float], measure: RatioKind) -> tuple[Figure, Figure]:
    """From adding, with the delta method's interval (Hosmer and Lemeshow, 1992), and from multiplying."""
    cases, others = np.transpose(groups)
    variances = 1 / cases + 1 / others if measure == "odds" else others / (cases * (cases + others))
    first, second, both = ratios
    excess = both - first - second + 1
    error = math.sqrt(np.square([excess - 1, first, second, both]) @ variances)
    limits = excess - Z_95 * error, excess + Z_95 * error
    multiple = math.log(both / (first * second)), math.sqrt(variances.sum())
    return (
        Figure(
            "relative_excess_risk",
            Message("Excess over adding (RERI; 0 is none)"),
            excess,
            *limits,
            normal_p_value(excess / error),
        ),
        wald("ratio_of_ratios", Message("Ratio to multiplying (1 is none)"), *multiple),
    )


def _each_factor(strata: dict[Message, list[Table]], design: Design) -> tuple[View, list[Ratio]]:
    """Each factor has a table without the other, then one with it."""
    labels = {"ratio_without_other": Message("Without the other"), "ratio_with_other": Message("With the other")}
    measure, within, adjusted = measures.measure_of(design), [], []
    offers: list[Ratio] = []
    for name, tables in strata.items():
        for table, (key, label) in zip(tables, labels.items(), strict=True):
            within.append(replace(measures.ratio(table, measure, name), key=key, label=label))
        adjusted.append(pooling.mantel_haenszel(tables, measure, "adjusted_ratio", Message("Adjusted for it"), name))
        merged = Table.merging(tables)
        offers += wording.adjusted({measure: adjusted[-1]}, merged, design, Message("the other factor"), label=name)
    parts = (
        Figures(Message("Each factor, with and without the other"), RATIO_LABELS[measure], (*within, *adjusted)),
        Figures(Message("From the adjusted ratios"), RATIO_LABELS[measure], _expected("adjusted_", *adjusted)),
    )
    return View(Message("Each factor"), parts), offers


def _verdict(excess: Figure, multiple: Figure) -> Message:
    match is_beyond_chance(excess), is_beyond_chance(multiple):
        case False, False:
            return Message("The effects could add or multiply")
        case True, False:
            return Message("The effects could multiply, but do not just add")
        case False, True:
            return Message("The effects could add, but do not multiply")
    return Message("The effects neither add nor multiply")
