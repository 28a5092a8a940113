"""Users' words in the simple form that patterns are matched against."""

import re
import unicodedata

_LONGEST_LABEL = 400
_DASHES = str.maketrans(dict.fromkeys("‐‑‒–—−", "-") | {"≥": ">=", "≤": "<=", "’": "'"})


def plain(text: str) -> str:
    """Return the words of a text in lower case, with no accents or punctuation."""
    return " ".join(re.findall(r"[^\W_]+|[%‰]", unaccented(text)))


def unaccented(text: str) -> str:
    """Return the start of a text in lower case, with no accents, and with ASCII dashes and comparison signs."""
    if text.isascii():
        return text[:_LONGEST_LABEL].lower()
    letters = unicodedata.normalize("NFKD", text[:_LONGEST_LABEL].translate(_DASHES)).casefold()
    return "".join(letter for letter in letters if not unicodedata.combining(letter))
