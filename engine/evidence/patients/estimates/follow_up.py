"""Patients, their life table, and their follow-up cut into segments in which the table's rate is constant."""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np

from engine.arrays import Floats, Integers, Mask
from engine.sexes import SEXES, Sex
from engine.stats.cox import RiskSets
from engine.stats.kaplan_meier import count_at_risk
from engine.tables.surface import Surface

_LOWEST_RATE = 1e-6  # a small country has cells with no deaths, in which a patient may yet die
SLIVER = 1e-9  # years; two times this near are one, rounded in two ways


@dataclass(frozen=True, eq=False, repr=False)
class Patients:
    """Personal health data. Each is at risk after `entry`, up to and including `time`. What was not read is 0."""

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

    def at_risk(self, times: Floats) -> Integers:
        return count_at_risk(self.entry, self.time, times)

    def since(self, start: float) -> "Patients":
        """Leave out the follow-up before `start`."""
        return self.replace(entry=self.entry.clip(min=start)).where(self.time > start)

    def until(self, end: float) -> "Patients":
        """Leave out the follow-up after `end`."""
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


@dataclass(frozen=True, eq=False, repr=False)
class Segments:
    """Stretches of follow-up, in order of patient and then of time. Every patient has at least one."""

    patient: Integers
    start: Floats
    end: Floats
    rate: Floats

    @cached_property
    def first(self) -> Integers:
        """Each patient's first segment."""
        return np.flatnonzero(np.diff(self.patient, prepend=-1))

    @cached_property
    def last(self) -> Integers:
        """Each patient's last segment, whose rate a death takes."""
        return np.append(self.first[1:], len(self.patient)) - 1

    @property
    def length(self) -> Floats:
        return self.end - self.start

    @property
    def expected(self) -> Floats:
        return self.rate * self.length

    def ages(self, patients: Patients) -> Floats:
        """The age reached in the middle of each segment."""
        return patients.age[self.patient] + (self.start + self.end) / 2

    def totals(self, values: Floats) -> Floats:
        """Add up values by segment for each patient."""
        return np.add.reduceat(values, self.first)

    def before(self, values: Floats) -> Floats:
        """For each segment, the sum over that patient's earlier ones."""
        running = np.cumsum(values) - values
        return running - running[self.first][self.patient]

    def at_exit(self, values: Mask) -> Floats:
        """Each patient's event, put in their last segment."""
        spread = np.zeros(len(self.patient))
        spread[self.last] = values
        return spread

    def risk_sets(self, died: Mask) -> RiskSets:
        """Cox's risk sets, with each patient weighted by the life table's rate at each moment."""
        ends = self.end + SLIVER  # a death on a cut meets everybody's earlier rate, however each was rounded
        ends[self.last] = self.end[self.last]
        return RiskSets(self.start[self.first], ends, died, self.rate, self.last)

    def cut(self, times: Floats) -> "Segments":
        """Cut the segments again at these rising times."""
        passed = np.searchsorted(times, self.start, side="right")
        whole, rank = _repeated(np.maximum(np.searchsorted(times, self.end) - passed, 0) + 1)
        band, edges = passed[whole] + rank, np.r_[-np.inf, times, np.inf]
        start, end = np.maximum(self.start[whole], edges[band]), np.minimum(self.end[whole], edges[band + 1])
        return Segments(self.patient[whole], start, end, self.rate[whole])


def split(patients: Patients, table: LifeTable | None) -> Segments:
    """Cut follow-up at birthdays and new years. With no table the rate is 1, and a ratio is the death rate itself."""
    if table is None:
        return Segments(np.arange(len(patients)), patients.entry, patients.time, np.ones(len(patients)))
    # Birthdays and new years take turns, so each patient's cuts are two series a year apart.
    clocks = np.array([patients.age, patients.year])
    firsts = np.sort(np.ceil(clocks + patients.entry + SLIVER) - clocks, axis=0)
    counts = np.ceil(patients.time - SLIVER - firsts).clip(min=0).sum(axis=0).astype(np.int64) + 1
    patient, rank = _repeated(counts)
    end = firsts[rank & 1, patient] + (rank >> 1)
    last = np.cumsum(counts) - 1
    end[last] = patients.time
    start = np.roll(end, 1)
    start[last - counts + 1] = patients.entry
    kept = end > start  # not so where a birthday falls on 1 January
    patient, start, end = patient[kept], start[kept], end[kept]
    middle = (start + end) / 2
    rate = table.rates(patients.sex[patient], patients.age[patient] + middle, patients.year[patient] + middle)
    return Segments(patient, start, end, rate)


def sums_by(index: Integers, values: Floats | Mask, size: int = 0) -> Floats:
    return np.bincount(index, values, size).astype(np.float64, copy=False)


def _repeated(counts: Integers) -> tuple[Integers, Integers]:
    """Repeat each position as many times as its count, and number those repeats from 0."""
    whole = np.repeat(np.arange(len(counts)), counts)
    return whole, np.arange(len(whole)) - (np.cumsum(counts) - counts)[whole]
