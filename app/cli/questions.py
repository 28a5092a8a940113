"""A reader's open questions, as the options that settle them."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated

import typer

from app.cli.common import flag, say

if TYPE_CHECKING:
    from engine.stats.reference_levels import Reference

REFERENCE = "--reference"
ReferenceLevels = Annotated[
    list[str] | None, typer.Option(REFERENCE, help="A column's reference level, as in smoking=never. Repeat it.")
]


def given(**options: object) -> dict[str, str]:
    """The answers among a command's options, which are named after the questions' keys."""
    return {key: str(value) for key, value in options.items() if value is not None}


@contextmanager
def naming_options(option: str = "") -> Iterator[None]:
    """Add to each open question the option that answers it: one named after its key, or `option` with `{key}`."""
    from engine.messages import InputError, Message, Problem
    from engine.tables import UnsettledError
    from engine.tables.table import listed

    try:
        yield
    except UnsettledError as error:
        problems = list(error.faults)
        for question in error.questions:
            text = Message(
                "{question} Answer with {option}, one of: {choices}. The guess is {guess}.",
                question=question.text,
                option=option.format(key=question.key) or flag(question.key),
                choices=listed(list(question.choices)),
                guess=question.guess,
            )
            problems.append(Problem(question.place, text))
        raise InputError(*problems) from None


def say_how_to_choose(references: Iterable["Reference"]) -> None:
    """Name the option that settles each reference level that was guessed."""
    for guess in (reference for reference in references if reference.is_guess):
        say(f"Choose it with {REFERENCE} {guess.covariate}=..., one of: {', '.join(guess.levels)}.")


def pairs(option: str, texts: list[str] | None) -> dict[str, str]:
    from engine.messages import quote, refuse

    for text in (text for text in texts or () if "=" not in text):
        raise refuse(option, "Found {found}. Write it as name=value.", found=quote(text))
    return dict(text.split("=", 1) for text in texts or ())
