"""Numbers for a finding's sentences. They are messages, so a page writes them in the marks of its language."""

import math

from engine.evidence.finding import Figure, Kind
from engine.messages import Message

_MOST_DECIMALS = 9
_LARGEST_RATIO = 1e6


def written(value: float, kind: Kind = "number") -> Message:
    """Write a number to three significant figures, or a whole count in full."""
    if math.isnan(value):
        return Message("unknown")
    if math.isinf(value):
        return Message("infinity") if value > 0 else Message("minus infinity")
    if kind == "ratio" and value > 0 and not 1 / _LARGEST_RATIO <= value <= _LARGEST_RATIO:
        return Message("over a million") if value > 1 else Message("under a millionth")
    if kind == "share":
        return Message("{number}%", number=written(100 * value))
    is_whole = value == 0 or (kind == "count" and value == round(value))
    decimals = 0 if is_whole else 2 - math.floor(math.log10(abs(float(f"{value:.3g}"))))
    return Message(f"{{number:,.{min(max(decimals, 0), _MOST_DECIMALS)}f}}", number=float(value))


def is_beyond_measure(ratio: Figure) -> bool:
    """Whether a ratio or one of its limits is past a million, either way, where its digits mean nothing."""
    return any(x < 1 / _LARGEST_RATIO or x > _LARGEST_RATIO for x in (ratio.value, ratio.lower, ratio.upper))


def told(figure: Figure) -> Message:
    """Write a figure with its interval, if it has one."""
    value, lower, upper = (written(x, figure.kind) for x in (figure.value, figure.lower, figure.upper))
    if math.isnan(figure.lower) or math.isnan(figure.upper):
        return value
    return Message("{value} (95% interval {lower} to {upper})", value=value, lower=lower, upper=upper)
