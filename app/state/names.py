"""The names that readers give to scenarios."""

import unicodedata
from collections.abc import Iterable
from itertools import chain, count

from engine.messages import refuse

LONGEST_NAME = 80


def tidy_name(text: object) -> str:
    """Put a typed name on one line. Refuse one that is empty, too long, or holds a control character."""
    name = unicodedata.normalize("NFC", " ".join(text.split())) if isinstance(text, str) else ""
    if not name:
        raise refuse("", "Enter a name.")
    if len(name) > LONGEST_NAME:
        raise refuse("", "This name is too long. Use at most {limit} characters.", limit=LONGEST_NAME)
    if any(unicodedata.category(letter) in ("Cc", "Cs") or letter in "\ufffe\uffff" for letter in name):
        raise refuse("", "This name holds a control character. Type it again.")
    return name


def unused_name(name: str, taken: Iterable[str]) -> str:
    """`name`, shortened to fit, with a number after it if another has it."""
    folded = {other.casefold() for other in taken}
    suffixes = chain([""], (f" ({number})" for number in count(2)))
    candidates = (name[: LONGEST_NAME - len(suffix)].rstrip() + suffix for suffix in suffixes)
    return next(candidate for candidate in candidates if candidate.casefold() not in folded)
