"""Files to take away. Each is written from one `Report`, so the page and the command give the same ones."""

from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from app.exports.report import Report


class Format(NamedTuple):
    module: str  # it has a function `write`, and is imported on first use
    mimetype: str

    def write(self, report: "Report") -> bytes:
        return import_module(f"app.exports.{self.module}").write(report)


FORMATS = {
    "csv": Format("csv_table", "text/csv"),
    "xlsx": Format("workbook", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
    "pptx": Format("deck", "application/vnd.openxmlformats-officedocument.presentationml.presentation"),
    "html": Format("briefing", "text/html"),
    "svg": Format("picture", "image/svg+xml"),
}
