"""A workbook's error cells, such as #DIV/0!, as the text that Excel would write in a CSV file.

Calamine gives them as empty cells, and an empty cell has a meaning: in a cohort, that the person was never diagnosed.
"""

import io
import re
import struct
import zipfile
from collections.abc import Iterator, Sequence

ErrorCells = dict[tuple[int, int], str]  # by row and column, both from 0

_ERROR_TYPE = re.compile(rb"""t=(?<=\st=)(["'])e\1(?=[^<>]{0,200}+>)""")
_FORMULA = re.compile(rb"<f[ >]")
_UNCALCULATED = re.compile(
    rb'<c (r="\w++")(?![^<>]*t="str")[^<>]{0,200}+><f(?: [^<>]{0,200}+)?>([^<]*+)</f>(?:<v ?/>|<v></v>)?</c>'
)

# The older format, as Microsoft's [MS-XLS] and [MS-CFB] lay it out.
_SHEET, _BEGIN, _END, _CONSTANT, _RESULT = 0x85, 0x809, 0x0A, 0x205, 0x06
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_LAST_SECTOR = 0xFFFFFFFA  # higher numbers end a chain
_ENTRY_BYTES, _SMALL_SECTOR_BYTES, _SMALL_STREAM_BYTES = 128, 64, 4096


def is_error(text: str) -> bool:
    """Whether a cell holds a spreadsheet's error in any language, such as #REF! or #VALEUR!. #N/A is a blank."""
    return text.startswith("#") and bool(re.fullmatch(r"#[¡¿]?[A-ZÀ-Ý/0]{3,14}[!?]", text))


def xlsx_with_errors_as_text(data: bytes) -> bytes:
    """Return the workbook with its errors retyped as text, as are the formulas that no program has calculated."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    changed = {}
    for part in archive.infolist():
        xml = archive.read(part)
        retyped = _ERROR_TYPE.sub(b't="str"', xml)
        if _FORMULA.search(retyped):
            retyped = _UNCALCULATED.sub(rb'<c \1 t="str"><v>=\2</v></c>', retyped)
        if retyped != xml and part.filename.endswith(".xml"):
            changed[part.filename] = retyped
    if not changed:
        return data
    with zipfile.ZipFile(content := io.BytesIO(), "w") as copy:
        for name in dict.fromkeys(archive.namelist()):
            copy.writestr(name, changed.get(name) or archive.read(name))
    return content.getvalue()


def xls_errors(data: bytes) -> list[ErrorCells]:
    """Find the error cells of each sheet, in the workbook's order."""
    stream = _workbook_stream(data)
    starts = [int.from_bytes(body[:4], "little") for kind, body in _records(stream, 0) if kind == _SHEET]
    return [dict(_errors_from(stream, start)) for start in starts]


def _errors_from(stream: bytes, start: int) -> Iterator[tuple[tuple[int, int], str]]:
    for kind, body in _records(stream, start):
        if kind == _CONSTANT and body[7]:
            code = body[6]
        elif kind == _RESULT and body[6] == 2 and body[12:14] == b"\xff\xff":
            code = body[8]
        else:
            continue
        yield struct.unpack_from("<HH", body), _ERRORS.get(code, "#VALUE!")


def _records(stream: bytes, position: int) -> Iterator[tuple[int, bytes]]:
    """Give the kind and the body of each record of one part, without those of the charts that lie within it."""
    depth = 0
    while position + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, position)
        depth += (kind == _BEGIN) - (kind == _END)
        if depth <= 0:
            return
        if depth == 1:
            yield kind, stream[position + 4 : position + 4 + size]
        position += 4 + size


def _workbook_stream(data: bytes) -> bytes:
    """Take the records out of their compound file, which is a small file system of chained sectors."""
    size = 1 << struct.unpack_from("<H", data, 30)[0]
    first_entries, first_small_links, more = struct.unpack_from("<I8xI4xI", data, 48)
    sectors = _cut(data[size:], size)
    holders = _numbers(data[76:512])  # of the links between sectors
    while more <= _LAST_SECTOR and len(holders) < len(sectors):
        *others, more = _numbers(sectors[more])
        holders += others
    links = _numbers(b"".join(sectors[at] for at in holders if at < len(sectors)))
    entries = _cut(_chain(sectors, links, first_entries), _ENTRY_BYTES)
    named = {entry[:64].decode("utf-16-le", "replace").partition("\0")[0].casefold(): entry for entry in entries[::-1]}
    first, length = struct.unpack_from("<II", named.get("workbook") or named["book"], 116)
    if length < _SMALL_STREAM_BYTES:
        small = _chain(sectors, links, struct.unpack_from("<I", entries[0], 116)[0])
        sectors, links = _cut(small, _SMALL_SECTOR_BYTES), _numbers(_chain(sectors, links, first_small_links))
    return _chain(sectors, links, first)[:length]


def _chain(sectors: Sequence[bytes], links: Sequence[int], at: int) -> bytes:
    followed: dict[int, bytes] = {}
    while at < len(sectors) and at not in followed:
        followed[at] = sectors[at]
        at = links[at]
    return b"".join(followed.values())


def _cut(data: bytes, size: int) -> list[bytes]:
    return [data[start : start + size] for start in range(0, len(data), size)]


def _numbers(data: bytes) -> list[int]:
    return list(struct.unpack_from(f"<{len(data) // 4}I", data))
