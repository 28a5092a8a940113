"""Matched pairs, for an exposure with several classes."""

import math

import numpy as np

from engine.evidence.counts.estimates.matched_classes import ClassesFit, check_links, fit_classes
from engine.evidence.counts.estimates.table import FEW
from engine.evidence.counts.findings import inputs, wording
from engine.evidence.figures import applying, is_beyond_chance, ratio_figure, usable
from engine.evidence.finding import Figure, Figures, Finding, View
from engine.evidence.number_formats import told, written
from engine.messages import Message, refuse
from engine.stats.reference_levels import answered
from engine.tables import Answers
from engine.tables.counts import read_counts
from engine.tables.data import Data

_COLUMNS = {"case": r"cases|cas", "control": r"controls|temoins?", "pairs": r"counts?|n|paires|effectifs?"}
_MOST_CLASSES = 12
_ALIKE = Message("Pairs of one class tell nothing of the ratios, and are not in the likelihood.")


def matched_classes(pairs: Data, *, reference: str = "", answers: Answers | None = None) -> Finding:
    """Estimate the odds ratio of each of 2 to 12 classes of exposure, from matched pairs of a case and a control.

    Args:
        pairs: A path, DataFrame or dictionary of columns: `case` and `control`, which name their classes, and `pairs`,
            the number of such pairs.
        reference: The class that the others are compared with. By default it is the one whose name says
            "unexposed", or else the first that is named and is an answer.
        answers: Replies to the questions that reading a file raised, by their keys.

    Returns:
        A finding with the conditional `odds_ratio` by class, `chi_squared` (likelihood ratio), `score_chi_squared`
        (Stuart-Maxwell) and, if the pairs allow it, `fit_chi_squared`.
    """
    with read_counts(pairs, "pairs", _COLUMNS, answers=answers) as rows:
        inputs.check_rows("pairs", rows, 2, _MOST_CLASSES**2)
        kinds, counts = list(zip(rows.labels("case"), rows.labels("control"), strict=True)), rows.counts("pairs")
        is_repeat = np.array([kinds.index(kind) < row for row, kind in enumerate(kinds)])
        rows.check("control", is_repeat, Message("This pair of classes has a row already. Keep one."))
    names = list(dict.fromkeys(name for kind in kinds for name in kind))
    reference = inputs.reference_among(names, reference)
    if not 2 <= len(names) <= _MOST_CLASSES:
        raise refuse("pairs", "Name from 2 to {limit} classes. Found: {found}.", limit=_MOST_CLASSES, found=len(names))
    names.sort(key=lambda name: name != reference)
    table = np.zeros((len(names), len(names)))  # the case's class, the control's
    for (case, control), count in zip(kinds, counts, strict=True):
        table[names.index(case), names.index(control)] = count * (case != control)
    check_links(table, names)
    fit = fit_classes(table)
    first, *ratios = (ratio_figure("odds", ratio, name) for ratio, name in zip(fit.ratios, names, strict=True))
    tests = _tests(fit)
    known = [x for x in ratios if x.group in answered(names[1:])]
    farthest = max(known, key=lambda figure: abs(math.log(figure.value)))
    title = Message("Chance could explain the differences between classes")
    if is_beyond_chance(tests[0]):
        title = Message("The classes differ in risk")
    chart = Figures(title, Message("Odds ratio against {name}", name=names[0]), (first, *ratios), "forest")
    method = Message("a study of {pairs} matched pairs", pairs=written(counts.sum(), "count"))
    offers = (
        usable(x, "odds", method, label=x.group, adjusted_for=wording.MATCHED_FOR, level=x.group, reference=reference)
        for x in known
    )
    warnings = {
        wording.FEW_PEOPLE: min(table.sum(axis=0).min(), table.sum(axis=1).min()) < FEW,
        Message("One ratio for each class fits these pairs badly. The effect may vary with the matching factors."): any(
            x.key == "fit_chi_squared" and is_beyond_chance(x) for x in tests
        ),
    }
    return Finding(
        Message(
            "{verdict}. The farthest from {reference} is {name}, with an odds ratio of {ratio}.",
            verdict=title,
            reference=names[0],
            name=farthest.group,
            ratio=told(farthest),
        ),
        (View(wording.RESULT, (chart, Figures(wording.TESTS, wording.CHI_SQUARED, tests))),),
        sum(offers, ()),
        (*rows.notes, _ALIKE, wording.ODDS_ONLY),
        applying(warnings),
    )


def _tests(fit: ClassesFit) -> tuple[Figure, ...]:
    lack = [Figure("fit_chi_squared", Message("Lack of fit"), *fit.lack_of_fit)] if fit.lack_of_fit else []
    return (
        Figure("chi_squared", Message("Any difference (likelihood ratio)"), *fit.likelihood_ratio),
        Figure("score_chi_squared", Message("Any difference (Stuart-Maxwell)"), *fit.stuart_maxwell),
        *lack,
        Figure("log_likelihood", Message("Log-likelihood"), fit.log_likelihood),
        Figure("null_log_likelihood", Message("Log-likelihood with no difference"), fit.null_log_likelihood),
    )
