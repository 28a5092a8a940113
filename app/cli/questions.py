"""A reader's open questions, as the options that settle them."""

from collections.abc import Iterator
from contextlib import contextmanager

from app.cli.common import flag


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


def pairs(option: str, texts: list[str] | None) -> dict[str, str]:
    from engine.messages import quote, refuse

    for text in (text for text in texts or () if "=" not in text):
        raise refuse(option, "Found {found}. Write it as name=value.", found=quote(text))
    return dict(text.split("=", 1) for text in texts or ())
