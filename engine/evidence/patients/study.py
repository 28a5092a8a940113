"""A cohort as it was read, with its life table and what the reader has to say."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from engine.evidence.patients.models.patients import LifeTable, Patients
from engine.evidence.patients.models.segments import Segments, split


class Term(NamedTuple):
    """A column of the design."""

    name: str
    column: str
    is_numeric: bool  # its effect is that of one unit
    is_binary: bool  # its covariate has two states and no more
    role: str  # "age", "sex" or "year", if it also indexes the life table


@dataclass(frozen=True, eq=False, repr=False)
class Study:
    patients: Patients
    table: LifeTable | None
    terms: tuple[Term, ...]
    groups: tuple[str, ...]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]

    @cached_property
    def segments(self) -> Segments:
        return split(self.patients, self.table)
