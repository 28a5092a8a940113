"""One exposure, within the strata of another factor."""

import math
from collections.abc import Iterator, Sequence

from engine.arrays import Floats
from engine.evidence import checks
from engine.evidence.counts import measures, pooling, reading, wording
from engine.evidence.counts.table import DESIGNS, FEW, Design, Table
from engine.evidence.figures import RATIO_LABELS, chance, chi_squared, is_beyond_chance, wald
from engine.evidence.finding import Figure, Figures, Finding, View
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
    """Mantel and Haenszel's ratios, each stratum's own, and tests of whether the strata agree.

    `strata` has the columns stratum, exposed_cases, exposed_non_cases, unexposed_cases and unexposed_non_cases.
    `adjusted_for` names what they differ by. `scores` places them for the trend; they are otherwise evenly spaced.
    """
    design, factor = checks.choice("design", design, DESIGNS), reading.text("adjusted_for", adjusted_for)
    with read_counts(strata, "strata", {"stratum": reading.STRATUM} | reading.CELLS, answers=answers) as rows:
        reading.check_rows("strata", rows, 2)
        names, columns = rows.labels("stratum", may_repeat=False), [rows.counts(key) for key in reading.CELLS]
    tables = list(reading.named_tables("strata", names, columns).values())
    best, merged = measures.measure_of(design), Table.merging(tables)
    pooled = {
        x: pooling.mantel_haenszel(tables, x, f"{x}_ratio", Message("{name}, adjusted", name=RATIO_LABELS[x]))
        for x in dict.fromkeys((best, "odds"))
    }
    own = {x: [measures.ratio(table, x, name) for table, name in zip(tables, names, strict=True)] for x in pooled}
    crude = wording.unadjusted(measures.ratio(merged, best))
    share = merged.exposed_cases / merged.cases * (1 - measures.quotient(1, pooled[best].value))
    fraction = [Figure("attributable_fraction", measures.OF_ALL_CASES, share, kind="share")] * math.isfinite(share)
    agreement = list(_agreement(tables, pooled, reading.scores_of(scores, len(tables))))
    is_infinite = not 0 < pooled["odds"].value < math.inf

    subtitle = Message("{name} in each stratum, and overall", name=RATIO_LABELS[best])
    chart = Figures(wording.adjusting(crude, pooled[best]), subtitle, (*own[best], pooled[best]), "forest")
    estimates = Figures(wording.ESTIMATES, wording.WITH_TESTS, (*pooled.values(), crude, *fraction, *agreement[:1]))
    details = [Figures(wording.TESTS, wording.CHI_SQUARED, (*_association(tables), *agreement))]
    if others := (*_inverse_variance(tables, list(pooled)), *(own["odds"] if best == "risk" else ())):
        details.append(Figures(Message("Other estimates"), wording.WITH_INTERVALS, others))
    overall = () if is_infinite else wording.adjusted(pooled, merged, design, factor or Message("the strata"))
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
        **reading.design_warning(rows, design),
        wording.EMPTY_CELL: is_infinite,
        _DISAGREEING: any(map(is_beyond_chance, agreement[:1])),
        wording.FEW_PEOPLE: min(merged) < FEW and not is_infinite,
    }
    return Finding(
        wording.comparison(pooled["odds"], "odds") if is_infinite else _sentence(pooled[best], best, crude),
        (View(wording.RESULT, (chart, estimates)), View(wording.TESTS, tuple(details))),
        (*overall, *wording.of_groups(own[best], tables, design)),
        (*rows.notes, *wording.applying(notes)),
        wording.applying(warnings),
    )


def _sentence(pooled: Figure, measure: RatioKind, crude: Figure) -> Message:
    return Message(
        "{name}: {after} within strata, against {before} when they are ignored. {chance}",
        name=RATIO_LABELS[measure],
        after=told(pooled),
        before=written(crude.value),
        chance=chance(pooled),
    )


def _association(tables: Sequence[Table]) -> Iterator[Figure]:
    expected, statistic, cochran = pooling.association(tables)
    yield Figure("expected_exposed_cases", Message("Exposed cases expected with no association"), expected)
    yield chi_squared("chi_squared", Message("Test of association (Mantel-Haenszel)"), statistic)
    yield chi_squared("cochran_chi_squared", Message("Test of association (Cochran)"), cochran)


def _agreement(tables: Sequence[Table], pooled: dict[RatioKind, Figure], scores: Floats) -> Iterator[Figure]:
    """First comes the test that best suits the ratio on the chart."""
    freedom, is_full = len(tables) - 1, not any(table.has_empty_cell for table in tables)

    def homogeneity(measure: RatioKind, label: Message) -> Figure:
        statistic = pooling.inverse_variance(tables, measure)[2]
        return chi_squared(f"{measure}_homogeneity_chi_squared", label, statistic, freedom)

    if "risk" in pooled and is_full:
        yield homogeneity("risk", Message("Test that risk ratios differ"))
    if 0 < pooled["odds"].value < math.inf:
        overall, trend = pooling.breslow_day(tables, pooled["odds"].value, scores)
        yield chi_squared(
            "breslow_day_chi_squared", Message("Test that odds ratios differ (Breslow-Day)"), overall, freedom
        )
        if is_full:
            yield homogeneity("odds", Message("Test that odds ratios differ (Woolf)"))
        yield chi_squared("trend_chi_squared", Message("Trend of the odds ratio across strata"), trend)


def _inverse_variance(tables: Sequence[Table], chosen: Sequence[RatioKind]) -> Iterator[Figure]:
    if not any(table.has_empty_cell for table in tables):
        for measure in chosen:
            label = Message("{name}, pooled by inverse variance", name=RATIO_LABELS[measure])
            yield wald(f"inverse_variance_{measure}_ratio", label, *pooling.inverse_variance(tables, measure)[:2])
