"""Users' text on its way to a reader, where it may neither break a file nor reorder the words around it.

A scenario keeps its names as they were given, since a factor's name seeds its draws. They are made safe to show here.
"""

import re

_START, _END = "\u2068", "\u2069"  # of an isolate, which takes its direction from its own first letter
_LEFT_TO_RIGHT = "\u200e"  # an invisible letter
_SEPARATOR = " · "
_BREAKS = re.compile(r"\r\n?|[\t\x0b\x0c\x85\u2028\u2029]")
_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_OVERRIDES = re.compile(r"[\u202a-\u202e\u2066\u2067\u206a-\u206f]")
_ISOLATE = re.compile(f"{_START}([^{_START}{_END}\n]*){_END}|[{_START}{_END}]")  # a whole one, or a stray end
_RIGHT_TO_LEFT = re.compile(
    r"[\u0590-\u08ff\u200f\ufb1d-\ufdff\ufe70-\ufefc\U00010800-\U00010fff\U0001e800-\U0001efff]"
)


def printable(text: str) -> str:
    """Make a text fit for a page, a terminal or XML. Line feeds stay, and so do the letters of every script.

    Other breaks become spaces, other control characters become "\ufffd", and overrides of direction are dropped."""
    if text.isascii() and text.isprintable():
        return text
    text = _OVERRIDES.sub("", _CONTROLS.sub("\ufffd", _BREAKS.sub(" ", text)))
    text = _ISOLATE.sub(lambda found: found[0] if found[1] else "", text)
    if _runs_right_to_left(text):  # or a figure after the separator would jump in front of a Hebrew name
        text = re.sub(f"{_LEFT_TO_RIGHT}?{_SEPARATOR}", _LEFT_TO_RIGHT + _SEPARATOR, text)
    return text


def isolated(text: str) -> str:
    """Make a text fit to stand inside a sentence: Arabic or Hebrew keeps its direction, and keeps it to itself."""
    parts = re.split(f"(\n|{_LEFT_TO_RIGHT}?{_SEPARATOR})", printable(text))
    return "".join(_START + _ISOLATE.sub(r"\1", x) + _END if _runs_right_to_left(x) else x for x in parts)


def for_office(text: str) -> str:
    """Like `printable`, for spreadsheets and slides. Not all know isolates, so each is closed by the older mark."""
    text = printable(text).replace(_START, "").replace(_END, _LEFT_TO_RIGHT)
    is_like_markup = text.startswith("<r>") and text.endswith("</r>")  # which XlsxWriter would write unescaped
    return text + _LEFT_TO_RIGHT * is_like_markup


def _runs_right_to_left(text: str) -> bool:
    return not text.isascii() and bool(_RIGHT_TO_LEFT.search(_ISOLATE.sub("", text)))
