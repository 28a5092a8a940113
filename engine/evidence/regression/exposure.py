"""The exposure of a regression: its threshold, and the words for its ratio."""

import math
from collections.abc import Iterable

import numpy as np

from engine.arrays import Floats
from engine.evidence.figures import wald
from engine.evidence.finding import Figure
from engine.messages import Message, refuse
from engine.stats.covariates import Covariate
from engine.stats.design_matrix import Term

_AT_LEAST = "≥"
_EVENTS_A_TERM = 10


def exposed_from(name: str, exposure: Covariate, threshold: float | None) -> Covariate:
    """Exposed is at the threshold or above. What is not a number stays so."""
    if threshold is None:
        return exposure
    values, levels = exposure
    if levels:  # two numbers are read as two levels
        try:
            values = np.append(np.array(levels, dtype=float), np.nan)[np.nan_to_num(values, nan=-1).astype(int)]
        except ValueError:
            raise refuse("threshold", "Column {name} holds words. Leave the threshold blank.", name=name) from None
    if not ((values < threshold).any() and (values >= threshold).any()):
        raise refuse("threshold", "Every value of {name} is on one side of this threshold. Change it.", name=name)
    levels = f"< {threshold:.15g}", f"{_AT_LEAST} {threshold:.15g}"
    return Covariate(np.where(np.isnan(values), np.nan, values >= threshold), levels)


def exposed_as(term: Term) -> str:
    """Who a binary term stands for, in signs that read alike in any language."""
    if term.level.startswith((_AT_LEAST, "<", ">")):
        return f"{term.covariate} {term.level}"
    return f"{term.covariate} = {term.level or 1}"


def label_of(term: Term) -> str:
    return exposed_as(term) if term.is_binary else Message("{name}, per unit", name=term.name)


def in_words(term: Term, column: Floats, log: float, error: float) -> tuple[str, Figure]:
    """What is compared, and its ratio, for a sentence. Where one unit is no telling step, a power of ten is."""
    if term.is_binary:
        return exposed_as(term), wald("", "", log, error)
    spread = float(column.std())
    step = 1.0 if 0.1 <= spread < 10 else 10.0 ** math.floor(math.log10(spread))
    return Message("{name} higher by {step:g}", name=term.name, step=step), wald("", "", step * log, step * error)


def needs_threshold(term: Term) -> tuple[Message, ...]:
    text = Message(
        "The ratio is per unit of {name}. A scenario compares the exposed with the unexposed: give a threshold for it.",
        name=term.name,
    )
    return () if term.is_binary else (text,)


def few_events(events: int, terms: Iterable[Term]) -> tuple[Message, ...]:
    count = len(list(terms))
    text = Message(
        "There are fewer than 10 events for each term (events: {events}; terms: {terms}). The ratios may be"
        " exaggerated, and their intervals unreliable.",
        events=events,
        terms=count,
    )
    return (text,) if events < _EVENTS_A_TERM * count else ()
