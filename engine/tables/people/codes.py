"""Columns of two states: yes or no, and sex."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import compress
from typing import Literal

from engine.arrays import Floats
from engine.messages import Message, quote, refuse
from engine.sexes import SEXES
from engine.stats.covariates import Covariate
from engine.tables import Question
from engine.tables.error_cells import is_error
from engine.tables.labels import sex_label
from engine.tables.numbers import as_number
from engine.tables.people.column import Column, is_blank
from engine.tables.people.roles import ROLES
from engine.words import plain

Flag = Literal["ill", "died"]

_ANSWERS = {1.0: r"1|yes|y|true|t|oui|o|vrai", 0.0: r"0|no|n|false|f|non|faux"}
_STATES: dict[Flag, dict[float, str]] = {
    "ill": {1.0: r"ill|sick|diagnosed|demented|dementia|malade|demente?", 0.0: r"healthy|well|saine?"},
    "died": {1.0: r"dead|died|deceased|death|decedee?|deces|morte?", 0.0: r"alive|living|censored|vivante?|en vie"},
}
_CASES = {1.0: r"cases?|cas|event|evenement|onset", 0.0: r"controls?|temoins?|non cases?|no event|none"}
_ALL_OTHERS = "all-others"
_MAY_BE_REVERSED = r"alive|vivante?|cens\w*|healthy|saine?|free|vital"  # names under which 1 may mean no
_MOST_CODES = 6
_STRAY_SHARE = 0.02  # of the rows


def read_flag(column: Column, role: Flag) -> Floats:
    """Read whether people are ill, or died, as 1 for yes and 0 for no."""
    codes = _codes(column)
    known = _known_flag(column, codes, [_STATES[role]])
    if known is None:
        known = _asked_flag(column, role, ROLES[role].label, codes)
    return column.values(lambda text: known.get(_code(text)))


def read_event(column: Column, key: str, yes: str | None = None) -> Floats:
    """As `read_flag`, for an event of any kind. `key` names its questions. Given `yes`, every other code is no."""
    codes = _codes(column)
    if yes is None or yes == "":
        kinds = [x for x in (*_STATES.values(), _CASES) if any(re.fullmatch(x[1.0], code) for code in codes)]
        known = None if len(kinds) > 1 else _known_flag(column, codes, [*_STATES.values(), _CASES])
    elif _code(str(yes)) in codes:
        _check_few(column, codes)
        known = {code: float(code == _code(str(yes))) for code in codes}
    else:
        raise refuse(column.place, "No row has the code {code}. Check the code of the event.", code=quote(str(yes)))
    if known is None:
        known = _asked_flag(column, key, None, codes)
    return column.values(lambda text: known.get(_code(text)))


def _known_flag(column: Column, codes: Counter[str], states: Sequence[dict[float, str]]) -> dict[str, float] | None:
    """Map each code to 1 or 0, or return None where the codes do not speak for themselves."""
    words = states if column.says(_MAY_BE_REVERSED) else [*states, _ANSWERS]
    known = {
        code: value
        for code in codes
        for patterns in words
        for value, pattern in patterns.items()
        if re.fullmatch(pattern, code)
    }
    others = codes.keys() - known.keys()
    other_digits = sum(codes[code] for code in others if code.isdigit())
    are_strays = len(set(known.values())) == 2 and other_digits <= _STRAY_SHARE * codes.total()
    return None if others and not are_strays else known


def holds_codes(texts: Sequence[str]) -> bool:
    distinct = set(texts)
    return len(distinct) <= _MOST_CODES or sum(text[:1].isdigit() for text in distinct) <= _MOST_CODES


def is_yes_or_no(texts: Sequence[str]) -> bool:
    codes = {_code(text) for text in set(texts) if not is_blank(text)}
    return bool(codes) and all(re.fullmatch("|".join(_ANSWERS.values()), code) for code in codes)


def names_sexes(texts: Sequence[str]) -> bool:
    """Tell whether the texts name both sexes, or one with hardly anything else: M beside V is a code."""
    labels = Counter[str | None]()
    for text, count in Counter(texts).items():
        if not (is_blank(text) or is_error(text)):
            labels[sex_label(text)] += count
    counts = [labels[sex] for sex in SEXES]
    return all(counts) or sum(counts) > (1 - _STRAY_SHARE) * labels.total()


def read_sex(column: Column) -> Covariate:
    codes = _codes(column)
    sexes: dict[str, str | None] = {code: sex_label(code) for code in codes}
    if codes and not names_sexes(column.texts):
        _check_few(column, codes)
        choices = sorted(code for code, _ in codes.most_common(2))
        if len(choices) == 1:
            choices = sorted({*choices, "0", "1", "2"})
        text = Message("Sex is written as a code. Which code is female?")
        female = _ask_code(column, "female_code", text, choices, codes)
        column.note(Message("Sex code {code} is read as female.", code=female))
        sexes = {code: "female" if code == female else "male" for code in choices}
    positions = {code: SEXES.index(sex) for code, sex in sexes.items() if sex in SEXES}
    return Covariate(column.values(lambda text: positions.get(_code(text))), SEXES)


def _ask_code(column: Column, key: str, text: Message, choices: Sequence[str], codes: Counter[str]) -> str:
    """Ask for a code, showing each one's rows: whoever has no codebook may still know which group is the larger."""
    counted = {code: Message("{code} (rows: {count:,})", code=code, count=codes[code]) for code in choices}
    return column.inquiry.ask(Question(key, column.place, text, counted, choices[-1]))


def _asked_flag(column: Column, role: str, label: str | None, codes: Counter[str]) -> dict[str, float]:
    """Ask which codes mean yes and no. Without a `label` it is any event, since "cens: yes" reads both ways."""
    if label:
        question = Message("{role}: which code means yes?", role=label)
        opposite = Message("{role}: which code means no?", role=label)
    else:
        question = Message("Which code means that the event (death, or being a case) happened?")
        opposite = Message("Which code means that it did not happen?")
    _check_few(column, codes)
    choices = sorted(codes if len(codes) > 1 else {*codes, "0", "1"})
    yes = _ask_code(column, f"{role}_code", question, choices, codes)
    others = [code for code in sorted(codes) if code != yes]
    if len(others) > 1:
        pooled = {_ALL_OTHERS: Message("All the others")} if not label else {}
        noes = {**{x: x for x in others}, **pooled}
        no = column.inquiry.ask(Question(f"not_{role}_code", column.place, opposite, noes, others[0]))
        others = others if no in pooled else [no]
    column.note(Message("Code {code} is read as yes.", code=yes))
    return {yes: 1.0} | dict.fromkeys(others, 0.0)


def _codes(column: Column) -> Counter[str]:
    """Count each code in the rows that are kept. The cells of a rejected row may belong to another column."""
    codes = Counter[str]()
    for text, count in Counter(compress(column.texts, column.sieve.kept)).items():
        if not (is_blank(text) or is_error(text)):
            codes[_code(text)] += count
    return codes


def _code(text: str) -> str:
    number = as_number(text.replace(",", "."), ".")
    return plain(text) or text if number is None else f"{number:g}"


def _check_few(column: Column, codes: Counter[str]) -> None:
    if len(codes) > _MOST_CODES:
        raise refuse(
            column.place,
            "Found {count} different values where two are expected. Choose another column.",
            count=len(codes),
        )
