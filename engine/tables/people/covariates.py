"""Covariates: numbers stay numbers, and words become levels."""

import unicodedata
from collections import Counter

import numpy as np

from engine.arrays import Floats
from engine.messages import refuse
from engine.stats.covariates import Covariate
from engine.tables.numbers import is_number
from engine.tables.people.column import Column

_MOST_LEVELS = 20
_FEWEST_IN_A_LEVEL = 5  # among numbers, a rarer word is a slip, and a commoner one a level such as 3+
_SAMPLE = 1000  # distinct values


def read_covariate(column: Column) -> Covariate:
    if is_numeric(column):
        return numbers_or_codes(column.numbers())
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
    return Covariate(np.where(np.isfinite(values), values == codes[1], np.nan), tuple(f"{x:.15g}" for x in codes))


def is_numeric(column: Column) -> bool:
    sample = column.distinct[:_SAMPLE]
    words = [text for text in sample if not is_number(text)]
    if len(sample) <= _MOST_LEVELS and sum(map(column.texts.count, words)) >= _FEWEST_IN_A_LEVEL:
        return False
    return 2 * len(words) < len(sample) or not words


def levels_of(column: Column) -> tuple[str, ...] | None:
    """List the levels alphabetically, each under its commonest spelling; None where they could single people out."""
    counts, spellings = Counter(column.texts), dict[str, str]()
    for text in sorted(column.distinct, key=counts.__getitem__, reverse=True):
        spellings.setdefault(folded(text), text)
    if len(spellings) > min(_MOST_LEVELS, max(2, len(column.texts) // 2)):
        return None
    return tuple(spellings[key] for key in sorted(spellings))


def folded(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())
