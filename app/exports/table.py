"""Results as one rectangular CSV table. The particulars are its first rows, so any reader of CSV opens it."""

import csv
import io
import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, repeat

from app.exports import results
from app.exports.report import Report
from app.figures.comparison import Option
from app.locales import numbers
from engine.arrays import Floats
from engine.projection.result import COLUMNS


def write(report: Report) -> bytes:
    about = (
        [as_text(scenario), "about", "", "", "", kind, "", "", "", as_text(sentence)]
        for kind, scenario, sentence in report.particulars()
    )
    figures = (_rows(option, report.comparison.year) for option in report.comparison.options)
    return csv_file(chain([["scenario", *COLUMNS, "description"]], about, *figures))


def csv_file(rows: Iterable[Sequence[object]]) -> bytes:
    """With a decimal comma the columns are parted by semicolons, as spreadsheets in such a language expect."""
    text = io.StringIO()
    csv.writer(text, delimiter=";" if numbers.decimal_mark() == "," else ",", lineterminator="\n").writerows(rows)
    return text.getvalue().encode("utf-8-sig", errors="replace")  # Excel needs the mark to see UTF-8


def as_text(text: str) -> str:
    """A spreadsheet would run a cell that starts like a formula."""
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text


def number_cell(value: float) -> str:
    return "" if math.isnan(value) else f"{value:.12g}".replace(".", numbers.decimal_mark())


def _rows(option: Option, year: int) -> Iterator[tuple[object, ...]]:
    mark = numbers.decimal_mark()

    def written(values: Floats | None) -> Iterator[str]:
        if values is None:
            return repeat("")
        return (f"{value:.12g}".replace(".", mark) if math.isfinite(value) else "" for value in values.tolist())

    name = as_text(option.name)
    for (indicator, arm, sex), age, series in results.over_time(option):
        description = results.indicator_name(indicator)
        for when, *figures in zip(option.projection.years, *map(written, series), strict=False):
            if figures[0]:
                yield name, arm, sex, when, age, indicator, *figures, description
    for (indicator, arm, sex), ages, values in results.by_age(option, year):
        description = results.indicator_name(indicator)
        for age, value in zip(ages, written(values), strict=True):
            if value:
                yield name, arm, sex, year, age, indicator, value, "", "", description
