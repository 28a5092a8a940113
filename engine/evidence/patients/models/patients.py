"""Patients and the life table that they are set against. Patients are personal health data."""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np

from engine.arrays import Floats, Integers, Mask
from engine.sexes import SEXES, Sex
from engine.tables.surface import Surface

_LOWEST_RATE = 1e-6  # a small country has cells with no deaths, in which a patient may yet die


@dataclass(frozen=True, eq=False, repr=False)
class Patients:
    """Somebody is at risk after `entry`, up to and including `time`. What was not read is 0."""

    age: Floats  # at diagnosis
    year: Floats  # the date of diagnosis
    sex: Integers  # a position in SEXES
    entry: Floats
    time: Floats
    died: Mask
    exited: Mask  # by the competing exit
    group: Integers
    design: Floats  # patient, term

    def __len__(self) -> int:
        return len(self.time)

    def where(self, kept: Mask | Integers) -> "Patients":
        return Patients(*(getattr(self, field.name)[kept] for field in fields(self)))

    def replace(self, **arrays: Any) -> "Patients":
        return Patients(**vars(self) | arrays)

    def until(self, end: float) -> "Patients":
        """Without the follow-up after `end`."""
        seen = self.time <= end
        cut = self.replace(time=self.time.clip(max=end), died=self.died & seen, exited=self.exited & seen)
        return cut.where(self.entry < end)


@dataclass(frozen=True, eq=False)
class LifeTable:
    name: str
    surfaces: dict[Sex, Surface]

    def rates(self, sex: Integers, age: Floats, year: Floats) -> Floats:
        """Deaths per person-year. Past an edge, the nearest age or year stands in."""
        first_year, values = self._block
        _, ages, years = values.shape
        rows, columns = age.astype(np.int64).clip(0, ages - 1), (year.astype(np.int64) - first_year).clip(0, years - 1)
        return values.take((sex * ages + rows) * years + columns)

    @cached_property
    def _block(self) -> tuple[int, Floats]:
        """The first year, and the rates [sex, age, year] on one grid."""
        held = list(self.surfaces.values())
        ages = np.arange(max(surface.last_age for surface in held) + 1)[:, None]
        years = np.arange(min(surface.first_year for surface in held), max(surface.last_year for surface in held) + 1)
        absent = np.full((len(ages), len(years)), np.nan)
        values = np.array([self.surfaces[sex].at(ages, years) if sex in self.surfaces else absent for sex in SEXES])
        return int(years[0]), values.clip(min=_LOWEST_RATE)
