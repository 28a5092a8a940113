"""Matched pairs and sets: each case against its own controls, for an exposure that is present or absent."""

from engine.evidence import checks
from engine.evidence.counts.estimates.matched_sets import DiscordantPairs, DiscordantSets
from engine.evidence.counts.estimates.table import FEW
from engine.evidence.counts.findings import inputs, wording
from engine.evidence.figures import applying, chi_squared, ratio_figure, usable
from engine.evidence.finding import Figure, Figures, Finding, View
from engine.evidence.number_formats import written
from engine.messages import Message, refuse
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
_ALIKE = Message("Only sets whose members differ in exposure tell anything of the ratio.")


def matched_pairs(
    *, both_exposed: int, only_case_exposed: int, only_control_exposed: int, neither_exposed: int
) -> Finding:
    """Estimate the odds ratio from matched pairs of a case and a control.

    Args:
        both_exposed: The number of pairs in which both are exposed.
        only_case_exposed: The number in which only the case is.
        only_control_exposed: The number in which only the control is.
        neither_exposed: The number in which neither is.

    Returns:
        A finding with `odds_ratio`, whose interval is exact, and McNemar's `chi_squared`.
    """
    for_case = checks.count("only_case_exposed", only_case_exposed)
    for_control = checks.count("only_control_exposed", only_control_exposed)
    alike = checks.count("both_exposed", both_exposed) + checks.count("neither_exposed", neither_exposed)
    differing, pairs = for_case + for_control, DiscordantPairs(for_case, for_control)
    _check_differing(differing)
    exact = ratio_figure("odds", pairs.exact_odds_ratio())
    figures = [exact, chi_squared("chi_squared", Message("McNemar's test"), pairs.mcnemar())]
    if min(pairs) >= FEW:
        label = Message("With a large-sample interval")
        figures.insert(1, Figure("large_sample_odds_ratio", label, *pairs.large_sample_odds_ratio(), "ratio"))
    bars = (
        Figure("only_case_exposed", Message("Only the case exposed"), for_case, kind="count"),
        Figure("only_control_exposed", Message("Only the control exposed"), for_control, kind="count"),
    )
    share = written(for_case / differing, "share")
    title = Message("Where a pair differs, the case is the exposed one {share} of the time", share=share)
    chart = Figures(title, Message("Number of pairs"), bars, "bars")
    method = Message("a study of {pairs} matched pairs", pairs=written(alike + differing, "count"))
    return Finding(
        wording.ratio_sentence(exact, "odds"),
        (View(wording.RESULT, (chart, Figures(wording.ESTIMATES, wording.WITH_TESTS, tuple(figures)))),),
        usable(exact, "odds", method, adjusted_for=wording.MATCHED_FOR),
        (_ALIKE, Message("The odds ratio has an exact interval."), wording.ODDS_ONLY),
        () if for_case and for_control else (wording.EMPTY_CELL,),
    )


def matched_sets(sets: Data, *, answers: Answers | None = None) -> Finding:
    """Estimate the odds ratio from matched sets of one case and its controls. Sets may differ in size.

    Args:
        sets: A path, DataFrame or dictionary of columns, with a row for each kind of set: its number of `controls`
            and of `exposed_controls`, then how many such sets have their `case_exposed`, and their `case_unexposed`.
        answers: Replies to the questions that reading a file raised, by their keys.

    Returns:
        A finding with the conditional `odds_ratio`, `mantel_haenszel_odds_ratio` and `chi_squared`.
    """
    with read_counts(sets, "sets", _COLUMNS, answers=answers) as rows:
        inputs.check_rows("sets", rows, 1, _MOST_KINDS)
        controls, exposed, with_case, without = (rows.counts(key) for key in _COLUMNS)
        remedy = Message("Enter a whole number from {low} to {high}.", low=1, high=_MOST_CONTROLS)
        rows.check("controls", (controls < 1) | (controls > _MOST_CONTROLS), remedy)
        rows.check("exposed_controls", exposed > controls, Message("Enter at most the number of controls."))
    differing = DiscordantSets.among(controls, exposed, with_case, without)
    _check_differing(count := float(differing.counts.sum()))
    conditional, label = ratio_figure("odds", differing.conditional_odds_ratio()), Message("Mantel-Haenszel odds ratio")
    pooled = Figure("mantel_haenszel_odds_ratio", label, *differing.mantel_haenszel_odds_ratio(), "ratio")
    test = chi_squared("chi_squared", Message("Test of association (Mantel-Haenszel)"), differing.score_test())
    title = Message("The odds ratio within sets is {ratio}", ratio=written(conditional.value))
    chart = Figures(title, wording.WITH_INTERVALS, (conditional, pooled), "forest")
    telling = Figure("informative_sets", Message("Sets whose members differ"), count, kind="count")
    method = Message("conditional likelihood, in {sets} matched sets", sets=written(sum(with_case + without), "count"))
    return Finding(
        wording.ratio_sentence(conditional, "odds"),
        (View(wording.RESULT, (chart, Figures(wording.ESTIMATES, wording.WITH_TESTS, (conditional, test, telling)))),),
        usable(conditional, "odds", method, adjusted_for=wording.MATCHED_FOR),
        (*rows.notes, _ALIKE, wording.ODDS_ONLY),
        applying({wording.EMPTY_CELL: not differing.fewest, wording.FEW_PEOPLE: 0 < differing.fewest < FEW}),
    )


def _check_differing(count: float) -> None:
    if not count:
        raise refuse(
            "", "No case differs in exposure from its controls, so there is nothing to compare. Check the counts."
        )
