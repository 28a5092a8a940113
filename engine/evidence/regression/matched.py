"""Conditional logistic regression, for matched sets."""

from collections.abc import Sequence
from itertools import combinations
from math import comb

import numpy as np

from engine.arrays import Floats, Integers, Mask
from engine.evidence.finding import Figure, Finding
from engine.evidence.regression.exposure import few_events, needs_threshold
from engine.evidence.regression.fitting import fit_regression
from engine.evidence.regression.models import conditional, spans_of
from engine.evidence.regression.results import Results
from engine.evidence.regression.subjects import MOST_CELLS, checked_design, read_subjects
from engine.messages import Message, refuse
from engine.stats.design_matrix import Design
from engine.tables import Answers
from engine.tables.data import Data
from engine.tables.people.records import People, read_people

_SET = r"(match(ed|ing)? ?)?(set|pair|group)( id)?|match( id)?|strat(um|a|e)|paire|groupe|appariement"
_MOST_CHOICES = 2_000_000


def conditional_logistic(
    people: Data,
    *,
    matched_set: str | None = None,
    case: str | None = None,
    exposure: str | None = None,
    threshold: float | None = None,
    covariates: Sequence[str] = (),
    answers: Answers | None = None,
) -> Finding:
    """The odds ratio of an exposure within matched sets, from a file or a table with a row for each person.

    `matched_set` names the column that ties cases to their controls. Sets may differ in size and hold several cases.
    The other keywords are those of `logistic`.
    """
    with read_people(people, "people", answers) as file:
        labels = file.labels(file.column("matched_set", matched_set, _SET)).values
        cases, variables = read_subjects(file, case, exposure, threshold, covariates)
        _reject_unmatched(file, np.nan_to_num(labels).astype(np.int64), cases)
    terms, cases = checked_design(variables, cases, file.kept), cases[file.kept]
    choices, sets = _choices(terms.matrix, np.unique(labels[file.kept], return_inverse=True)[1], cases)
    _check_unmatched_on(terms, choices)
    model = conditional(choices, sets, terms.names)
    results = Results(terms, model, fit_regression(model))

    count, telling = int(sets[-1]) + 1, len(np.unique(sets[choices[:, results.levels].any(axis=1)]))
    counts = (
        Figure("sets", Message("Matched sets"), count, kind="count"),
        Figure("informative_sets", Message("Sets whose exposure varies"), telling, kind="count"),
        Figure("people", Message("People"), len(cases), kind="count"),
        Figure("cases", Message("Cases"), int(cases.sum()), kind="count"),
    )
    method = Message("conditional logistic regression on {count:,} matched sets", count=count)
    within = Message("Cases are compared only with their own controls, which adjusts for whatever was matched.")
    return Finding(
        results.sentence,
        (results.answer(counts), results.terms(), results.tests()),
        tuple(ratio for level in results.levels for ratio in results.ratio(level, method)),
        (*file.notes, *terms.notes, *needs_threshold(terms.terms[0]), within),
        (*file.warnings, *few_events(int(cases.sum()), terms.terms)),
    )


def _reject_unmatched(file: People, sets: Integers, cases: Mask) -> None:
    has_case, has_control = (np.bincount(sets, file.kept & x)[sets] > 0 for x in (cases, ~cases))
    file.reject(~has_case, Message("The matched set has no case."))
    file.reject(~has_control, Message("The matched set has no control."))


def _choices(matrix: Floats, sets: Integers, cases: Mask) -> tuple[Floats, Integers]:
    """Every way to choose the cases of each set, as the sum of their terms less that of the true cases; and its set."""
    matrix = matrix[np.lexsort((~cases, sets))]  # so the first choice of a set is the true one
    sizes, counts = np.bincount(sets), np.bincount(sets[cases])
    starts = np.cumsum(sizes) - sizes
    shapes, repeats = np.unique(np.column_stack([sizes, counts]), axis=0, return_counts=True)
    total = sum(comb(*shape) * repeat for shape, repeat in zip(shapes.tolist(), repeats.tolist(), strict=True))
    if total > min(_MOST_CHOICES, MOST_CELLS // matrix.shape[1]):
        raise refuse(
            "matched_set",
            "These sets hold too many people and cases to be matched sets. Use logistic regression, with what was"
            " matched among its covariates.",
        )
    blocks, lengths = [], []
    for size, count in shapes.tolist():
        firsts = starts[(sizes == size) & (counts == count)]
        is_mirrored = 2 * count > size  # choosing the controls is the same, and quicker
        picks = np.array(list(combinations(range(size), size - count if is_mirrored else count)))
        sums = np.zeros((len(firsts), len(picks), matrix.shape[1]))  # set, choice, term
        for members in picks.T:
            sums += matrix[firsts[:, None] + members]
        blocks.append((sums[:, -1:] - sums if is_mirrored else sums - sums[:, :1]).reshape(-1, matrix.shape[1]))
        lengths += [len(picks)] * len(firsts)
    return np.concatenate(blocks), np.repeat(np.arange(len(lengths)), lengths)


def _check_unmatched_on(terms: Design, choices: Floats) -> None:
    varies = np.abs(choices).max(axis=0) > 1e-12 * spans_of(terms.matrix)
    if not varies.all():
        raise refuse(
            "",
            "{name} is the same for all the members of each set, so matching already adjusts for it, and it has no"
            " ratio. Leave it out.",
            name=terms.names[int(varies.argmin())],
        )
