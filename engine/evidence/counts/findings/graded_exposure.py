"""An exposure with several levels: dose and response."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.evidence import checks
from engine.evidence.counts.estimates import attributable_fractions
from engine.evidence.counts.estimates.cochran_armitage import least_expected, trend_tests
from engine.evidence.counts.estimates.table import DESIGNS, FEW, Design, TwoByTwo, ratio_kinds
from engine.evidence.counts.estimates.two_by_two import table_ratio
from engine.evidence.counts.findings import inputs, wording
from engine.evidence.figures import RATIO_LABELS, applying, chance, chi_squared, is_beyond_chance, ratio_figure
from engine.evidence.finding import Figure, Figures, Finding, View
from engine.evidence.inference import IntervalEstimate
from engine.evidence.number_formats import told
from engine.messages import Message, quote, refuse
from engine.stats.reference_levels import answered
from engine.tables import Answers
from engine.tables.counts import read_counts
from engine.tables.data import Data

_COLUMNS = {"level": inputs.LEVEL, "cases": inputs.CASES, "non_cases": inputs.NON_CASES}


def graded_exposure(
    levels: Data,
    *,
    design: Design = "cohort",
    scores: Sequence[float] | None = None,
    reference: str = "",
    answers: Answers | None = None,
) -> Finding:
    """Compare each level of an exposure with a reference, and test for a trend (Cochran-Armitage).

    Args:
        levels: A path, DataFrame or dictionary of columns, with 2 to 30 rows: `level`, `cases` and `non_cases`.
        design: "cohort", or "case-control", where the non-cases are the controls.
        scores: A number for each level, such as its dose, for the test of trend. By default they are evenly spaced.
        reference: The level that the others are compared with. By default it is the one whose name says "unexposed",
            or else the first that is an answer.
        answers: Replies to the questions that reading a file raised, by their keys.

    Returns:
        A finding with `risk_ratio` (for a case-control study, `odds_ratio`) and `attributable_fraction`, by level and
        for all but the reference together, then `trend_chi_squared` and `chi_squared`. A row for no answer has its
        own ratio, and counts in nothing else.
    """
    design = checks.choice("design", design, DESIGNS)
    with read_counts(levels, "levels", _COLUMNS, answers=answers) as rows:
        inputs.check_rows("levels", rows, 2)
        names, cases, others = rows.labels("level", may_repeat=False), rows.counts("cases"), rows.counts("non_cases")
        rows.check("level", cases + others == 0, Message("Nobody is at this level. Remove its row."))
    reference = inputs.reference_among(names, reference)
    first = names.index(reference)
    if not (cases[first] and others[first]):
        raise refuse(
            "levels",
            "The reference, {name}, needs cases and non-cases. Merge it with the next level.",
            name=quote(reference),
        )
    kind, unexposed = ratio_kinds(design)[0], (float(cases[first]), float(others[first]))
    every = {
        name: TwoByTwo(a, c, *unexposed) for name, a, c in zip(names, cases.tolist(), others.tolist(), strict=True)
    }
    figures = {name: ratio_figure(kind, table_ratio(table, kind), name) for name, table in every.items()}
    figures[reference] = ratio_figure(kind, IntervalEstimate(1.0), reference)
    exposed = answered([name for name in names if name != reference])
    tables, by_level = [every[name] for name in exposed], [figures[name] for name in exposed]
    is_exposed, is_used = np.isin(names, exposed), np.isin(names, [reference, *exposed])
    merged = TwoByTwo(float(cases[is_exposed].sum()), float(others[is_exposed].sum()), *unexposed)
    overall = Figure(f"{kind}_ratio", Message("All levels but the reference"), *table_ratio(merged, kind), "ratio")
    is_descending = not is_exposed[first:].any()  # the table runs down to its reference
    doses = inputs.scores_of(scores, is_used) * (-1 if is_descending and scores is None else 1)
    cases, others, farthest = cases[is_used], others[is_used], by_level[0 if is_descending else -1]
    is_rising, of_trend, of_any = trend_tests(cases, others, doses)
    trend = chi_squared("trend_chi_squared", Message("Test of trend"), of_trend)
    difference = chi_squared("chi_squared", Message("Test of any difference"), of_any, len(tables))

    title = _direction(is_rising, trend)
    subtitle = Message("{name} against {reference}", name=RATIO_LABELS[kind], reference=reference)
    chart = Figures(title, subtitle, tuple(figures.values()), "forest")
    estimates = (overall, wording.attributable(attributable_fractions.of_table(merged, design)), trend, difference)
    verdict = Message("Chance is unlikely to explain the trend.") if is_beyond_chance(trend) else chance(farthest)
    sides = {"level": " + ".join(exposed), "reference": reference}
    of_all = () if merged.has_empty_cell else wording.offered(overall, kind, merged, design, **sides)
    of_each = wording.offered_by_group(by_level, tables, design, exposed_share=None, reference=reference)
    notes = {
        wording.UNADJUSTED: True,
        wording.design_note(design): True,
        Message("A ratio for merged levels depends on their mix, so it may not hold in another population."): True,
        Message("The test of trend takes the levels as evenly spaced."): scores is None,
        Message("A row for no answer is left out of the merged ratio, the shares and the tests."): not is_used.all(),
        wording.SPARSE: any(table.is_sparse for table in tables),
        wording.CAUSAL: True,
        wording.PROTECTIVE: any(figure.value < 1 for figure in by_level),
    }
    warnings = {
        **inputs.design_warning(rows, design),
        wording.EMPTY_CELL: any(table.has_empty_cell for table in tables),
        Message("Some counts are small, so the chi-squared tests are rough."): least_expected(cases, others) < FEW,
    }
    return Finding(
        Message(
            "{trend}. For {level}, against {reference}, the ratio is {ratio}. {chance}",
            trend=title,
            level=farthest.group,
            reference=reference,
            ratio=told(farthest),
            chance=verdict,
        ),
        (
            View(wording.RESULT, (chart, Figures(wording.ESTIMATES, wording.WITH_TESTS, estimates))),
            View(Message("Cases due to each level"), (_fractions(tables, exposed, merged, design),)),
        ),
        (*of_all, *(replace(ratio, level=ratio.label) for ratio in of_each)),
        (*rows.notes, *applying(notes)),
        applying(warnings),
    )


def _direction(is_rising: bool, trend: Figure) -> Message:
    if not is_beyond_chance(trend):
        return Message("No clear trend across the levels")
    return Message("The risk rises with the level") if is_rising else Message("The risk falls with the level")


def _fractions(tables: Sequence[TwoByTwo], names: Sequence[str], merged: TwoByTwo, design: Design) -> Figures:
    shares = [attributable_fractions.of_level(table, merged.cases, design) for table in tables]
    figures = tuple(wording.attributable(IntervalEstimate(x), name) for x, name in zip(shares, names, strict=True))
    return Figures(wording.due(sum(shares)), Message("Share of all cases due to each level"), figures, "bars")
