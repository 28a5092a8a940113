"""Matched pairs, for an exposure with several classes."""

import math

import numpy as np

from engine.arrays import Floats
from engine.evidence.counts import reading, wording
from engine.evidence.counts.table import FEW
from engine.evidence.figures import RATIO_LABELS, chi_squared, is_beyond_chance, usable, wald
from engine.evidence.finding import Figure, Figures, Finding, View
from engine.evidence.number_formats import told, written
from engine.messages import Message, quote, refuse, unknown
from engine.tables import Answers
from engine.tables.counts import read_counts
from engine.tables.data import Data

_COLUMNS = {"case": r"cases|cas", "control": r"controls|temoins?", "pairs": r"counts?|n|paires|effectifs?"}
_MOST_CLASSES = 12
_MOST_STEPS = 500
_CLOSE = 1e-8  # the last step, in standard errors


def matched_classes(pairs: Data, *, reference: str = "", answers: Answers | None = None) -> Finding:
    """The conditional odds ratio of each class of an exposure, from pairs of a case and a control.

    `pairs` has the columns case and control, which name their classes, and pairs, the number of such pairs. The
    `reference` class is otherwise the first that is named.
    """
    reference = reading.text("reference", reference)
    with read_counts(pairs, "pairs", _COLUMNS, answers=answers) as rows:
        reading.check_rows("pairs", rows, 2, _MOST_CLASSES**2)
        kinds, counts = list(zip(rows.labels("case"), rows.labels("control"), strict=True)), rows.counts("pairs")
        is_repeat = np.array([kinds.index(kind) < row for row, kind in enumerate(kinds)])
        rows.check("control", is_repeat, Message("This pair of classes has a row already. Keep one."))
    names = list(dict.fromkeys(name for kind in kinds for name in kind))
    if reference and reference not in names:
        raise unknown("reference", reference, names)
    if not 2 <= len(names) <= _MOST_CLASSES:
        raise refuse("pairs", "Name from 2 to {limit} classes. Found: {found}.", limit=_MOST_CLASSES, found=len(names))
    names.sort(key=lambda name: name != reference)
    table = np.zeros((len(names), len(names)))  # the case's class, the control's
    for (case, control), count in zip(kinds, counts, strict=True):
        table[names.index(case), names.index(control)] = count * (case != control)
    _check_links(table, names)
    logs, errors = _fit(table)
    ratios = [
        wald("odds_ratio", RATIO_LABELS["odds"], *x, group=name)
        for name, *x in zip(names[1:], logs[1:], errors, strict=True)
    ]
    tests = _tests(table, logs)
    farthest = max(ratios, key=lambda figure: abs(math.log(figure.value)))
    title = (
        Message("The classes differ in risk")
        if is_beyond_chance(tests[0])
        else Message("Chance could explain the differences between classes")
    )
    first = Figure("odds_ratio", RATIO_LABELS["odds"], 1.0, kind="ratio", group=names[0])
    chart = Figures(title, Message("Odds ratio against {name}", name=names[0]), (first, *ratios), "forest")
    method = Message("a study of {pairs} matched pairs", pairs=written(counts.sum(), "count"))
    adjusted = (Message("the matching factors"),)
    offers = (usable(x, "odds", method, label=x.group, adjusted_for=adjusted) for x in ratios)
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
        (
            *rows.notes,
            Message("Pairs of one class tell nothing of the ratios, and are not in the likelihood."),
            wording.ODDS_ONLY,
        ),
        wording.applying(warnings),
    )


def _check_links(table: Floats, names: list[str]) -> None:
    """The ratios are finite if and only if a chain of pairs leads from each class to each other (Ford, 1957)."""
    reached = np.linalg.matrix_power(np.eye(len(names)) + (table > 0), len(names)) > 0
    for name, is_linked in zip(names, reached[0] & reached[:, 0], strict=True):
        if not is_linked:
            raise refuse(
                "pairs",
                "{name} has no finite ratio against {reference}: the pairs that link them all point one way, or there "
                "are none. Merge classes, or gather more pairs.",
                name=quote(name),
                reference=quote(names[0]),
            )


def _chances(logs: Floats) -> Floats:
    """That of two people in these classes, the case is the one in the row's."""
    return 1 / (1 + np.exp(logs - logs[:, None]))


def _slopes(table: Floats, logs: Floats) -> tuple[Floats, Floats]:
    """The score and the information, without the reference class."""
    chances = _chances(logs)
    weights = (table + table.T) * chances * chances.T
    score = (table * chances.T - table.T * chances).sum(axis=1)
    return score[1:], (np.diag(weights.sum(axis=1)) - weights)[1:, 1:]


def _fit(table: Floats) -> tuple[Floats, Floats]:
    """The logarithms of the ratios, and their errors. The fit of statsmodels would need a row for each person."""
    logs = np.zeros(len(table))
    for _ in range(_MOST_STEPS):
        score, information = _slopes(table, logs)
        try:
            step = np.linalg.solve(information, score)
        except np.linalg.LinAlgError:
            break
        if abs(step @ score) < _CLOSE**2 and (variances := np.diag(np.linalg.inv(information))).min() > 0:
            return logs, np.sqrt(variances)
        logs[1:] += step / max(np.ptp(np.append(step, 0)), 1)  # a step this short always climbs
    raise refuse("pairs", "The fit did not converge. Merge classes, or gather more pairs.")


def _tests(table: Floats, logs: Floats) -> tuple[Figure, ...]:
    is_seen, freedom, linked = table > 0, len(table) - 1, table + table.T
    fitted, null = float(table[is_seen] @ np.log(_chances(logs)[is_seen])), -math.log(2) * float(table.sum())
    saturated = float(table[is_seen] @ np.log(table[is_seen] / linked[is_seen]))
    score, information = _slopes(table, np.zeros(len(table)))
    spare = int(np.count_nonzero(linked)) // 2 - freedom
    fit = chi_squared("fit_chi_squared", Message("Lack of fit"), 2 * (saturated - fitted), max(spare, 1))
    return (
        chi_squared("chi_squared", Message("Any difference (likelihood ratio)"), 2 * (fitted - null), freedom),
        chi_squared(
            "score_chi_squared",
            Message("Any difference (Stuart-Maxwell)"),
            float(score @ np.linalg.solve(information, score)),
            freedom,
        ),
        *[fit] * (spare > 0),
        Figure("log_likelihood", Message("Log-likelihood"), fitted),
        Figure("null_log_likelihood", Message("Log-likelihood with no difference"), null),
    )
