"""Which level of a covariate the others are compared with. One rule serves every regression and every table."""

import re
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from engine.messages import Message, quote, unknown
from engine.stats.covariates import Covariate
from engine.words import plain, unaccented

_NO_ANSWER = (
    r"n ?[adkr]|n c|dk|dna|nspp|unk|(.* )?(unknown|inconnue?s?|refus(ed|al|es?)?|nsp)\b.*|declined( to .*)?"
    r"|((data|value|donnees?|valeurs?) )?(missing|manquante?s?)( data| values?)?|blank|empty|vide"
    r"|unsure|uncertain|incertaine?"
    r"|un(answered|specified|recorded|reported|stated|determined|available)|indetermin(ate|ee?)"
    r"|(no|non|sans|pas de|pas d|aucune|absence de) ?(answer|response|reply|data|record|info|information|opinion|idea"
    r"|reponse|donnees?|objet|avis)s?"
    r"|not (known|stated|recorded|reported|answered|asked|available|applicable|specified|given|measured|assessed|sure)"
    r"|(non|pas) (renseigne|precise|connu|communique|declare|disponible|applicable|repondu|mesure|concerne"
    r"|specifie)e?s?"
    r"|(i )?(don ?t|do not|doesn ?t|does not|did not|didn ?t) (know|answer|remember|say)\b.*"
    r"|(prefers?|(would )?rather) not\b.*|((je )?ne )?sai[st] pas\b.*|ne (se prononce|souhaite|veut|repond) pas\b.*"
)
# Names of the unexposed, the surest first: "never" beats "not now", and "normal" beats "low".
_UNEXPOSED = (
    r"(never|jamais)\b.*|.* (never|jamais)|un(exposed|treated)|controls?|temoins?|placebo|ref(erence)?",
    r"(no|non|not|none|aucune?|sans|pas|without|0|zero)( [a-z].*)?|n|false|faux|non(smok|drink|expos|fum|buv|us)\w+"
    r"|absente?|negati(ve|f)|normale?|good|bon(ne)?|healthy|saine?|abstainers?|abstinente?s?|teetotal(l?ers?)?",
    r"(low|lowest|faible|bas|basse|light|legere?|less than|under|below|moins de)\b.*",
)
_YES, _NO = r"yes|y|true|oui|o|vrai", r"no|n|false|non|faux"
_ANSWER_CODES = {"0", "1", "2"}
_NO_ANSWER_CODE = r"-1|-?[789]|-?(77+|88+|9+[789])"  # as surveys write "refused", "don't know" and "missing"


@dataclass(frozen=True)
class Reference:
    """The level of a column that its other levels are compared with.

    Attributes:
        covariate: The column's name.
        levels: Its levels, with the reference first.
        default: The level that is the reference unless another is chosen.
        is_guess: Whether the direction of a ratio rests on a guess, since nothing says which level is unexposed.
    """

    covariate: str
    levels: tuple[str, ...]
    default: str
    is_guess: bool = False

    @property
    def warning(self) -> Message:
        """What to say of a guess."""
        return Message(
            "{warning}: nothing says which level of {name} is the unexposed one, so {level} is taken. If that is "
            "wrong, so is the direction of the ratio. Choose the reference level.",
            warning=Message("Warning"),
            name=self.covariate,
            level=quote(self.levels[0]),
        )


def is_no_answer(level: str) -> bool:
    """Whether a level stands for a missing value, such as "don't know" or "non renseigné"."""
    return _says(_NO_ANSWER, level)


def is_no_answer_code(number: str) -> bool:
    """Whether a number is one that surveys use for a missing value, such as 9, 99 or -9."""
    return bool(re.fullmatch(_NO_ANSWER_CODE, number))


def no_answers(levels: Sequence[str]) -> list[str]:
    """Among all of a column's levels, those that stand for a missing value: by their words, or as 9 beside 1 and 2."""
    answers = [level for level in levels if not (is_no_answer(level) or is_no_answer_code(level))]
    is_yes_or_no = len(answers) == 2 and all(x in _ANSWER_CODES or any(map(str.isalpha, x)) for x in answers)
    if is_yes_or_no and set(levels) != {"-1", "0", "1"}:
        return [level for level in levels if level not in answers]
    return list(filter(is_no_answer, levels))


def answered(levels: Sequence[str]) -> list[str]:
    """The levels whose words are not for a missing value; or all, if each is, as "refused" beside "accepted" may be."""
    return [level for level in levels if not is_no_answer(level)] or list(levels)


def answers_among(levels: Sequence[str]) -> list[str]:
    """As `answered`, for all the levels of a column of people, where a code too may stand for no answer."""
    return [level for level in levels if level not in no_answers(levels)] or list(levels)


def default_reference(levels: Sequence[str]) -> tuple[str, bool]:
    """Return the level whose name says "unexposed", or else the first that is an answer; and whether that is sure."""
    known = answered(levels)
    below = [level for level in known if level.startswith(("<", "≤"))]
    worded = [level for level in known if not level.startswith(("<", "≤", ">", "≥"))]  # "> 0" does not say 0
    for found in (*([level for level in worded if _says(words, level)] for words in _UNEXPOSED), below):
        if found:
            return found[0], len(found) == 1 < len(known)
    return known[0], False


def find_level(levels: Sequence[str], given: object) -> str | None:
    """Find the level that a user names, by a text in any case or by a number."""
    text = f"{given:.15g}" if isinstance(given, float) else str(given)
    if text in levels:
        return text
    return next((level for level in levels if _compact(level) == _compact(text)), None)


def level_named(field: str, levels: Sequence[str], given: object) -> str:
    """As `find_level`, but refuse a level that does not exist."""
    if (level := find_level(levels, given)) is None:
        raise unknown(field, given, levels)
    return level


def against(covariate: Covariate, reference: str) -> Covariate:
    """Put the reference first, as a design matrix takes it, and the levels that are no answer last."""
    values, levels = covariate
    ordered = tuple(sorted(levels, key=lambda level: (level != reference, level in no_answers(levels))))
    positions = np.array([*map(ordered.index, levels), np.nan])
    return Covariate(positions[np.nan_to_num(values, nan=-1).astype(int)], ordered)


def comparison_name(covariate: str, level: str, reference: str) -> str:
    """Name a risk factor by its levels. Where they are yes against no, the covariate's name says it all."""
    if not level or (covariate and _says(_YES, level) and _says(_NO, reference)):
        return covariate
    if not covariate:
        return Message("{level}, against {reference}", level=level, reference=reference)
    return Message("{name}: {level}, against {reference}", name=covariate, level=level, reference=reference)


def warn_of_guesses(references: Iterable[Reference]) -> None:
    """Raise a Python warning for each guess, at the line that called the public function that calls this."""
    for guess in (reference for reference in references if reference.is_guess):
        remedy = f"Pass references={{{guess.covariate!r}: ...}}, with one of: {', '.join(guess.levels)}."
        warnings.warn(f"{guess.warning} {remedy}", ReferenceLevelWarning, stacklevel=3)


class ReferenceLevelWarning(UserWarning):
    """A reference level was guessed."""


def _says(pattern: str, level: str) -> bool:
    """Match a level's words, with or without a code before them, as in "2 = no"."""
    words = plain(level)
    return any(re.fullmatch(pattern, text) for text in (words, re.sub(r"^\d+ (?=[a-z])", "", words)))


def _compact(level: str) -> str:
    return "".join(unaccented(level).split())
