"""One exposure against one disease, in a 2×2 table."""

from collections.abc import Iterator

from engine.evidence import checks
from engine.evidence.counts.estimates import attributable_fractions
from engine.evidence.counts.estimates.exact import exact_p_values
from engine.evidence.counts.estimates.table import DESIGNS, Design, TwoByTwo, ratio_kinds
from engine.evidence.counts.estimates.two_by_two import pearson, table_ratio, wilson, with_test_based_interval
from engine.evidence.counts.findings import wording
from engine.evidence.figures import applying, chi_squared, ratio_figure
from engine.evidence.finding import Figure, Figures, Finding, View
from engine.evidence.number_formats import written
from engine.evidence.ratio_conversion import RatioKind
from engine.messages import Message


def two_by_two(
    *,
    exposed_cases: int,
    exposed_non_cases: int,
    unexposed_cases: int,
    unexposed_non_cases: int,
    design: Design = "cohort",
) -> Finding:
    """Estimate the odds ratio and attributable fractions of a 2×2 table, by exact methods if a count is small.

    Args:
        exposed_cases: The number of exposed people with the disease.
        exposed_non_cases: The number of exposed people without it.
        unexposed_cases: The number of unexposed people with the disease.
        unexposed_non_cases: The number of unexposed people without it.
        design: "cohort", or "case-control", where the non-cases are the controls.

    Returns:
        A finding with `odds_ratio`, `attributable_fraction`, `exposed_attributable_fraction` and `chi_squared`. A
        cohort also has `risk_ratio` and `risk_difference`.
    """
    cells = exposed_cases, exposed_non_cases, unexposed_cases, unexposed_non_cases
    table = TwoByTwo(*map(float, map(checks.count, TwoByTwo._fields, cells)))
    table.check_margins()
    design = checks.choice("design", design, DESIGNS)
    best, ratios = ratio_kinds(design)[0], {kind: table_ratio(table, kind) for kind in ratio_kinds(design)}
    figures = {kind: ratio_figure(kind, ratio) for kind, ratio in ratios.items()}
    leading: RatioKind = "odds" if table.is_sparse else best  # only the odds ratio has an exact interval
    chart, difference = _risks(table) if design == "cohort" else (_exposures(table), ())
    estimates = (
        *figures.values(),
        *difference,
        wording.attributable_among_exposed(ratios[best]),
        wording.attributable(attributable_fractions.of_table(table, design)),
    )
    offers = (wording.offered(figures[x], x, table, design) for x in dict.fromkeys((leading, *figures)))
    notes = {
        wording.UNADJUSTED: True,
        wording.design_note(design): True,
        wording.SPARSE: table.is_sparse,
        wording.CAUSAL: True,
        wording.PROTECTIVE: ratios[best].value < 1,
    }
    return Finding(
        wording.ratio_sentence(figures[leading], leading),
        (
            View(wording.RESULT, (chart, Figures(wording.ESTIMATES, wording.WITH_INTERVALS, estimates))),
            View(wording.TESTS, (Figures(wording.TESTS, wording.CHI_SQUARED, tuple(_tests(table, figures[best]))),)),
        ),
        () if table.has_empty_cell else wording.best_first(sum(offers, ())),
        applying(notes),
        (wording.EMPTY_CELL,) if table.has_empty_cell else (),
    )


def _risks(table: TwoByTwo) -> tuple[Figures, tuple[Figure, ...]]:
    """The chart of the two risks, and the figure of their difference."""
    risk, baseline = wilson(table.exposed_cases, table.exposed), wilson(table.unexposed_cases, table.unexposed)
    exposed = Figure("exposed_risk", Message("Exposed"), *risk, "share")
    unexposed = Figure("unexposed_risk", Message("Unexposed"), *baseline, "share")
    first, second = written(risk.value, "share"), written(baseline.value, "share")
    title = Message("{first} of the exposed fell ill, against {second} of the unexposed", first=first, second=second)
    chart = Figures(title, Message("Risk over the study, with 95% intervals"), (exposed, unexposed), "bars")
    return chart, (Figure("risk_difference", Message("Risk difference"), *risk.minus(baseline), "share"),)


def _exposures(table: TwoByTwo) -> Figures:
    cases = Figure("cases_exposed", Message("Cases"), *wilson(table.exposed_cases, table.cases), "share")
    others = Figure("controls_exposed", Message("Controls"), *wilson(table.exposed_non_cases, table.non_cases), "share")
    first, second = written(cases.value, "share"), written(others.value, "share")
    title = Message("{first} of cases were exposed, against {second} of controls", first=first, second=second)
    return Figures(title, Message("Share exposed, with 95% intervals"), (cases, others), "bars")


def _tests(table: TwoByTwo, ratio: Figure) -> Iterator[Figure]:
    if table.is_sparse:
        label, p_value = Message("Fisher's exact test, to prefer with these small counts"), exact_p_values(table)[0]
        yield Figure("fisher", label, p_value, p_value=p_value)
    statistic = pearson(table)
    yield chi_squared("chi_squared", Message("Pearson's test"), statistic)
    yield chi_squared("yates_chi_squared", Message("With Yates's correction"), pearson(table, with_yates=True))
    if statistic and not table.is_sparse:
        label = Message("{name} with a test-based interval, sound only near 1", name=ratio.label)
        yield Figure("test_based_ratio", label, *with_test_based_interval(ratio.value, statistic), "ratio")
