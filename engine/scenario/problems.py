"""Pydantic's errors as sentences that name the field, the value found and the remedy."""

from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from engine.messages import InputError, Message, Problem, quote
from engine.scenario.values import Model

_MAX_PROBLEMS = 10


class Explained(Model):
    """Built by users, so bad keys raise an `InputError`."""

    def __init__(self, /, **keys: Any) -> None:
        try:
            super().__init__(**keys)
        except ValidationError as error:
            raise explain(error) from None

    # Without this mark pydantic would route its own validation through __init__, and wrap its error.
    __init__.__pydantic_base_init__ = True  # type: ignore[attr-defined]


def explain(error: ValidationError) -> InputError:
    problems: list[Problem] = []
    for details in error.errors():
        path = [str(part) for part in details["loc"] if not str(part).startswith("<")]
        cause = details.get("ctx", {}).get("error")
        if isinstance(cause, InputError):
            problems += [Problem(".".join(filter(None, [*path, field])), text) for field, text in cause.problems]
        else:
            problems.append(Problem(".".join(path), _sentence(details)))
    # A list whose items were all refused is also "too short"; the items' own problems say it better.
    fields = [problem.field for problem in problems]
    problems = [p for p in problems if not any(field.startswith(p.field + ".") for field in fields)]
    return InputError(*problems[:_MAX_PROBLEMS])


def _sentence(details: ErrorDetails) -> Message:
    found, limits = quote(details["input"]), details.get("ctx", {})
    match "missing" if details["input"] is None else details["type"]:
        case "missing":
            return Message("This value is missing. Add it.")
        case "less_than_equal":
            return Message("Found {found}. Enter at most {limit:g}.", found=found, limit=limits["le"])
        case "greater_than_equal":
            return Message("Found {found}. Enter at least {limit:g}.", found=found, limit=limits["ge"])
        case "greater_than" if not limits["gt"]:
            return Message("Found {found}. Enter a number above 0.", found=found)
        case "finite_number" | "float_type":
            return Message("Found {found}. Enter a number.", found=found)
        case "int_type":
            return Message("Found {found}. Enter a whole number.", found=found)
        case "string_type" | "path_type" | "string_too_short" | "string_unicode":
            return Message("Found {found}. Enter some text.", found=found)
        case "string_too_long":
            return Message("Found {found}. Use at most {limit} characters.", found=found, limit=limits["max_length"])
        case "literal_error":
            choices = limits["expected"].replace(" or ", ", ")
            return Message("{found} is not known. Use one of: {names}.", found=found, names=choices)
        case "tuple_type":
            return Message("Found {found}. Enter a list, in square brackets.", found=found)
        case "model_type":
            return Message("Found {found}. Enter a table of keys and values.", found=found)
        case "too_long":
            return Message("The list is too long. Give at most {limit} items.", limit=limits["max_length"])
        case "too_short":
            return Message("The list is empty. Give at least one item.")
    return Message("Found {found}. {reason}.", found=found, reason=details["msg"])
