"""One exposure, within the strata of another factor."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from engine.arrays import Floats
from engine.evidence import checks
from engine.evidence.counts.estimates import attributable_fractions, mantel_haenszel
from engine.evidence.counts.estimates.table import DESIGNS, FEW, Design, TwoByTwo, ratio_kinds
from engine.evidence.counts.estimates.two_by_two import table_ratio
from engine.evidence.counts.findings import inputs, wording
from engine.evidence.figures import RATIO_LABELS, applying, chance, chi_squared, is_beyond_chance, ratio_figure
from engine.evidence.finding import Figure, Figures, Finding, View
from engine.evidence.inference import IntervalEstimate
from engine.evidence.number_formats import told, written
from engine.evidence.ratio_conversion import RatioKind
from engine.messages import Message
from engine.tables import Answers
from engine.tables.counts import read_counts
from engine.tables.data import Data

_NOT_POOLED = Message("A stratum has an empty cell, so the strata are not pooled by inverse variance.")
_DISAGREEING = Message("The strata disagree, so one ratio may mislead. Prefer each stratum's own.")


def stratified(
    strata: Data,
    *,
    design: Design = "cohort",
    adjusted_for: str = "",
    scores: Sequence[float] | None = None,
    answers: Answers | None = None,
) -> Finding:
    """Pool the 2×2 tables of several strata by the Mantel-Haenszel method, and test whether they agree.

    Args:
        strata: A path, DataFrame or dictionary of columns, with 2 to 30 rows: `stratum`, then the counts
            `exposed_cases`, `exposed_non_cases`, `unexposed_cases` and `unexposed_non_cases`.
        design: "cohort", or "case-control", where the non-cases are the controls.
        adjusted_for: The name of the factor by which the strata differ.
        scores: A number for each stratum, for the test of trend. By default they are evenly spaced.
        answers: Replies to the questions that reading a file raised, by their keys.

    Returns:
        A finding with `odds_ratio` and a cohort's `risk_ratio`, pooled and by stratum, then `crude_ratio`,
        `chi_squared`, `breslow_day_chi_squared` and `trend_chi_squared`.
    """
    design, factor = checks.choice("design", design, DESIGNS), inputs.text("adjusted_for", adjusted_for)
    with read_counts(strata, "strata", {"stratum": inputs.STRATUM} | inputs.CELLS, answers=answers) as rows:
        inputs.check_rows("strata", rows, 2)
        names, columns = rows.labels("stratum", may_repeat=False), [rows.counts(key) for key in inputs.CELLS]
    named = inputs.named_tables("strata", names, columns)
    tables = list(named.values())
    best, merged = ratio_kinds(design)[0], TwoByTwo.merging(tables)
    pooled = {x: wording.adjusted(x, mantel_haenszel.pooled_ratio(tables, x)) for x in ratio_kinds(design)}
    own = {x: [ratio_figure(x, table_ratio(table, x), name) for name, table in named.items()] for x in pooled}
    crude = wording.unadjusted(best, table_ratio(merged, best))
    share = attributable_fractions.of_strata(merged, pooled[best].value)
    fraction = [wording.attributable(IntervalEstimate(share))] * math.isfinite(share)
    agreement = list(_agreement(tables, pooled, inputs.scores_of(scores, np.ones(len(tables), dtype=bool))))
    is_infinite = not 0 < pooled["odds"].value < math.inf

    subtitle = Message("{name} in each stratum, and overall", name=RATIO_LABELS[best])
    chart = Figures(wording.adjusting(crude, pooled[best]), subtitle, (*own[best], pooled[best]), "forest")
    estimates = Figures(wording.ESTIMATES, wording.WITH_TESTS, (*pooled.values(), crude, *fraction, *agreement[:1]))
    details = [Figures(wording.TESTS, wording.CHI_SQUARED, (*_association(tables), *agreement))]
    if others := (*_inverse_variance(tables, list(pooled)), *(own["odds"] if best == "risk" else ())):
        details.append(Figures(Message("Other estimates"), wording.WITH_INTERVALS, others))
    overall = () if is_infinite else wording.offered_pooled(pooled, merged, design, factor or Message("the strata"))
    notes = {
        Message("Tests of agreement are weak: look at the strata's own ratios too."): True,
        Message("The test of trend takes the strata as ordered and evenly spaced."): scores is None and not is_infinite,
        wording.design_note(design): True,
        wording.SPARSE: any(table.is_sparse for table in tables),
        _NOT_POOLED: any(table.has_empty_cell for table in tables),
        wording.CAUSAL: True,
        wording.PROTECTIVE: share < 0,
    }
    warnings = {
        **inputs.design_warning(rows, design),
        wording.EMPTY_CELL: is_infinite,
        _DISAGREEING: any(map(is_beyond_chance, agreement[:1])),
        wording.FEW_PEOPLE: min(merged) < FEW and not is_infinite,
    }
    return Finding(
        wording.comparison(pooled["odds"], "odds") if is_infinite else _sentence(pooled[best], best, crude),
        (View(wording.RESULT, (chart, estimates)), View(wording.TESTS, tuple(details))),
        (*overall, *wording.offered_by_group(own[best], tables, design)),
        (*rows.notes, *applying(notes)),
        applying(warnings),
    )


def _sentence(pooled: Figure, kind: RatioKind, crude: Figure) -> Message:
    return Message(
        "{name}: {after} within strata, against {before} when they are ignored. {chance}",
        name=RATIO_LABELS[kind],
        after=told(pooled),
        before=written(crude.value),
        chance=chance(pooled),
    )


def _association(tables: Sequence[TwoByTwo]) -> Iterator[Figure]:
    expected, statistic, cochran = mantel_haenszel.association(tables)
    yield Figure("expected_exposed_cases", Message("Exposed cases expected with no association"), expected)
    yield chi_squared("chi_squared", Message("Test of association (Mantel-Haenszel)"), statistic)
    yield chi_squared("cochran_chi_squared", Message("Test of association (Cochran)"), cochran)


def _agreement(tables: Sequence[TwoByTwo], pooled: dict[RatioKind, Figure], scores: Floats) -> Iterator[Figure]:
    """The tests of homogeneity and trend. The first is the one that best suits the ratio on the chart."""
    freedom, is_full = len(tables) - 1, not any(table.has_empty_cell for table in tables)

    def homogeneity(kind: RatioKind, label: Message) -> Figure:
        statistic = mantel_haenszel.inverse_variance(tables, kind)[1]
        return chi_squared(f"{kind}_homogeneity_chi_squared", label, statistic, freedom)

    if "risk" in pooled and is_full:
        yield homogeneity("risk", Message("Test that risk ratios differ"))
    if 0 < pooled["odds"].value < math.inf:
        overall, trend = mantel_haenszel.breslow_day(tables, pooled["odds"].value, scores)
        label = Message("Test that odds ratios differ (Breslow-Day)")
        yield chi_squared("breslow_day_chi_squared", label, overall, freedom)
        if is_full:
            yield homogeneity("odds", Message("Test that odds ratios differ (Woolf)"))
        yield chi_squared("trend_chi_squared", Message("Trend of the odds ratio across strata"), trend)


def _inverse_variance(tables: Sequence[TwoByTwo], chosen: Sequence[RatioKind]) -> Iterator[Figure]:
    if not any(table.has_empty_cell for table in tables):
        for kind in chosen:
            label = Message("{name}, pooled by inverse variance", name=RATIO_LABELS[kind])
            pooled, _homogeneity = mantel_haenszel.inverse_variance(tables, kind)
            yield Figure(f"inverse_variance_{kind}_ratio", label, *pooled, "ratio")
