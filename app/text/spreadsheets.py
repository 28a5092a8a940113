"""The writing of every CSV file that can hold a user's text. No cell of text breaks its row or starts a formula."""

import csv
import io
import math
import re
from collections.abc import Iterable, Sequence
from functools import cache, partial
from typing import TYPE_CHECKING

from app.text import number_formats
from app.text.user_text import for_office

if TYPE_CHECKING:
    import pandas as pd


class Numeral(str):
    """A number that is already written out. Unlike text, it may start with a minus sign."""


def number_cell(value: float) -> Numeral:
    return Numeral("" if math.isnan(value) else f"{value:.12g}".replace(".", number_formats.decimal_mark()))


def csv_file(rows: Iterable[Sequence[object]]) -> bytes:
    """Write rows for the reader. With a decimal comma the columns are parted by semicolons, as spreadsheets expect."""
    text = csv_text(rows, ";" if number_formats.decimal_mark() == "," else ",")
    return text.encode("utf-8-sig")  # Excel needs the mark to see UTF-8


def csv_text(rows: Iterable[Sequence[object]], delimiter: str = ",") -> str:
    text, safe = io.StringIO(), cache(partial(_text_cell, delimiter=delimiter))
    csv.writer(text, delimiter=delimiter, lineterminator="\n").writerows(
        [safe(cell) if isinstance(cell, str) and not isinstance(cell, Numeral) else cell for cell in row]
        for row in rows
    )
    return text.getvalue()


def csv_of_table(table: "pd.DataFrame") -> str:
    """Write a table of the engine's as the commands print it: with commas, and 12 significant figures."""
    texts = {
        name: column.map({text: _text_cell(text, ",") for text in column.dropna().unique()})
        for name, column in table.select_dtypes(exclude=["number", "bool"]).items()
    }
    safe = table.assign(**{str(name): column for name, column in texts.items()})
    return safe.to_csv(index=False, float_format="%.12g", lineterminator="\n")


def _text_cell(text: str, delimiter: str) -> str:
    """Put a text on one line, with an apostrophe before it if it starts like a formula.

    A spreadsheet in another language cuts the line at the other delimiter, so no formula may follow that either."""
    other = ";" if delimiter == "," else ","
    text = re.sub(f'{other}(?="*[=+@-])', f"{other} ", for_office(text).replace("\n", " "))
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text
