"""Excel workbooks to sheets."""

import io
import re
import struct
import zipfile
import zlib
from collections.abc import Iterator
from operator import itemgetter

from engine.tables import limits
from engine.tables.error_cells import xls_errors, xlsx_with_errors_as_text
from engine.tables.sheets import Cell, Sheet, filled_rows
from engine.tables.source import damaged

_XLSX, _XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_CHUNK = 100_000  # bytes
_FILLED_CELL = re.compile(rb' r="([A-Z]{1,3}+)(\d{1,9}+)"[^<>/]{0,200}+>')


def is_workbook(data: bytes) -> bool:
    return data.startswith((_XLSX, _XLS))


def read_workbook(file: str, data: bytes) -> list[Sheet]:
    from python_calamine import CalamineError

    try:
        if data.startswith(_XLSX):
            _check_archive(file, data)
            data = xlsx_with_errors_as_text(data)
        return list(_sheets(file, data))
    except (CalamineError, zipfile.BadZipFile, zlib.error, struct.error, EOFError, OSError, LookupError, RuntimeError):
        raise damaged(file) from None
    except BaseException as error:
        if type(error).__name__ == "PanicException":  # Rust's, which cannot be imported
            raise damaged(file) from None
        raise


def _check_archive(file: str, data: bytes) -> None:
    """Refuse too large an extent: Calamine fills the rectangle around the cells, so one far away takes all memory."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    limits.check_unpacked_size(file, sum(part.file_size for part in archive.infolist()))
    archive.getinfo("xl/workbook.xml")
    cells = 0
    for part in archive.infolist():
        with archive.open(part) as content:
            height, width = _extent(content.read(part.file_size))
        cells += height * width
        limits.check_extent(file, height, cells)


def _extent(xml: bytes) -> tuple[int, int]:
    rows, columns = {b"0"}, {b""}
    for start in range(0, len(xml), _CHUNK):
        cells = _FILLED_CELL.findall(xml, start, start + _CHUNK + 300)  # chunks overlap by more than a tag
        columns.update(map(itemgetter(0), cells))
        rows.update(map(itemgetter(1), cells))
    last = max(columns, key=lambda letters: (len(letters), letters))
    return max(map(int, rows)), sum((code - ord("@")) * 26**power for power, code in enumerate(last[::-1]))


def _sheets(file: str, data: bytes) -> Iterator[Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    errors = dict(zip(workbook.sheet_names, xls_errors(data), strict=False)) if data.startswith(_XLS) else {}
    cells = 0
    for name in (sheet.name for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet):
        sheet = workbook.get_sheet_by_name(name)
        last_row, last_column = sheet.end or (0, 0)
        cells += (last_row + 1) * (last_column + 1)
        limits.check_extent(file, last_row + 1, cells)
        rows = sheet.to_python(skip_empty_area=False)
        for (row, column), error in errors.get(name, {}).items():
            rows[row][column] = error
        lines = enumerate(rows, start=1)
        yield Sheet(file, name, filled_rows((line, list(map(_cell, values))) for line, values in lines))


def _cell(value: object) -> Cell:
    if isinstance(value, float):
        return value
    return float(value) if type(value) is int else str(value).strip()
