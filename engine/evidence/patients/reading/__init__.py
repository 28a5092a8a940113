"""From a file of patients and a life table to a `Study`, with an account of every row."""

from engine.evidence.patients.reading.columns import Names
from engine.evidence.patients.reading.life_tables import TableInput
from engine.evidence.patients.reading.study import Study, read_study
from engine.evidence.patients.reading.times import TimeUnit

__all__ = ["Names", "Study", "TableInput", "TimeUnit", "read_study"]
