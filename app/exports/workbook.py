"""Results as a workbook: a summary, every year with its interval, single ages, and the assumptions."""

import io
import math
import textwrap
from collections.abc import Iterable, Sequence
from typing import Any

from xlsxwriter import Workbook

from app.charts.listings import outcome_rows, outcomes_title
from app.charts.palette import ACCENT, MUTED
from app.exports import results
from app.exports.report import Report, kind_of
from app.text import wording
from app.text.assumptions import settings_of
from app.text.comparison import Option
from app.text.limitations import LIMITS
from app.text.locales import _
from app.text.user_text import for_office
from engine.projection.intervals import CHANCE, COST_PER_QALY

_NUMBER_FORMATS = {"count": "#,##0", "money": "#,##0", "share": "0.00%", "years": "0.00"}
_LONGEST_CELL = 32_000  # characters
_LINE_POINTS = 15


class _Book:
    """Writes sheets and cells. Text is only ever written as text, so no name becomes a formula or a link."""

    def __init__(self, workbook: Workbook) -> None:
        self.workbook = workbook
        self.title = workbook.add_format({"bold": True, "font_size": 16})
        self.muted = workbook.add_format({"font_color": MUTED})
        self.wrapped = workbook.add_format({"text_wrap": True, "valign": "top"})
        heading = {"bold": True, "font_color": "white", "bg_color": ACCENT}
        self._header = workbook.add_format(heading)
        self._over_numbers = workbook.add_format(heading | {"align": "right"})
        self._numbers = {kind: workbook.add_format({"num_format": code}) for kind, code in _NUMBER_FORMATS.items()}

    def sheet(self, name: str, widths: Sequence[int]) -> Any:
        sheet = self.workbook.add_worksheet(name)
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        return sheet

    def cells(self, sheet: Any, row: int, values: Iterable[object], style: Any = None, start: int = 0) -> None:
        for column, value in enumerate(values, start):
            if isinstance(value, str):
                sheet.write_string(row, column, for_office(value), style)
            elif isinstance(value, int | float) and math.isfinite(value):
                sheet.write_number(row, column, value, style)

    def header(self, sheet: Any, row: int, names: Sequence[object], over_numbers: Sequence[object] = ()) -> None:
        self.cells(sheet, row, names, self._header)
        self.cells(sheet, row, over_numbers, self._over_numbers, len(names))

    def figures(self, sheet: Any, row: int, start: int, values: Iterable[float], indicator: str) -> None:
        kind = {CHANCE: "share", COST_PER_QALY: "money"}.get(indicator) or wording.INDICATORS[indicator].kind
        self.cells(sheet, row, values, self._numbers[kind], start)

    def prose(self, name: str, widths: Sequence[int], header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
        """Adds a sheet of wrapped text. It sets each row's height, which Excel does not when it opens a file."""
        sheet = self.sheet(name, widths)
        self.header(sheet, 0, header)
        sheet.freeze_panes(1, 0)
        for row, texts in enumerate(rows, 1):
            self.cells(sheet, row, texts, self.wrapped)
            lines = (
                sum(len(textwrap.wrap(line, width)) for line in text.split("\n"))
                for text, width in zip(texts, widths, strict=True)
            )
            sheet.set_row(row, min(_LINE_POINTS * max(1, *lines), 400))


def write(report: Report) -> bytes:
    file = io.BytesIO()
    with Workbook(file, {"in_memory": True}) as workbook:
        workbook.set_properties({"title": for_office(report.title), "comments": report.stamp})
        book = _Book(workbook)
        _summary(book, report)
        _over_time(book, report)
        _by_age(book, report)
        _assumptions(book, report)
        _about(book, report)
    return file.getvalue()


def _summary(book: _Book, report: Report) -> None:
    sheet, comparison = book.sheet(_("Summary"), [36, 38, 10, 20, 20, 20]), report.comparison
    sheet.hide_gridlines(2)
    book.cells(sheet, 0, [report.title], book.title)
    book.cells(sheet, 1, [report.subject], book.muted)
    sentences = [*report.headline.split("\n"), *report.caveats, "", outcomes_title(comparison)]
    for row, sentence in enumerate(sentences, 3):
        book.cells(sheet, row, [sentence])
    row = len(sentences) + 3
    names = [_("Scenario"), _("Indicator"), _("Currency")]
    book.header(sheet, row, names, [_("Value"), _("Lower 95%"), _("Upper 95%")])
    for option in comparison.options:
        for label, indicator, arm in outcome_rows(comparison):
            row += 1
            book.cells(sheet, row, [option.name, label, _currency(option, indicator)])
            book.figures(sheet, row, 3, comparison.estimate(option, indicator, arm), indicator)
    book.cells(sheet, row + 2, [f"{report.source_line} {report.stamp}"], book.muted)


def _currency(option: Option, indicator: str) -> str:
    return option.unit("care_cost").currency if "cost" in indicator else ""


def _labels(option: Option, key: results.Key) -> list[object]:
    arms = {"reference": _("Without policy"), "intervention": _("With policy"), "difference": _("Difference")}
    currency = _currency(option, key.indicator)
    indicator = results.indicator_name(key.indicator) + f" ({currency})" * bool(currency)
    return [option.name, indicator, arms[key.arm], _(wording.SEXES[key.sex])]


def _grid(book: _Book, name: str, header: Sequence[object]) -> Any:
    sheet = book.sheet(name, [30, 28, 15, 9, 7, *[17] * (len(header) - 1)])
    book.header(sheet, 0, [_("Scenario"), _("Indicator"), _("World"), _("Sex")], header)
    sheet.freeze_panes(1, 5)
    return sheet


def _over_time(book: _Book, report: Report) -> None:
    """The values, and the ends of their intervals in the same cells of two more sheets."""
    years = report.comparison.years
    sheets = [_grid(book, name, [_("Age"), *years]) for name in (_("Results"), _("Lower 95%"), _("Upper 95%"))]
    rows = [(option, *found) for option in report.comparison.options for found in results.over_time(option)]
    for row, (option, key, age, series) in enumerate(rows, 1):
        labels, start = [*_labels(option, key), age], 5 + years.index(option.projection.years[0])
        for sheet, values in zip(sheets, series, strict=True):
            book.cells(sheet, row, labels)
            book.figures(sheet, row, start, () if values is None else values.tolist(), key.indicator)
    for sheet in sheets:
        sheet.autofilter(0, 0, len(rows), 4)


def _by_age(book: _Book, report: Report) -> None:
    spans, year = [scenario.counted_ages for scenario in report.scenarios], report.comparison.year
    every_age = range(min(span.start for span in spans), max(span.stop for span in spans))
    sheet = _grid(book, _("By age"), [_("Year"), *every_age])
    rows = [(option, *found) for option in report.comparison.options for found in results.by_age(option, year)]
    for row, (option, key, ages, values) in enumerate(rows, 1):
        book.cells(sheet, row, [*_labels(option, key), year])
        book.figures(sheet, row, 5 + every_age.index(ages[0]), values.tolist(), key.indicator)
    sheet.autofilter(0, 0, len(rows), 4)


def _assumptions(book: _Book, report: Report) -> None:
    rows = (
        [option.name, x.section, x.label, x.value, *((kind_of(x.source), _(x.source.text)) if x.source else ("", ""))]
        for option in report.comparison.options
        for x in settings_of(option.scenario)
    )
    header = [_("Scenario"), _("Topic"), _("Setting"), _("Value"), _("Basis"), _("Source")]
    book.prose(_("Assumptions"), [28, 24, 38, 48, 13, 80], header, rows)


def _about(book: _Book, report: Report) -> None:
    names = {"version": _("Version"), "link": _("Link"), "source": _("Source"), "note": _("Note")}
    rows = [
        [names[kind], text[start : start + _LONGEST_CELL]]
        for kind, _scenario, text in report.particulars()
        if kind in names
        for start in range(0, len(text), _LONGEST_CELL)
    ]
    rows += [[_("Limit"), f"{_(claim)} {_(reason)}"] for claim, reason in LIMITS.items()]
    book.prose(_("About"), [14, 130], [_("About"), report.title], rows)
