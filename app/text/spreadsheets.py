"""Text and numbers in files that a spreadsheet opens."""

import csv
import io
import math
from collections.abc import Iterable, Sequence

from app.text import number_formats


def csv_file(rows: Iterable[Sequence[object]]) -> bytes:
    """Write rows as CSV. With a decimal comma the columns are parted by semicolons, as spreadsheets then expect."""
    text = io.StringIO()
    csv.writer(text, delimiter=";" if number_formats.decimal_mark() == "," else ",", lineterminator="\n").writerows(
        rows
    )
    return text.getvalue().encode("utf-8-sig", errors="replace")  # Excel needs the mark to see UTF-8


def as_text(text: str) -> str:
    """Put an apostrophe before a cell that starts like a formula, which a spreadsheet would run."""
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text


def number_cell(value: float) -> str:
    return "" if math.isnan(value) else f"{value:.12g}".replace(".", number_formats.decimal_mark())
