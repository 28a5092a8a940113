"""The one way in for users' files.

A `Source` holds a file's bytes. `read_tables` finds the header of each sheet, and gives a `Table` whose cells know
their place. An `Inquiry` follows the reading, to collect its notes and what the file leaves open.
"""

from engine.tables.detection import read_tables
from engine.tables.questions import Answers, Inquiry, Question, Reading, UnsettledError
from engine.tables.source import Source
from engine.tables.table import Table

__all__ = ["Answers", "Inquiry", "Question", "Reading", "Source", "Table", "UnsettledError", "read_tables"]
