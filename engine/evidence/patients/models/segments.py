"""Follow-up cut at birthdays and new years, into segments in which the life table's rate is constant."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.arrays import Floats, Integers, Mask
from engine.evidence.patients.models.patients import LifeTable, Patients
from engine.stats.cox import RiskSets, Ties, partial_likelihood
from engine.stats.newton import LikelihoodFit, maximise

SLIVER = 1e-9  # years; two times this near are one, rounded in two ways


@dataclass(frozen=True, eq=False, repr=False)
class Segments:
    """In order of patient, then of time. Every patient has at least one."""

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
    def middle(self) -> Floats:
        return (self.start + self.end) / 2

    @property
    def expected(self) -> Floats:
        return self.rate * self.length

    def totals(self, values: Floats) -> Floats:
        """For each patient."""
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
        """Cut again at these times, which rise."""
        passed = np.searchsorted(times, self.start, side="right")
        whole, rank = _repeated(np.maximum(np.searchsorted(times, self.end) - passed, 0) + 1)
        band, edges = passed[whole] + rank, np.r_[-np.inf, times, np.inf]
        start, end = np.maximum(self.start[whole], edges[band]), np.minimum(self.end[whole], edges[band + 1])
        return Segments(self.patient[whole], start, end, self.rate[whole])


def split(patients: Patients, table: LifeTable | None) -> Segments:
    """With no table the rate is 1, which turns a model of the ratio into a model of the death rate itself."""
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
    """Each position as many times as its count, and which of those times it is."""
    whole = np.repeat(np.arange(len(counts)), counts)
    return whole, np.arange(len(whole)) - (np.cumsum(counts) - counts)[whole]


def fit_cox(risk: RiskSets, design: Floats, ties: Ties = "breslow") -> LikelihoodFit:
    return maximise(partial_likelihood(risk, design, ties), np.zeros(design.shape[1]))
