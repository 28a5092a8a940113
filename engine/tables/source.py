"""A file's name and bytes, from a path, an upload or the clipboard, and its text, whichever way it was saved."""

import codecs
import gzip
import io
import zlib
from pathlib import Path
from typing import NamedTuple, Self

from engine.messages import InputError, Message, refuse
from engine.tables import limits

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # begins like the mark of UTF-16, so it comes first
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = ("cp1252", "mac_roman", "cp850")  # Western Europe on Windows, old Macs and DOS
_FRENCH = "àâçèéêîôùûÂÉ\u00a0"
_SAMPLE = 100_000  # bytes


class Source(NamedTuple):
    name: str  # for messages, and for what it says of the content; never opened
    data: bytes

    @classmethod
    def from_path(cls, path: Path) -> Self:
        return cls(str(path), read_bytes(path, place=str(path)))

    @classmethod
    def pasted(cls, text: str) -> Self:
        return cls(Message("Pasted table"), text.encode(errors="replace"))

    def unpacked(self) -> bytes:
        """The bytes, out of their gzip wrapping if they have one."""
        limits.check_size(self.name, len(self.data))
        if not self.data.startswith(b"\x1f\x8b"):
            return self.data
        try:
            data = gzip.GzipFile(fileobj=io.BytesIO(self.data)).read(limits.MAX_UNPACKED_BYTES + 1)
        except (OSError, EOFError, zlib.error):
            raise damaged(self.name) from None
        limits.check_unpacked_size(self.name, len(data))
        return data


def read_bytes(path: Path, place: str = "") -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(limits.MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or str(error)
        raise refuse(place, "The file cannot be read ({reason}). Check its path.", reason=reason) from None
    limits.check_size(place, len(data))
    return data


def damaged(name: str) -> InputError:
    return refuse(name, "The file is damaged, locked by a password, or not a table. Save it again as xlsx or CSV.")


def read_text(path: Path) -> str:
    return decode_text(read_bytes(path))


def decode_text(data: bytes) -> str:
    """Decode a file in a Unicode encoding, and give it Unix line ends."""
    try:
        return _checked("", data.decode(_unicode_encoding(data)))
    except UnicodeDecodeError as error:
        _checked("", data.decode("latin-1"))
        line = data.count(b"\n", 0, error.start) + 1
        raise refuse(f"line {line}", "A letter here is not in UTF-8. Save the file in that encoding.") from None


def decode_table(name: str, data: bytes) -> str:
    """Like `decode_text`, but a file may be in a code page too. Digits and plain letters are the same in all."""
    try:
        text = data.decode(_unicode_encoding(data))
    except UnicodeDecodeError:
        text = data.removeprefix(codecs.BOM_UTF8).decode(_code_page(data[:_SAMPLE]), errors="replace")
    return _checked(name, text.removesuffix("\x1a"))  # DOS ends its files so


def _unicode_encoding(data: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    start = data[:200]
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > 0.8 * len(high_bytes):
            return encoding
    return "utf-8-sig"


def _code_page(sample: bytes) -> str:
    """Guess the code page that gives most French letters: only French headers depend on the choice."""
    return max(_CODE_PAGES, key=lambda page: sum(map(sample.decode(page, errors="replace").count, _FRENCH)))


def _checked(place: str, text: str) -> str:
    if "\0" in text:
        raise refuse(place, "This is not a text file. Save it as text in UTF-8 (a workbook as CSV).")
    return text.replace("\r\n", "\n").replace("\r", "\n")
