"""Results as one rectangular CSV table. The particulars are its first rows, so any reader of CSV opens it."""

import math
from collections.abc import Iterator
from itertools import chain, repeat

from app.exports import results
from app.exports.report import Report
from app.text import number_formats
from app.text.comparison import Option
from app.text.spreadsheets import Numeral, csv_file
from engine.arrays import Floats
from engine.projection.result import COLUMNS


def write(report: Report) -> bytes:
    about = (
        [scenario, "about", "", "", "", kind, "", "", "", sentence] for kind, scenario, sentence in report.particulars()
    )
    figures = (_rows(option, report.comparison.year) for option in report.comparison.options)
    return csv_file(chain([["scenario", *COLUMNS, "description"]], about, *figures))


def _rows(option: Option, year: int) -> Iterator[tuple[object, ...]]:
    mark = number_formats.decimal_mark()

    def written(values: Floats | None) -> Iterator[str]:
        if values is None:
            return repeat("")
        return (Numeral(f"{x:.12g}".replace(".", mark)) if math.isfinite(x) else "" for x in values.tolist())

    name = option.name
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
