"""Two exposures, alone and together."""

from engine.evidence import checks
from engine.evidence.counts.estimates import mantel_haenszel
from engine.evidence.counts.estimates.interaction import departures, joint_ratios
from engine.evidence.counts.estimates.table import DESIGNS, FEW, Design, TwoByTwo, ratio_kinds
from engine.evidence.counts.estimates.two_by_two import table_ratio
from engine.evidence.counts.findings import wording
from engine.evidence.figures import RATIO_LABELS, applying, is_beyond_chance
from engine.evidence.finding import Figure, Figures, Finding, Ratio, View
from engine.evidence.number_formats import written
from engine.messages import Message, refuse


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
    """Test whether two exposures together do more than add up, or more than multiply. No count may be zero.

    Args:
        neither_cases: The number of cases with neither exposure.
        neither_non_cases: The number of non-cases with neither.
        first_cases: The number of cases with the first exposure alone.
        first_non_cases: The number of non-cases with the first alone.
        second_cases: The number of cases with the second exposure alone.
        second_non_cases: The number of non-cases with the second alone.
        both_cases: The number of cases with both exposures.
        both_non_cases: The number of non-cases with both.
        design: "cohort" for risk ratios, or "case-control" for odds ratios, where the non-cases are the controls.

    Returns:
        A finding with `both_ratio`, `additive_ratio`, `multiplicative_ratio`, `relative_excess_risk` (RERI),
        `ratio_of_ratios`, and each factor's `adjusted_ratio`.
    """
    neither = _group("neither", neither_cases, neither_non_cases)
    first, second = _group("first", first_cases, first_non_cases), _group("second", second_cases, second_non_cases)
    both, design = _group("both", both_cases, both_non_cases), checks.choice("design", design, DESIGNS)
    kind = ratio_kinds(design)[0]
    ratios = [
        Figure(f"{name}_ratio", label, *table_ratio(TwoByTwo(*group, *neither), kind), "ratio")
        for name, label, group in (
            ("first", Message("First factor alone"), first),
            ("second", Message("Second factor alone"), second),
            ("both", Message("Both factors"), both),
        )
    ]
    added, multiplied = _expected("", *ratios[:2])
    reri, of_ratios = departures([neither, first, second, both], [x.value for x in ratios], kind)
    excess = Figure("relative_excess_risk", Message("Excess over adding (RERI; 0 is none)"), *reri)
    multiple = Figure("ratio_of_ratios", Message("Ratio to multiplying (1 is none)"), *of_ratios, "ratio")
    title = _verdict(excess, multiple)
    subtitle = Message("{name} against those with neither factor", name=RATIO_LABELS[kind])
    strata = {
        Message("First factor"): [TwoByTwo(*first, *neither), TwoByTwo(*both, *second)],
        Message("Second factor"): [TwoByTwo(*second, *neither), TwoByTwo(*both, *first)],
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
    listed = Figures(Message("Interaction"), wording.WITH_INTERVALS, (excess, multiple))
    return Finding(
        Message(
            "{verdict}: together they give {both}, against {added} if added and {multiplied} if multiplied.",
            verdict=title,
            both=written(ratios[2].value),
            added=written(added.value),
            multiplied=written(multiplied.value),
        ),
        (View(wording.RESULT, (Figures(title, subtitle, drawn, "forest"), listed)), by_factor),
        (*offers, *wording.offered(ratios[2], kind, TwoByTwo(*both, *neither), design, exposed_share=None)),
        (
            Message("Tests of interaction are weak: they need far more people than a test of one factor."),
            wording.design_note(design),
        ),
        applying(warnings),
    )


def _group(name: str, cases: int, non_cases: int) -> tuple[float, float]:
    cells = {f"{name}_cases": cases, f"{name}_non_cases": non_cases}
    for field, cell in cells.items():
        if not checks.count(field, cell):
            raise refuse(field, "This count is zero, and an interaction needs people in every cell. Gather more data.")
    return float(cases), float(non_cases)


def _expected(prefix: str, first: Figure, second: Figure) -> tuple[Figure, Figure]:
    added, multiplied = joint_ratios(first.value, second.value)
    return (
        Figure(f"{prefix}additive_ratio", Message("Both, if the effects added"), added, kind="ratio"),
        Figure(f"{prefix}multiplicative_ratio", Message("Both, if the effects multiplied"), multiplied, kind="ratio"),
    )


def _each_factor(strata: dict[Message, list[TwoByTwo]], design: Design) -> tuple[View, list[Ratio]]:
    """The view of each factor's ratios, from its table without the other and with it, and their offers."""
    labels = {"ratio_without_other": Message("Without the other"), "ratio_with_other": Message("With the other")}
    kind, within, adjusted = ratio_kinds(design)[0], [], []
    offers: list[Ratio] = []
    other = Message("the other factor")
    for name, tables in strata.items():
        for table, (key, label) in zip(tables, labels.items(), strict=True):
            within.append(Figure(key, label, *table_ratio(table, kind), "ratio", name))
        pooled, merged = mantel_haenszel.pooled_ratio(tables, kind), TwoByTwo.merging(tables)
        adjusted.append(Figure("adjusted_ratio", Message("Adjusted for it"), *pooled, "ratio", name))
        offers += wording.offered_pooled({kind: adjusted[-1]}, merged, design, other, label=name)
    parts = (
        Figures(Message("Each factor, with and without the other"), RATIO_LABELS[kind], (*within, *adjusted)),
        Figures(Message("From the adjusted ratios"), RATIO_LABELS[kind], _expected("adjusted_", *adjusted)),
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
