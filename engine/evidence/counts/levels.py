"""An exposure with several levels."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.arrays import Floats
from engine.evidence import checks
from engine.evidence.counts import measures, reading, wording
from engine.evidence.counts.table import DESIGNS, FEW, Design, Table
from engine.evidence.figures import RATIO_LABELS, chance, chi_squared, is_beyond_chance
from engine.evidence.finding import Figure, Figures, Finding, View
from engine.evidence.number_formats import told
from engine.messages import Message, refuse
from engine.tables import Answers
from engine.tables.counts import read_counts
from engine.tables.data import Data

_COLUMNS = {"level": reading.LEVEL, "cases": reading.CASES, "non_cases": reading.NON_CASES}
_ANY = Message("Any level above the first")


def graded_exposure(
    levels: Data, *, design: Design = "cohort", scores: Sequence[float] | None = None, answers: Answers | None = None
) -> Finding:
    """Each level's ratio against the first, Armitage's test of trend, and the share of cases due to each level.

    `levels` has the columns level, cases and non_cases. `scores` places the levels for the trend; they are otherwise
    evenly spaced.
    """
    design = checks.choice("design", design, DESIGNS)
    with read_counts(levels, "levels", _COLUMNS, answers=answers) as rows:
        reading.check_rows("levels", rows, 2)
        names, cases, others = rows.labels("level", may_repeat=False), rows.counts("cases"), rows.counts("non_cases")
        rows.check("level", cases + others == 0, Message("Nobody is at this level. Remove its row."))
    if not (cases[0] and others[0]):
        raise refuse(
            "levels", "The first level is the reference, and needs cases and non-cases. Merge it with the next."
        )
    measure = measures.measure_of(design)
    first = float(cases[0]), float(others[0])
    tables = [Table(a, c, *first) for a, c in zip(cases[1:].tolist(), others[1:].tolist(), strict=True)]
    merged = Table(float(cases[1:].sum()), float(others[1:].sum()), *first)
    by_level = [measures.ratio(table, measure, name) for table, name in zip(tables, names[1:], strict=True)]
    reference = Figure(f"{measure}_ratio", RATIO_LABELS[measure], 1.0, kind="ratio", group=names[0])
    overall = replace(measures.ratio(merged, measure), label=_ANY)
    slope, trend, difference = _tests(cases, others, reading.scores_of(scores, len(names)))

    title, subtitle = _direction(slope, trend), Message("{name} against the first level", name=RATIO_LABELS[measure])
    chart = Figures(title, subtitle, (reference, *by_level), "forest")
    estimates = (overall, measures.population_fraction(merged, design), trend, difference)
    verdict = Message("Chance is unlikely to explain the trend.") if is_beyond_chance(trend) else chance(by_level[-1])
    of_all = () if merged.has_empty_cell else wording.offered(overall, measure, merged, design)
    notes = {
        wording.UNADJUSTED: True,
        wording.design_note(design): True,
        Message("A ratio for merged levels depends on their mix, so it may not hold in another population."): True,
        Message("The test of trend takes the levels as evenly spaced."): scores is None,
        wording.SPARSE: any(table.is_sparse for table in tables),
        wording.CAUSAL: True,
        wording.PROTECTIVE: any(figure.value < 1 for figure in by_level),
    }
    least_expected = (cases + others).min() * min(merged.cases, merged.non_cases) / merged.people
    warnings = {
        **reading.design_warning(rows, design),
        wording.EMPTY_CELL: any(table.has_empty_cell for table in tables),
        Message("Some counts are small, so the chi-squared tests are rough."): least_expected < FEW,
    }
    return Finding(
        Message(
            "{trend}. At the last level the ratio is {ratio}. {chance}",
            trend=title,
            ratio=told(by_level[-1]),
            chance=verdict,
        ),
        (
            View(wording.RESULT, (chart, Figures(wording.ESTIMATES, wording.WITH_TESTS, estimates))),
            View(Message("Cases due to each level"), (_fractions(tables, names[1:], merged, design),)),
        ),
        (*of_all, *wording.of_groups(by_level, tables, design, exposed_share=None)),
        (*rows.notes, *wording.applying(notes)),
        wording.applying(warnings),
    )


def _tests(cases: Floats, others: Floats, scores: Floats) -> tuple[float, Figure, Figure]:
    """The sign of the trend, its test, and the test of any difference."""
    people = cases + others
    ill, well = cases.sum() / people.sum(), others.sum() / people.sum()
    excess, centred = cases * well - others * ill, scores - np.average(scores, weights=people)
    slope = float(centred @ excess)
    trend = slope**2 / (ill * well * (people @ centred**2))
    overall = (excess**2 / people).sum() / (ill * well)
    return (
        slope,
        chi_squared("trend_chi_squared", Message("Test of trend"), trend),
        chi_squared("chi_squared", Message("Test of any difference"), overall, len(cases) - 1),
    )


def _direction(slope: float, trend: Figure) -> Message:
    if not is_beyond_chance(trend):
        return Message("No clear trend across the levels")
    return Message("The risk rises with the level") if slope > 0 else Message("The risk falls with the level")


def _fractions(tables: Sequence[Table], names: Sequence[str], merged: Table, design: Design) -> Figures:
    """A level's cases, less those that it would have at the first level's risk (or odds), among all cases."""
    if design == "cohort":
        expected = [x.exposed * x.unexposed_cases / x.unexposed for x in tables]
    else:
        expected = [x.exposed_non_cases * x.unexposed_cases / x.unexposed_non_cases for x in tables]
    shares = [(table.exposed_cases - x) / merged.cases for table, x in zip(tables, expected, strict=True)]
    figures = tuple(
        Figure("attributable_fraction", measures.OF_ALL_CASES, share, kind="share", group=name)
        for share, name in zip(shares, names, strict=True)
    )
    return Figures(wording.due(sum(shares)), Message("Share of all cases due to each level"), figures, "bars")
