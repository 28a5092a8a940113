"""One exposure against one disease."""

import math
from collections.abc import Iterator

from engine.evidence import checks
from engine.evidence.counts import measures, wording
from engine.evidence.counts.sparse import exact_p_values
from engine.evidence.counts.table import DESIGNS, Design, Table
from engine.evidence.figures import chi_squared
from engine.evidence.finding import Figure, Figures, Finding, View
from engine.evidence.number_formats import written
from engine.evidence.ratio_conversion import RatioKind
from engine.messages import Message
from engine.stats.normal import Z_95


def two_by_two(
    *,
    exposed_cases: int,
    exposed_non_cases: int,
    unexposed_cases: int,
    unexposed_non_cases: int,
    design: Design = "cohort",
) -> Finding:
    """The odds ratio and attributable fractions of a 2×2 table, and for a cohort its risks and risk ratio.

    In a "case-control" design the non-cases are the controls. A table with a small count gets exact methods.
    """
    table = Table.of(exposed_cases, exposed_non_cases, unexposed_cases, unexposed_non_cases)
    design = checks.choice("design", design, DESIGNS)
    best = measures.measure_of(design)
    ratios = {measure: measures.ratio(table, measure) for measure in dict.fromkeys((best, "odds"))}
    leading: RatioKind = "odds" if table.is_sparse else best  # only the odds ratio has an exact interval
    chart = _risks(table) if design == "cohort" else _exposures(table)
    estimates = (
        *ratios.values(),
        *([measures.risk_difference(*chart.figures)] if design == "cohort" else []),
        measures.exposed_fraction(ratios[best]),
        measures.population_fraction(table, design),
    )
    offers = (wording.offered(ratios[x], x, table, design) for x in dict.fromkeys((leading, *ratios)))
    notes = {
        wording.UNADJUSTED: True,
        wording.design_note(design): True,
        wording.SPARSE: table.is_sparse,
        wording.CAUSAL: True,
        wording.PROTECTIVE: ratios[best].value < 1,
    }
    return Finding(
        wording.reading(ratios[leading], leading),
        (
            View(wording.RESULT, (chart, Figures(wording.ESTIMATES, wording.WITH_INTERVALS, estimates))),
            View(wording.TESTS, (Figures(wording.TESTS, wording.CHI_SQUARED, tuple(_tests(table, ratios[best]))),)),
        ),
        () if table.has_empty_cell else wording.best_first(sum(offers, ())),
        wording.applying(notes),
        (wording.EMPTY_CELL,) if table.has_empty_cell else (),
    )


def _risks(table: Table) -> Figures:
    exposed = measures.proportion("exposed_risk", Message("Exposed"), table.exposed_cases, table.exposed)
    unexposed = measures.proportion("unexposed_risk", Message("Unexposed"), table.unexposed_cases, table.unexposed)
    title = Message(
        "{first} of the exposed fell ill, against {second} of the unexposed",
        first=written(exposed.value, "share"),
        second=written(unexposed.value, "share"),
    )
    return Figures(title, Message("Risk over the study, with 95% intervals"), (exposed, unexposed), "bars")


def _exposures(table: Table) -> Figures:
    cases = measures.proportion("cases_exposed", Message("Cases"), table.exposed_cases, table.cases)
    controls = measures.proportion("controls_exposed", Message("Controls"), table.exposed_non_cases, table.non_cases)
    title = Message(
        "{first} of cases were exposed, against {second} of controls",
        first=written(cases.value, "share"),
        second=written(controls.value, "share"),
    )
    return Figures(title, Message("Share exposed, with 95% intervals"), (cases, controls), "bars")


def _tests(table: Table, ratio: Figure) -> Iterator[Figure]:
    if table.is_sparse:
        p_value = exact_p_values(table)[0]
        yield Figure(
            "fisher", Message("Fisher's exact test, to prefer with these small counts"), p_value, p_value=p_value
        )
    statistic = measures.pearson(table)
    yield chi_squared("chi_squared", Message("Pearson's test"), statistic)
    yield chi_squared(
        "yates_chi_squared", Message("With Yates's correction"), measures.pearson(table, is_corrected=True)
    )
    if statistic and not table.is_sparse:
        margin = math.exp(abs(math.log(ratio.value)) * Z_95 / math.sqrt(statistic))
        label = Message("{name} with a test-based interval, sound only near 1", name=ratio.label)
        yield Figure("test_based_ratio", label, ratio.value, ratio.value / margin, ratio.value * margin, kind="ratio")
