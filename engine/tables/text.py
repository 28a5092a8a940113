"""Bytes to text, whichever way the file was saved."""

import codecs
from pathlib import Path

from engine.messages import refuse

MAX_BYTES = 50_000_000


def read_text(path: Path) -> str:
    """The text of a file in UTF-8, UTF-16 or Windows-1252, with Unix line ends."""
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or str(error)
        raise refuse("", "The file cannot be read ({reason}). Check its path.", reason=reason) from None
    if len(data) > MAX_BYTES:
        raise refuse("", "The file is larger than {limit} MB. Make it smaller.", limit=MAX_BYTES // 10**6)
    text = _decode(data)
    if "\0" in text:
        raise refuse("", "This is not a text file. Save it as text in UTF-8 (a workbook as CSV).")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _decode(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", errors="replace")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")
