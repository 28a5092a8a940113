"""Text for people: notes on a result, and errors that name the field at fault."""

import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from difflib import get_close_matches
from typing import Any, NamedTuple, Self

import numpy as np

_PLAIN_TEMPLATE = re.compile(r"([^{}]|\{[a-z_]+(:[+,]?(\.\d)?[dfg%]?)?\})*")


class Message(str):
    """An English sentence that remembers its template, so that a page can translate it."""

    template: str
    values: dict[str, Any]

    def __new__(cls, template: str, /, **values: Any) -> Self:
        message = super().__new__(cls, template.format(**values))
        message.template = template
        message.values = values
        return message

    def __getnewargs_ex__(self) -> tuple[tuple[str], dict[str, Any]]:
        return (self.template,), self.values


Progress = Callable[[Message, float], None]  # what is being done, and the share of the work that is over


def is_warning(note: Message) -> bool:
    """Whether a note opens with a warning, and so must stand beside the result."""
    return "warning" in note.values


class Problem(NamedTuple):
    """One fault in an input."""

    field: str  # a dotted path such as "interventions.0.remove", a place in a file, or empty
    message: Message

    def __str__(self) -> str:
        return f"{self.field}: {self.message}" if self.field else self.message


class InputError(ValueError):
    """The input cannot be used.

    Attributes:
        problems: One for each fault, with the `field` at fault and a `message` on what was found and what to do.
    """

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))

    def within(self, place: object) -> "InputError":
        """The same problems, prefixed with the file or the field that holds them."""
        return InputError(
            *(Problem(f"{place}: {field}" if field else str(place), text) for field, text in self.problems)
        )

    def relabelled(self, labels: Mapping[str, str]) -> "InputError":
        """The same problems, under the labels that a form or a command has for these keys."""
        return InputError(
            *(Problem(labels.get(field.split(".")[0].split(":")[0], field), text) for field, text in self.problems)
        )


def refuse(field: str, template: str, /, **values: Any) -> InputError:
    """An error with one problem, ready to raise."""
    return InputError(Problem(field, Message(template, **values)))


def quote(value: object) -> str:
    """A user's value as it should appear inside a message: recognisable, and never long."""
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def unknown(field: str, found: object, known: Iterable[str]) -> InputError:
    """An error for a name that is not one of `known`, with the nearest one."""
    names = {name.casefold(): name for name in known}
    if close := get_close_matches(str(found)[:100].casefold(), names, n=1):
        return refuse(
            field,
            "{found} is not known. Did you mean {name}?",
            found=quote(found),
            name=quote(names[close[0]]),
        )
    listed = ", ".join(list(names.values())[:16]) + (", ..." if len(names) > 16 else "")
    return refuse(field, "{found} is not known. Use one of: {names}.", found=quote(found), names=listed)


def flattened(value: Any) -> Any:
    """A message as JSON can hold it, so that it can still be translated when it is read back."""
    if isinstance(value, Message):
        return [value.template, {name: flattened(inner) for name, inner in value.values.items()}]
    return value.item() if isinstance(value, np.generic) else value


def restored(value: Any) -> Any:
    """It may come from a browser, so its template may fill in values and do nothing else."""
    if not isinstance(value, list):
        return value
    match value:
        case [str(template), dict(values)] if _PLAIN_TEMPLATE.fullmatch(template):
            with suppress(LookupError, TypeError):
                return Message(template, **{name: restored(inner) for name, inner in values.items()})
    raise ValueError("This is not a message.")


def is_message(value: Any) -> bool:
    """As it stands, or once restored."""
    with suppress(ValueError):
        return isinstance(restored(value), Message)
    return False
