"""The kinds of file, by their extension. The libraries for Office files are imported on first use."""

from collections.abc import Callable
from typing import NamedTuple

from app.exports import briefing, csv_table, picture
from app.exports.report import Report


class Format(NamedTuple):
    write: Callable[[Report], bytes]
    mimetype: str


def _workbook(report: Report) -> bytes:
    from app.exports import workbook

    return workbook.write(report)


def _deck(report: Report) -> bytes:
    from app.exports import deck

    return deck.write(report)


FORMATS = {
    "csv": Format(csv_table.write, "text/csv"),
    "xlsx": Format(_workbook, "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
    "pptx": Format(_deck, "application/vnd.openxmlformats-officedocument.presentationml.presentation"),
    "html": Format(briefing.write, "text/html"),
    "svg": Format(picture.write, "image/svg+xml"),
}
