"""Each case against its own controls, for an exposure that is present or absent."""

import math

import numpy as np

from engine.arrays import Floats
from engine.evidence import checks
from engine.evidence.counts import measures, reading, wording
from engine.evidence.counts.sparse import root
from engine.evidence.counts.table import FEW
from engine.evidence.figures import RATIO_LABELS, chi_squared, usable, wald
from engine.evidence.finding import Figure, Figures, Finding, View
from engine.evidence.inference import SIGNIFICANCE
from engine.evidence.number_formats import written
from engine.messages import Message, refuse
from engine.stats.normal import Z_95
from engine.tables import Answers
from engine.tables.counts import read_counts
from engine.tables.data import Data

_COLUMNS = {
    "controls": r"controls per case|temoins( par cas)?",
    "exposed_controls": r"controls exposed|temoins exposes",
    "case_exposed": r"exposed cases?|cas exposes?",
    "case_unexposed": r"unexposed cases?|cas non exposes?",
}
_MOST_CONTROLS = 1000
_MOST_KINDS = 200  # of set
_WIDEST_LOG = 60.0
_ADJUSTED = (Message("the matching factors"),)
_ALIKE = Message("Only sets whose members differ in exposure tell anything of the ratio.")


def matched_pairs(
    *, both_exposed: int, only_case_exposed: int, only_control_exposed: int, neither_exposed: int
) -> Finding:
    """The odds ratio of pairs of a case and a control, with its exact interval and McNemar's test."""
    from scipy.special import betainc, betaincinv

    for_case = checks.count("only_case_exposed", only_case_exposed)
    for_control = checks.count("only_control_exposed", only_control_exposed)
    both, differing = checks.count("both_exposed", both_exposed), for_case + for_control
    pairs = both + differing + checks.count("neither_exposed", neither_exposed)
    if not differing:
        raise refuse(
            "", "No case differs in exposure from its controls, so there is nothing to compare. Check the counts."
        )

    def least(some: int, others: int) -> float:
        """Clopper and Pearson's lower limit, as odds."""
        return (
            float(betaincinv(some, others + 1, SIGNIFICANCE / 2) / betaincinv(others + 1, some, 1 - SIGNIFICANCE / 2))
            if some
            else 0.0
        )

    limits = least(for_case, for_control), measures.quotient(1, least(for_control, for_case))
    p_value = min(2 * float(betainc(max(for_case, for_control), min(for_case, for_control) + 1, 0.5)), 1.0)
    exact = Figure(
        "odds_ratio", RATIO_LABELS["odds"], measures.quotient(for_case, for_control), *limits, p_value, "ratio"
    )
    figures = [exact, chi_squared("chi_squared", Message("McNemar's test"), (for_case - for_control) ** 2 / differing)]
    if min(for_case, for_control) >= FEW:
        margin = Z_95 * math.sqrt(for_case * for_control / differing)
        lower, upper = ((for_case + x) / (for_control - x) for x in (-margin, margin))
        label = Message("With a large-sample interval")
        figures.insert(1, Figure("large_sample_odds_ratio", label, exact.value, lower, upper, kind="ratio"))
    bars = (
        Figure("only_case_exposed", Message("Only the case exposed"), for_case, kind="count"),
        Figure("only_control_exposed", Message("Only the control exposed"), for_control, kind="count"),
    )
    title = Message(
        "Where a pair differs, the case is the exposed one {share} of the time",
        share=written(for_case / differing, "share"),
    )
    chart = Figures(title, Message("Number of pairs"), bars, "bars")
    method = Message("a study of {pairs} matched pairs", pairs=written(pairs, "count"))
    return Finding(
        wording.reading(exact, "odds"),
        (View(wording.RESULT, (chart, Figures(wording.ESTIMATES, wording.WITH_TESTS, tuple(figures)))),),
        usable(exact, "odds", method, adjusted_for=_ADJUSTED),
        (_ALIKE, Message("The odds ratio has an exact interval."), wording.ODDS_ONLY),
        () if for_case and for_control else (wording.EMPTY_CELL,),
    )


def matched_sets(sets: Data, *, answers: Answers | None = None) -> Finding:
    """The conditional and Mantel-Haenszel odds ratios of sets of one case and its controls.

    `sets` has a row for each kind of set: its number of controls and of exposed_controls, then how many such sets have
    their case_exposed, and their case_unexposed. Sets may differ in size.
    """
    with read_counts(sets, "sets", _COLUMNS, answers=answers) as rows:
        reading.check_rows("sets", rows, 1, _MOST_KINDS)
        controls, exposed, with_case, without = (rows.counts(key) for key in _COLUMNS)
        remedy = Message("Enter a whole number from {low} to {high}.", low=1, high=_MOST_CONTROLS)
        rows.check("controls", (controls < 1) | (controls > _MOST_CONTROLS), remedy)
        rows.check("exposed_controls", exposed > controls, Message("Enter at most the number of controls."))
    is_case_exposed = np.repeat([1.0, 0.0], len(rows))
    counts, sizes, members = (
        np.append(with_case, without),
        np.tile(controls + 1, 2),
        np.tile(exposed, 2) + is_case_exposed,
    )
    is_telling = (counts > 0) & (members > 0) & (members < sizes)
    if not is_telling.any():
        raise refuse(
            "", "No case differs in exposure from its controls, so there is nothing to compare. Check the counts."
        )
    cases, *kinds = (x[is_telling] for x in (is_case_exposed, counts, members, sizes - members))
    conditional, pooled, test = _conditional(cases, *kinds), _mantel_haenszel(cases, *kinds), _score_test(cases, *kinds)
    title = Message("The odds ratio within sets is {ratio}", ratio=written(conditional.value))
    chart = Figures(title, wording.WITH_INTERVALS, (conditional, pooled), "forest")
    telling = Figure("informative_sets", Message("Sets whose members differ"), float(kinds[0].sum()), kind="count")
    method = Message("conditional likelihood, in {sets} matched sets", sets=written(counts.sum(), "count"))
    rarer = min(kinds[0] @ cases, kinds[0] @ (1 - cases))
    return Finding(
        wording.reading(conditional, "odds"),
        (
            View(
                wording.RESULT,
                (chart, Figures(wording.ESTIMATES, wording.WITH_TESTS, (conditional, test, telling))),
            ),
        ),
        usable(conditional, "odds", method, adjusted_for=_ADJUSTED),
        (*rows.notes, _ALIKE, wording.ODDS_ONLY),
        wording.applying({wording.EMPTY_CELL: not rarer, wording.FEW_PEOPLE: 0 < rarer < FEW}),
    )


def _conditional(cases: Floats, counts: Floats, exposed: Floats, unexposed: Floats) -> Figure:
    """For each kind of set: whether its case is exposed, how many there are, and its members, the case included."""
    if cases.all() or not cases.any():
        return Figure("odds_ratio", RATIO_LABELS["odds"], math.inf if cases.all() else 0.0, kind="ratio")

    def chances(log: float) -> tuple[Floats, Floats]:
        """That the case is exposed, and that it is not."""
        weighted = exposed * math.exp(log)
        return weighted / (weighted + unexposed), unexposed / (weighted + unexposed)

    def score(log: float) -> float:
        yes, no = chances(log)
        return float(counts @ np.where(cases, no, -yes))

    log = root(score, -_WIDEST_LOG, _WIDEST_LOG)
    return wald("odds_ratio", RATIO_LABELS["odds"], log, float(counts @ np.multiply(*chances(log))) ** -0.5)


def _mantel_haenszel(cases: Floats, counts: Floats, exposed: Floats, unexposed: Floats) -> Figure:
    """With the variance of Connett et al. (1982)."""
    key, label = "mantel_haenszel_odds_ratio", Message("Mantel-Haenszel odds ratio")
    above, below = np.array([cases * unexposed, (1 - cases) * exposed]) / (exposed + unexposed)
    value = measures.quotient(float(counts @ above), float(counts @ below))
    if not 0 < value < math.inf:
        return Figure(key, label, value, kind="ratio")
    return wald(key, label, math.log(value), math.sqrt(counts @ (above - value * below) ** 2) / float(counts @ above))


def _score_test(cases: Floats, counts: Floats, exposed: Floats, unexposed: Floats) -> Figure:
    share = exposed / (exposed + unexposed)
    statistic = (counts @ (cases - share)) ** 2 / (counts @ (share * (1 - share)))
    return chi_squared("chi_squared", Message("Test of association (Mantel-Haenszel)"), float(statistic))
