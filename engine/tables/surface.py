"""Values by single age and calendar year, which is what every national table is read into."""

import hashlib
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.arrays import Floats, Integers
from engine.sexes import Sex

MAX_DEATH_RATE = 10.0  # per person-year; observed rates past 105 are noisy and can pass 1


@dataclass(frozen=True, eq=False)
class Surface:
    """One value for each completed age and calendar year."""

    first_age: int
    first_year: int
    values: Floats  # age, year

    def __post_init__(self) -> None:
        self.values.flags.writeable = False  # surfaces are shared between projections

    @property
    def last_age(self) -> int:
        return self.first_age + len(self.values) - 1

    @property
    def last_year(self) -> int:
        return self.first_year + len(self.values[0]) - 1

    def at(self, ages: Integers, years: Integers) -> Floats:
        """Values at ages and years that broadcast together; past an edge, the nearest."""
        rows = ages.clip(self.first_age, self.last_age) - self.first_age
        columns = years.clip(self.first_year, self.last_year) - self.first_year
        return self.values.take(rows * self.values.shape[1] + columns)

    def grid(self) -> tuple[Integers, Integers]:
        """The ages as a column and the years as a row."""
        ages = np.arange(self.first_age, self.last_age + 1)
        return ages[:, None], np.arange(self.first_year, self.last_year + 1)

    @cached_property
    def digest(self) -> str:
        extent = f"{self.first_age} {self.first_year} {self.values.shape}"
        return hashlib.sha256(extent.encode() + self.values.tobytes()).hexdigest()


@dataclass(frozen=True)
class NationalTables:
    """What some files held. Either part may be empty, or have one sex."""

    mortality: dict[Sex, Surface]
    size: dict[Sex, Surface]
    spread_from: int | None = None  # the first age of an open group of people that was spread over single ages
