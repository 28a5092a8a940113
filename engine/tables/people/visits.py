"""One row for each visit. Every array is by row: what is known of a person is repeated on each of their rows."""

import numpy as np

from engine.arrays import Floats, Mask
from engine.messages import Message, refuse
from engine.stats.covariates import Covariate
from engine.tables.people.codes import read_flag
from engine.tables.people.cohort import Cohort
from engine.tables.people.column import Column
from engine.tables.people.lives import ILL_AT_ENTRY, check_order, ending
from engine.tables.people.rejections import Sieve
from engine.tables.people.times import Columns, Written, in_years, read_times


class Visits:
    def __init__(self, columns: Columns, sieve: Sieve) -> None:
        self._columns, self._sieve = columns, sieve
        positions = {text: position for position, text in enumerate(columns["id"].distinct)}
        self._person = np.array([positions.get(text, len(positions)) for text in columns["id"].texts])
        columns["id"].reject_missing(self._person == len(positions))
        self._ill = read_flag(columns["ill"], "ill")
        self._written = read_times(columns)
        self._attended = ~np.isnan(self._ill)

    def lives(self) -> Cohort:
        """People enter at their first visit, the first time at which they are known to be healthy."""
        columns, sieve = self._columns, self._sieve
        columns["visit"].reject_missing(self._attended & np.isnan(self._written.times["visit"]))
        flag = self._largest(read_flag(columns["died"], "died")) if "died" in columns else None
        self._reject_whole_people()
        times = in_years(self._by_person(), columns)
        visit = np.where(self._attended, times["visit"], np.nan)
        entry, last_seen = self._smallest(visit), self._largest(visit)
        columns["ill"].reject_missing(np.isnan(entry))
        returns = np.bincount(self._person[self._attended & sieve.kept]) > 1
        if returns.any() and not np.any(entry < last_seen):
            raise refuse(columns["visit"].place, "This never changes between visits. Choose the time of each visit.")
        diagnosis = self._smallest(np.where(self._ill == 1, visit, np.nan))
        sieve.reject(diagnosis <= entry, ILL_AT_ENTRY)
        last_healthy = self._largest(np.where(self._ill == 0, visit, np.nan))
        cohort = Cohort(entry, last_healthy, diagnosis, *ending(times, flag, last_seen, columns, sieve))
        check_order(cohort, last_seen, sieve)
        return cohort

    def earliest(self, column: Column, covariate: Covariate) -> Covariate:
        values, visit = covariate.values, np.nan_to_num(self._written.times["visit"], nan=np.inf)
        first = self._smallest(np.where(np.isnan(values), np.nan, visit))
        if np.any(self._smallest(values) < self._largest(values)) or np.any(first > self._smallest(visit)):
            column.note(Message("This changes between visits. Each person's earliest known value is used."))
        return covariate._replace(values=self._smallest(np.where(visit == first, values, np.nan)))

    def one_row_each(self) -> Mask:
        """A row for each person who is kept. Call it last: it rejects the missed visits, but not their people."""
        self._reject_whole_people()
        chosen = np.zeros_like(self._attended)
        chosen[np.unique(self._person, return_index=True)[1]] = True
        chosen &= self._sieve.kept
        self._sieve.reject(
            ~self._attended, Message("A visit with no state of health. The person's other visits are used.")
        )
        return chosen

    def _by_person(self) -> Written:
        times, dated = dict(self._written.times), self._written.dated
        for role in [role for role in times if role != "visit"]:
            smallest, times[role] = self._smallest(times[role]), self._largest(times[role])
            reason = Message("The person's rows disagree in column {column}.", column=self._columns[role].name)
            self._sieve.reject(smallest < times[role], reason)
        if "entry" not in times or {"entry", "visit"} <= dated:
            times["entry"] = self._smallest(np.where(self._attended, times["visit"], np.nan))
            dated |= {"entry"} if "visit" in dated else set()
        return Written(times, dated)

    def _reject_whole_people(self) -> None:
        faulty = np.isin(self._person, self._person[~self._sieve.kept])
        self._sieve.reject(faulty, Message("Another row of this person is rejected."))

    def _largest(self, values: Floats) -> Floats:
        largest = np.full(self._person.max() + 1, np.nan)
        np.fmax.at(largest, self._person, values)
        return largest[self._person]

    def _smallest(self, values: Floats) -> Floats:
        return -self._largest(-values)
