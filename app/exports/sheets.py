"""The parts of a workbook: its sheets, headers, figures and sentences."""

import math
import textwrap
from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any

from xlsxwriter import Workbook

from app.charts.palette import ACCENT, MUTED
from app.text.user_text import for_office

_LINE_POINTS, _LINE_LETTERS = 15, 150


class Book:
    """Writes sheets and cells. Text is only ever written as text, so no name becomes a formula or a link."""

    def __init__(self, workbook: Workbook) -> None:
        self.workbook = workbook
        self.title = workbook.add_format({"bold": True, "font_size": 16})
        self.muted = workbook.add_format({"font_color": MUTED})
        self.wrapped = workbook.add_format({"text_wrap": True, "valign": "top"})
        heading = {"bold": True, "font_color": "white", "bg_color": ACCENT}
        self._header = workbook.add_format(heading)
        self._over_numbers = workbook.add_format(heading | {"align": "right"})
        self.bold = workbook.add_format({"bold": True})
        self.numbers = cache(lambda code: workbook.add_format({"num_format": code, "align": "right"}))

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

    def figures(self, sheet: Any, row: int, start: int, values: Iterable[object], number_format: str) -> None:
        self.cells(sheet, row, values, self.numbers(number_format), start)

    def sentences(self, sheet: Any, row: int, texts: Iterable[str], style: Any = None) -> int:
        """Writes each text across the sheet, on as many rows as it needs. Returns the next free row."""
        for text in texts:
            for line in textwrap.wrap(text, _LINE_LETTERS, break_on_hyphens=False):
                self.cells(sheet, row, [line], style)
                row += 1
        return row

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
