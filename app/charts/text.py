"""Text on a chart."""

import textwrap

ROW_PIXELS = 17  # the height of a row of text, at the usual size of letters
Text = str | tuple[str, ...]  # a tuple holds lines, of which some may be `Bold`


class Bold(str):
    """A line in bold type."""


def folded(name: str, letters: int, lines: int = 2) -> str:
    """Wraps a long name, and cuts it to the room beside a chart."""
    parts = textwrap.wrap(name, letters)
    return "\n".join(parts[:lines]) + "…" * (len(parts) > lines)
