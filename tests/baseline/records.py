"""The recorded files. Each holds named cases, and each case holds named lines."""

import json
import math
from pathlib import Path

INPUTS = Path(__file__).parent / "inputs"
RECORDED = Path(__file__).parent / "recorded"

SOLVED = 1e-9  # the relative tolerance of what is computed directly
FITTED = 1e-6  # and of what a search finds, since another processor may end it a step apart
_DIGITS = 11


def read(subject):
    return json.loads((RECORDED / f"{subject}.json").read_text("utf-8"))


def write(subject, cases):
    """Each line of a case takes one line of the file, so that a difference can be read."""

    def text(value):
        return json.dumps(value, ensure_ascii=False, allow_nan=False, separators=(",", ":"))

    def block(lines):
        return ",\n".join(f"  {text(name)}: {text(plain(value))}" for name, value in lines.items())

    blocks = ",\n".join(f"{text(name)}: {{\n{block(lines)}\n}}" for name, lines in cases.items())
    (RECORDED / f"{subject}.json").write_text(f"{{\n{blocks}\n}}\n", "utf-8")


def plain(value):
    """The value as JSON can hold it, with a hundred times the precision that is compared."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if not isinstance(value, float):
        return value
    if not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    rounded = float(f"{value:.{_DIGITS}g}")
    return int(rounded) if rounded.is_integer() else rounded


def _is_number(value):
    return isinstance(value, int | float) and not isinstance(value, bool)


def _largest(value):
    if isinstance(value, list):
        return max(map(_largest, value), default=0)
    return abs(value) if _is_number(value) else 0


def agrees(found, recorded, tolerance, floor):
    """A table may have gained keys. A list must have kept its length and its order."""
    if isinstance(recorded, dict):
        return isinstance(found, dict) and all(
            key in found and agrees(found[key], item, tolerance, floor) for key, item in recorded.items()
        )
    if isinstance(recorded, list):
        if not isinstance(found, list) or len(found) != len(recorded):
            return False
        return all(agrees(*pair, tolerance, floor) for pair in zip(found, recorded, strict=True))
    if _is_number(recorded) and _is_number(found):
        return math.isclose(found, recorded, rel_tol=tolerance, abs_tol=floor)
    return found == recorded


def hold(found, recorded, tolerance=SOLVED, floor=1e-12):
    """Fail unless every recorded line is found again.

    A difference between two large numbers carries their rounding, so the floor rises with the line's largest number.
    """
    assert recorded, "Nothing is recorded for this case."
    found = plain(found)
    moved = [
        f"{name}\n  recorded {line}\n  found    {found.get(name, 'nothing')}"
        for name, line in recorded.items()
        if name not in found or not agrees(found[name], line, tolerance, max(floor, 1e-13 * _largest(line)))
    ]
    assert not moved, f"{len(moved)} of {len(recorded)} lines differ from the release:\n" + "\n".join(moved[:12])


def few(items, count=3):
    """The first, the last, and some evenly between them."""
    items = list(items)
    if len(items) <= count:
        return items
    return [items[place * (len(items) - 1) // (count - 1)] for place in range(count)]
