"""The names of scenarios: those that readers type, and those that the page generates."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from contextvars import copy_context
from itertools import chain, count

from app.text.interventions import suggested_name
from app.text.locales import _, choose, language, languages
from engine import Scenario
from engine.messages import refuse

LONGEST_NAME = 80
_NUMBER = re.compile(r"( \(\d{1,2}\))*$")  # what `unused_name` adds


def tidy_name(text: object) -> str:
    """Put a typed name on one line. Refuse one that is empty, too long, or holds a control character."""
    name = _on_one_line(text) if isinstance(text, str) else ""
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
    candidates = (_fitted(name, suffix) for suffix in suffixes)
    return next(candidate for candidate in candidates if candidate.casefold() not in folded)


def generated_name(scenario: Scenario) -> str:
    """The name that the page gives to a scenario, in the reader's language."""
    return _on_one_line(suggested_name(scenario))


def regenerated(name: str, scenario: Scenario) -> str | None:
    """Put a generated name into the reader's language, with any number that it has.

    Links do not say who wrote a name, so one counts as generated if the page gives it to this scenario in any
    language. For any other name, return none.
    """
    number = name[len(_NUMBER.sub("", name)) :]
    ours = _generated_names(scenario, language())
    if name in (_fitted(offer, suffix) for offer in ours for suffix in ("", number)):
        return name
    for code in set(languages()) - {language()}:
        for theirs, offer in zip(copy_context().run(_generated_names, scenario, code), ours, strict=True):
            for suffix in ("", number):
                if name == _fitted(theirs, suffix):
                    return _fitted(offer, suffix)
    return None


def current_names(stored: Sequence[str], scenarios: Sequence[Scenario]) -> list[str]:
    """The names of pins as the reader sees them: typed ones as they are, generated ones in the reader's language."""
    names = list(stored)
    for index, scenario in enumerate(scenarios):
        if (name := regenerated(names[index], scenario)) and name != names[index]:
            names[index] = unused_name(name, names)
    return names


def _generated_names(scenario: Scenario, code: str) -> list[str]:
    """Switch to a language, and list the names that the page gives to the scenario in it."""
    choose([code])
    return [generated_name(scenario), *[_("No policy")] * (not scenario.interventions)]


def _on_one_line(text: str) -> str:
    return unicodedata.normalize("NFC", " ".join(text.split()))


def _fitted(name: str, suffix: str) -> str:
    return name[: LONGEST_NAME - len(suffix)].rstrip() + suffix
