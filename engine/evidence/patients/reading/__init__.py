"""From a file of patients and a life table to a `Study`, with an account of every row."""

from engine.evidence.patients.reading.columns import Names
from engine.evidence.patients.reading.life_tables import TableInput
from engine.evidence.patients.reading.steps import read_study
from engine.evidence.patients.reading.times import TimeUnit

__all__ = ["Names", "TableInput", "TimeUnit", "read_study"]
