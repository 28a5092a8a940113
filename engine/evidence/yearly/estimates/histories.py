"""People's yearly answers, and the years at risk that they give at a lag."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Integers, Mask
from engine.evidence.regression.estimates.likelihoods import check_cells, width_of
from engine.messages import refuse
from engine.stats.covariates import Covariate


class PersonYears(NamedTuple):
    """One entry for each year that a person begins at risk."""

    people: Integers
    years: Integers
    outcomes: Integers  # 0, but for the year of an event, which has its cause, from 1
    records: Integers  # the position of the person's latest record at the lag
    is_filled: Mask  # the answer is older than the lag
    lag: int

    def where(self, kept: Mask) -> "PersonYears":
        return PersonYears._make([*(column[kept] for column in self[:-1]), self.lag])


@dataclass(frozen=True, eq=False, repr=False)
class Histories:
    """Personal health data. Everybody has a record, and every record a value of every variable."""

    # By person. A year runs from its number to the next
    entries: Floats
    exits: Floats
    outcomes: Integers
    # By record, in order of person and then of year
    people: Integers
    years: Integers
    answered: Integers  # the year in which the measure was last given
    variables: dict[str, Covariate]  # the measure, then the covariates

    @property
    def last_years(self) -> Integers:
        return np.ceil(self.exits).astype(np.int64) - 1

    def lengths(self, lag: int) -> Integers:
        """Each person's years at risk, from the first that has an answer so long before."""
        first_answers = self.years[np.flatnonzero(np.diff(self.people, prepend=-1))]
        firsts = np.maximum(np.floor(self.entries).astype(np.int64), first_answers + lag)
        return np.maximum(self.last_years - firsts + 1, 0)

    def check_size(self, lag: int, has_yearly_baseline: bool) -> None:
        """Refuse a lag that leaves no year at risk, or a model too large to hold."""
        if not (count := int(self.lengths(lag).sum())):
            raise refuse("lag", "Nobody is followed for so long after a first answer. Choose a shorter lag.")
        years = self.last_years.max() - self.years.min() + 1
        check_cells(count * (2 * width_of(self.variables) + (years if has_yearly_baseline else 2)))

    def at_lag(self, lag: int) -> PersonYears:
        lengths = self.lengths(lag)
        people = np.repeat(np.arange(len(lengths)), lengths)
        to_come = np.cumsum(lengths)[people] - 1 - np.arange(len(people))
        years = self.last_years[people] - to_come
        span = max(self.last_years.max(), self.years.max()) - self.years.min() + 1
        records = np.searchsorted(self.people * span + self.years, people * span + years - lag, side="right") - 1
        outcomes = np.where(to_come == 0, self.outcomes[people], 0)
        return PersonYears(people, years, outcomes, records, self.answered[records] < years - lag, lag)


def latest_known(values: Floats, people: Integers) -> Integers:
    """For each record, that person's latest with a value, never a later one. Where there is none, the record itself."""
    positions = np.arange(len(values))
    latest = np.maximum.accumulate(np.where(np.isnan(values), 0, positions))
    return np.where(people[latest] == people, latest, positions)
