"""Checks of a tool's plain inputs. Each takes the keyword and its value, and returns the value ready for use."""

import math
from collections.abc import Collection
from typing import Any, TypeVar

import numpy as np

from engine.messages import quote, refuse, unknown
from engine.tables.limits import MOST_PEOPLE

RATIO_LIMITS = (1e-6, 1e6)

_NUMBERS = (float, np.floating, np.integer)
_Option = TypeVar("_Option")


def number(field: str, value: Any) -> float:
    """Accept a finite number that is not a boolean."""
    if not _is_number(value):
        raise refuse(field, "Found {found}. Enter a number.", found=_found(value))
    return float(value)


def count(field: str, value: Any, *, least: int = 0, most: int = MOST_PEOPLE) -> int:
    found = number(field, value)
    if found != math.floor(found) or not least <= found <= most:
        raise refuse(
            field,
            "Found {found}. Enter a whole number from {low} to {high:,}.",
            found=_found(value),
            low=least,
            high=most,
        )
    return int(found)


def positive(field: str, value: Any, *, most: float = 1e15) -> float:
    found = number(field, value)
    if found <= 0:
        raise refuse(field, "Found {found}. Enter a number above 0.", found=_found(value))
    if found > most:
        raise refuse(field, "Found {found}. Enter at most {limit:g}.", found=_found(value), limit=most)
    return found


def ratio(field: str, value: Any) -> float:
    found, (low, high) = number(field, value), RATIO_LIMITS
    if not low <= found <= high:
        raise refuse(
            field,
            "Found {found}. Enter a ratio from {low:f} to {high:,.0f}, such as 1.1.",
            found=_found(value),
            low=low,
            high=high,
        )
    return found


def share(field: str, value: Any, *, may_be_none: bool = True, may_be_all: bool = True) -> float:
    """Accept a fraction. The message gives percentages, which read alike on the page and in a notebook."""
    found = number(field, value)
    if not 0 <= found <= 1:
        raise refuse(field, "Found {found:g}%. Enter a share from 0% to 100%.", found=100 * found)
    if found == 0 and not may_be_none:
        raise refuse(field, "Enter a share above 0%.")
    if found == 1 and not may_be_all:
        raise refuse(field, "Enter a share below 100%.")
    return found


def choice(field: str, value: Any, options: Collection[_Option]) -> _Option:
    """Accept one of the options. It must have the same type too, so that True is not taken for 1."""
    for option in options:
        if isinstance(value, type(option)) and isinstance(value, bool) == isinstance(option, bool) and value == option:
            return option
    raise unknown(field, value, map(str, options))


def _is_number(value: Any) -> bool:
    if isinstance(value, bool):
        return False
    return abs(value) < 10**300 if isinstance(value, int) else isinstance(value, _NUMBERS) and math.isfinite(value)


def _found(value: Any) -> str:
    """The value as an error quotes it: NumPy's numbers as plain ones, and 3.0 as 3."""
    return f"{float(value):.15g}" if _is_number(value) or isinstance(value, _NUMBERS) else quote(value)
