"""Covariates: numbers stay numbers, and words become levels."""

import unicodedata
from collections import Counter

import numpy as np

from engine.arrays import Floats
from engine.messages import Message, refuse
from engine.stats.covariates import Covariate
from engine.stats.reference_levels import is_no_answer_code, no_answers
from engine.tables.numbers import is_number
from engine.tables.people.column import Column

_MOST_LEVELS = 20
_FEWEST_IN_A_LEVEL = 5  # among numbers, a rarer word is a slip, and a commoner one a level such as 3+
_SAMPLE = 1000  # distinct values


def read_covariate(column: Column, *, may_be_coded: bool = True) -> Covariate:
    """Read numbers or levels. A column of 1, 2 and 9 holds levels, if it `may_be_coded`."""
    if is_numeric(column):
        values = column.numbers()
        return (may_be_coded and _two_answers(values)) or numbers_or_codes(values)
    if (levels := levels_of(column)) is None:
        raise refuse(
            column.place, "This column has too many different words for a covariate. Group them, or choose another."
        )
    positions = {folded(level): position for position, level in enumerate(levels)}
    return Covariate(column.values(lambda text: positions[folded(text)]), levels)


def numbers_or_codes(values: Floats) -> Covariate:
    """Turn two codes, such as 1 and 2, into levels: nobody stands between them. 0 and 1 mean the same either way."""
    codes = np.unique(values[np.isfinite(values)]).tolist()
    if len(codes) != 2 or codes == [0, 1]:
        return Covariate(values)
    return Covariate(np.where(np.isfinite(values), values == codes[1], np.nan), tuple(map(_written, codes)))


def _two_answers(values: Floats) -> Covariate | None:
    """The levels of a column that holds two answers, and codes for no answer."""
    codes = np.unique(values[np.isfinite(values)])
    if len(codes) > _MOST_LEVELS or not no_answers(levels := tuple(map(_written, codes))):
        return None
    return Covariate(np.where(np.isfinite(values), np.searchsorted(codes, values), np.nan), levels)


def code_warnings(name: str, covariate: Covariate) -> list[Message]:
    """Warn of numbers that look like codes for no answer, whether or not they are taken as such."""
    values, levels = covariate
    if codes := list(filter(is_no_answer_code, no_answers(levels))):
        text = Message(
            "{warning}: in {name}, {codes} is taken as a code for no answer. If it is a real value, write it in words.",
            warning=Message("Warning"),
            name=name,
            codes=" / ".join(codes),
        )
    elif codes := [] if levels else _stray_codes(np.unique(values[np.isfinite(values)])):
        text = Message(
            "{warning}: in {name}, {codes} is used as a number, but looks like a code for no answer. If it is one, the "
            "ratios are wrong: leave those cells blank.",
            warning=Message("Warning"),
            name=name,
            codes=" / ".join(codes),
        )
    return [text] if codes else []


def _stray_codes(numbers: Floats) -> list[str]:
    """The usual codes that stand apart from these sorted numbers: below 0, or farther above than the rest is wide."""
    below, rest = numbers[numbers < 0], numbers[numbers >= 0]
    if len(rest) < 2:
        return []
    is_apart = len(below) and rest[0] - below[-1] > 1 and all(is_no_answer_code(_written(x)) for x in below)
    above = rest[:0]
    for at in range(len(rest) - 1, 1, -1):
        if not is_no_answer_code(_written(rest[at])):
            break
        if rest[at] - rest[at - 1] >= max(rest[at - 1] - rest[0], 2):
            above = rest[at:]
    return list(map(_written, [*(below if is_apart else ()), *above]))


def _written(number: float) -> str:
    return f"{number + 0.0:.15g}"


def is_numeric(column: Column) -> bool:
    sample = column.readable[:_SAMPLE]
    words = [text for text in sample if not is_number(text)]
    if len(sample) <= _MOST_LEVELS and sum(map(column.texts.count, words)) >= _FEWEST_IN_A_LEVEL:
        return False
    return 2 * len(words) < len(sample) or not words


def levels_of(column: Column) -> tuple[str, ...] | None:
    """List the levels alphabetically, each under its commonest spelling; None where they could single people out."""
    counts, spellings = Counter(column.texts), dict[str, str]()
    for text in sorted(column.readable, key=counts.__getitem__, reverse=True):
        spellings.setdefault(folded(text), text)
    if len(spellings) > min(_MOST_LEVELS, max(2, len(column.texts) // 2)):
        return None
    return tuple(spellings[key] for key in sorted(spellings))


def folded(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())
