"""An exposure with several levels: dose and response."""

from collections.abc import Sequence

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
from engine.messages import Message, refuse
from engine.tables import Answers
from engine.tables.counts import read_counts
from engine.tables.data import Data

_COLUMNS = {"level": inputs.LEVEL, "cases": inputs.CASES, "non_cases": inputs.NON_CASES}


def graded_exposure(
    levels: Data, *, design: Design = "cohort", scores: Sequence[float] | None = None, answers: Answers | None = None
) -> Finding:
    """Compare each level of an exposure with the first, and test for a trend (Cochran-Armitage).

    Args:
        levels: A path, DataFrame or dictionary of columns, with 2 to 30 rows: `level`, `cases` and `non_cases`.
        design: "cohort", or "case-control", where the non-cases are the controls.
        scores: A number for each level, such as its dose, for the test of trend. By default they are evenly spaced.
        answers: Replies to the questions that reading a file raised, by their keys.

    Returns:
        A finding with `risk_ratio` (for a case-control study, `odds_ratio`) and `attributable_fraction`, by level and
        for those above the first together, then `trend_chi_squared` and `chi_squared`.
    """
    design = checks.choice("design", design, DESIGNS)
    with read_counts(levels, "levels", _COLUMNS, answers=answers) as rows:
        inputs.check_rows("levels", rows, 2)
        names, cases, others = rows.labels("level", may_repeat=False), rows.counts("cases"), rows.counts("non_cases")
        rows.check("level", cases + others == 0, Message("Nobody is at this level. Remove its row."))
    if not (cases[0] and others[0]):
        raise refuse(
            "levels", "The first level is the reference, and needs cases and non-cases. Merge it with the next."
        )
    kind = ratio_kinds(design)[0]
    first = float(cases[0]), float(others[0])
    tables = [TwoByTwo(a, c, *first) for a, c in zip(cases[1:].tolist(), others[1:].tolist(), strict=True)]
    merged = TwoByTwo(float(cases[1:].sum()), float(others[1:].sum()), *first)
    by_level = [ratio_figure(kind, table_ratio(x, kind), name) for x, name in zip(tables, names[1:], strict=True)]
    reference = ratio_figure(kind, IntervalEstimate(1.0), names[0])
    overall = Figure(f"{kind}_ratio", Message("Any level above the first"), *table_ratio(merged, kind), "ratio")
    is_rising, of_trend, of_any = trend_tests(cases, others, inputs.scores_of(scores, len(names)))
    trend = chi_squared("trend_chi_squared", Message("Test of trend"), of_trend)
    difference = chi_squared("chi_squared", Message("Test of any difference"), of_any, len(tables))

    title, subtitle = _direction(is_rising, trend), Message("{name} against the first level", name=RATIO_LABELS[kind])
    chart = Figures(title, subtitle, (reference, *by_level), "forest")
    estimates = (overall, wording.attributable(attributable_fractions.of_table(merged, design)), trend, difference)
    last = told(by_level[-1])
    verdict = Message("Chance is unlikely to explain the trend.") if is_beyond_chance(trend) else chance(by_level[-1])
    of_all = () if merged.has_empty_cell else wording.offered(overall, kind, merged, design)
    notes = {
        wording.UNADJUSTED: True,
        wording.design_note(design): True,
        Message("A ratio for merged levels depends on their mix, so it may not hold in another population."): True,
        Message("The test of trend takes the levels as evenly spaced."): scores is None,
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
        Message("{trend}. At the last level the ratio is {ratio}. {chance}", trend=title, ratio=last, chance=verdict),
        (
            View(wording.RESULT, (chart, Figures(wording.ESTIMATES, wording.WITH_TESTS, estimates))),
            View(Message("Cases due to each level"), (_fractions(tables, names[1:], merged, design),)),
        ),
        (*of_all, *wording.offered_by_group(by_level, tables, design, exposed_share=None)),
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
