"""Words, sexes, ages and years as tables write them, in English and French."""

import re
from collections.abc import Callable, Iterable, Mapping
from itertools import pairwise
from typing import Literal, NamedTuple, TypeVar

from engine.words import plain, unaccented

Meaning = TypeVar("Meaning")

MAX_AGE = 130
FIRST_YEAR, LAST_YEAR = 1750, 2300
# Patterns for the `plain` name of a column.
SEX_COLUMN = r"sex|sexe|gender|genre|sex (name|label)"
AGE_COLUMN = (
    r"x|agegrp|agegroup|(\w+ d )?ages?(?! (interval|span|width|end|to|max|fin|id|group id|standard\w*|specific)\b)"
    r"( .*)?"
)

_OPEN_FROM = 80  # a last group that starts at this age or later has no end
_AGE_WORDS = re.compile(r"(?<![a-z])(aged?s?|years?|yrs?|y|ans?|old|de|from|d')(?![a-z])|\*+$|^'")
_AGE_FORMS: dict[re.Pattern[str], Callable[..., tuple[int, int | None]]] = {
    re.compile(r"(\d+)(?:[.,]0+)?"): lambda age: (age, age),
    re.compile(r"\[(\d+) ?[-,;] ?(\d+)[\[)]"): lambda first, end: (first, end - 1),
    re.compile(r"\[?(\d+) ?(?:-+|to|a|_) ?(\d+)\]?"): lambda first, last: (first, last),
    re.compile(r"(\d+) ?(?:\+|plus|(?:and|or|&|et|ou) ?(?:\+|over|older|above|more|plus))"): lambda age: (age, None),
    re.compile(r"(?:>=|ge) ?(\d+)"): lambda age: (age, None),
    re.compile(r"> ?(\d+)"): lambda age: (age + 1, None),
    re.compile(r"(?:<|under|less than|moins|lt) ?(\d+)"): lambda end: (0, end - 1),
    re.compile(r"<= ?(\d+)"): lambda last: (0, last),
}
_YEARS = re.compile(r"[x']?(\d{4})(?:[.,]0+|-01-01)?(?: ?[-/] ?(\d{4}))? ?(?:\(\w{1,12}\)|[pre]|\*+|\+)?")
_NUMERAL = re.compile(r"\+?\d+\.?\d*(e[+-]?\d{1,2})?")
SexLabel = Literal["female", "male", "both"]

_WORDS: dict[SexLabel, str] = {
    "female": r"females?|wom[ae]n|femmes?|feminine?",
    "male": r"males?|m[ae]n|hommes?|masculine?",
    "both": r"both( sexes)?|(les )?deux sexes|tous sexes",
}
# These say a sex only as a whole label, or at the end of a name such as populationH.
_SHORT: dict[SexLabel, str] = {"female": "f|w", "male": "m|h", "both": "t|b|tot|total|all|ensemble|tous|persons"}
_STEM = r"pop|population|mortalite|deces|deaths?"  # names that run into the sex, as in PopMale


class Band(NamedTuple):
    """A span of whole years, both ends included."""

    first: int
    last: int | None  # None for "and over"

    def __str__(self) -> str:
        if self.last is None:
            return f"{self.first}+"
        return str(self.first) if self.last == self.first else f"{self.first}–{self.last}"

    @property
    def width(self) -> int:
        """The number of years in the band. An open band counts as its first year."""
        return 1 if self.last is None else self.last - self.first + 1


class Period(NamedTuple):
    first: int
    last: int

    def __str__(self) -> str:
        return str(Band(*self))


def meaning(patterns: Mapping[Meaning, str], texts: Iterable[str]) -> Meaning | None:
    """Return the key of the first pattern found, as whole words, in the first text that holds any."""
    for words in map(plain, texts):
        for name, pattern in patterns.items():
            if re.search(rf"(?<!\w)(?:{pattern})(?!\w)", words):
                return name
    return None


def age_band(text: str) -> Band | None:
    """Read `65`, `65-69`, `de 65 à 69 ans`, `<1`, `100+`, `108 et +` and the like; None if it is no age."""
    words = " ".join(_AGE_WORDS.sub(" ", _whole(unaccented(text))).split())
    for form, ends in _AGE_FORMS.items():
        if match := form.fullmatch(words):
            band = Band(*ends(*map(int, match.groups())))
            return band if band.first <= (MAX_AGE if band.last is None else band.last) <= MAX_AGE else None
    return None


def period(text: str) -> Period | None:
    """Read `2018`, `2018 (p)`, `2015-2020` and the like; None if it is no year."""
    if not (match := _YEARS.fullmatch(_whole(re.sub(r"(?<=^\d)[ ,](?=\d{3}$)", "", unaccented(text))))):
        return None
    first, last = int(match[1]), int(match[2] or match[1])
    return Period(first, last) if FIRST_YEAR <= first <= last <= LAST_YEAR else None


def without_shared_ends(bands: Iterable[Band]) -> dict[Band, Band]:
    """What each band means where a table writes 60-65, 65-70 for 60-64, 65-69. Empty where it does not."""
    ordered = sorted(set(bands), key=lambda band: (band.first, band.width))
    shared = [band.last == after.first != after.last for band, after in pairwise(ordered) if band.width > 1]
    if not (shared and all(shared)):
        return {}
    return {band: Band(band.first, band.first + band.width - 2) for band in ordered if band.width > 1}


def groups_from_starts(starts: Iterable[int]) -> dict[int, Band]:
    """Groups that a table names by their first ages alone, of which there are at least two."""
    ages = sorted(starts)
    last = None if ages[-1] >= _OPEN_FROM else 2 * ages[-1] - ages[-2] - 1
    return {age: Band(age, after - 1) for age, after in pairwise(ages)} | {ages[-1]: Band(ages[-1], last)}


def _whole(text: str) -> str:
    """Write a numeral plainly, since programs write 65 as 6.5e+01."""
    numeral = text.replace(",", ".") if "e" in text else text
    return f"{float(numeral):.15g}" if _NUMERAL.fullmatch(numeral) else text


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
