"""The one way in for users' files."""

from engine.tables.reader import Row, read_rows
from engine.tables.text import read_text

__all__ = ["Row", "read_rows", "read_text"]
