"""The words for each sex, in English and French."""

import re
from collections.abc import Iterable
from typing import Literal

from engine.words import plain

SexLabel = Literal["female", "male", "both"]

_WORDS: dict[SexLabel, str] = {
    "female": r"females?|wom[ae]n|femmes?|feminine?",
    "male": r"males?|m[ae]n|hommes?|masculine?",
    "both": r"both( sexes)?|(les )?deux sexes|tous sexes",
}
# These say a sex only as a whole label, or at the end of a name such as populationH.
_SHORT: dict[SexLabel, str] = {"female": "f|w", "male": "m|h", "both": "t|b|tot|total|all|ensemble|tous|persons"}
_STEM = r"pop|population|mortalite|deces|deaths?"  # names that run into the sex, as in PopMale


def sex_label(text: str) -> SexLabel | None:
    return next((sex for sex in _WORDS if re.fullmatch(f"{_WORDS[sex]}|{_SHORT[sex]}", plain(text))), None)


def sex_in(texts: Iterable[str]) -> SexLabel | None:
    """The sex of the first text that names just one."""
    for words in map(plain, texts):
        found = [
            sex
            for sex in _WORDS
            if re.search(rf"\b({_STEM})?({_WORDS[sex]})\b|(^|\b({_STEM}|rate|mx|qx) ?)({_SHORT[sex]})$", words)
        ]
        if len(found) == 1:
            return found[0]
    return None
