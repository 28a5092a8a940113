"""From a cohort's rows, one for each person or one for each visit, to each person's times."""

from collections import Counter

import numpy as np

from engine.arrays import Floats, Mask
from engine.messages import Message, refuse
from engine.stats.covariates import Covariate
from engine.tables import Question
from engine.tables.labels import MAX_AGE
from engine.tables.people.codes import read_flag
from engine.tables.people.cohort import Cohort
from engine.tables.people.column import Column, Sieve, is_blank
from engine.tables.people.roles import ROLES, Role
from engine.tables.people.times import Columns, Times, Written, in_years, read_times

ILL_AT_ENTRY = Message("Already ill at entry.")
_LATEST_FIRST_EVENT = 2  # years; in a cohort followed from time 0, somebody is seen or lost by then


def ending(times: Times, flag: Floats | None, last_seen: Floats, columns: Columns, sieve: Sieve) -> tuple[Floats, Mask]:
    """When each follow-up ends, and whether by death. `flag` is the column of yes or no."""
    if flag is not None:
        columns["died"].reject_missing(np.isnan(flag))
    died = ~np.isnan(times["death"]) if flag is None else flag == 1
    if "death" not in times:
        columns["end"].reject_missing(np.isnan(times["end"]))
        return times["end"], died
    death = times["death"]
    columns["death"].reject_missing(died & np.isnan(death))
    if "end" in times:
        sieve.reject(~died & ~np.isnan(death), Message("Marked as alive, yet with a time of death."))
        columns["end"].reject_missing(~died & np.isnan(times["end"]))
        return np.where(died, death, times["end"]), died
    if np.any(np.isnan(death) & sieve.kept):
        columns["death"].note(
            Message(
                "The living are followed only to their last visit, which overstates mortality if later deaths are"
                " known. Add the time of the last news."
            )
        )
    return np.where(np.isnan(death), last_seen, death), died


def check_order(cohort: Cohort, last_seen: Floats, sieve: Sieve) -> None:
    times = np.array([cohort.entry, cohort.last_healthy, cohort.diagnosis, cohort.end])
    impossible = np.logical_or.reduce((times < 0) | (times > MAX_AGE))
    sieve.reject(impossible, Message("A time below 0 or above {most} years.", most=MAX_AGE))
    sieve.reject(cohort.last_healthy < cohort.entry, Message("Last seen healthy before entry."))
    sieve.reject(cohort.diagnosis < cohort.last_healthy, Message("Recovery: seen healthy after the diagnosis."))
    sieve.reject(cohort.died & (cohort.end < last_seen), Message("Death before a visit."))
    sieve.reject(cohort.end < last_seen, Message("The last news comes before a visit."))


def lives_by_person(columns: Columns, sieve: Sieve) -> Cohort:
    """Read the times of a file with one row for each person, the rejected rows included."""
    if "id" in columns:
        _reject_repeats(columns["id"])
    times = in_years(_with_entry(read_times(columns), columns), columns)
    entry = times["entry"]
    if "entry" in columns:
        columns["entry"].reject_missing(np.isnan(entry))
    ill = _diagnosed(times, columns)
    diagnosis = np.where(ill, times["diagnosis"], np.nan)
    sieve.reject(diagnosis <= entry, ILL_AT_ENTRY)
    last_healthy = _last_healthy(times, ill, columns, sieve)
    flag = read_flag(columns["died"], "died") if "died" in columns else None
    end, died = ending(times, flag, np.fmax(np.fmax(entry, last_healthy), diagnosis), columns, sieve)
    cohort = Cohort(entry, np.where(np.isnan(last_healthy), end, last_healthy), diagnosis, end, died)
    check_order(cohort, np.fmax(cohort.last_healthy, diagnosis), sieve)
    return cohort


def _reject_repeats(column: Column) -> None:
    counts = Counter(column.texts)
    repeated = np.array([counts[text] > 1 and not is_blank(text) for text in column.texts])
    column.sieve.reject(repeated, Message("The same identifier is on several rows."))


def _with_entry(written: Written, columns: Columns) -> Written:
    if "entry" in columns:
        return written
    column = columns["diagnosis"]
    starts_early = any(np.any(values <= _LATEST_FIRST_EVENT) for values in written.times.values())
    text = Message("No column gives the entry. Was everybody followed from time 0?")
    _confirm_absent("entry", column, "from_zero", text, sure=starts_early and not column.says("age"))
    return written._replace(times=written.times | {"entry": np.zeros(len(column.texts))})


def _diagnosed(times: Times, columns: Columns) -> Mask:
    has_time = ~np.isnan(times["diagnosis"])
    if "ill" not in columns:
        if has_time[columns["diagnosis"].sieve.kept].all() and has_time.any():
            raise refuse(
                columns["diagnosis"].place,
                "Everybody has a time of diagnosis. Leave it empty for the undiagnosed, or choose the column that"
                " says who fell ill.",
            )
        return has_time
    flag = read_flag(columns["ill"], "ill")
    columns["ill"].reject_missing(np.isnan(flag))
    columns["diagnosis"].reject_missing((flag == 1) & ~has_time)
    return flag == 1


def _last_healthy(times: Times, ill: Mask, columns: Columns, sieve: Sieve) -> Floats:
    """Return when each was last seen healthy; not a number if to the end. The undiagnosed may have a censoring time."""
    written = times["diagnosis"]
    if "last_healthy" not in columns:
        text = Message("No column gives the last visit in good health. Is the time of diagnosis the exact onset?")
        _confirm_absent("last_healthy", columns["diagnosis"], "exact_onset", text, sure=False)
        return written
    last_healthy = times["last_healthy"]
    columns["last_healthy"].reject_missing(np.isnan(last_healthy))
    is_filler = np.isnan(written) | (written == last_healthy) | (written == times.get("end", np.nan))
    sieve.reject(~ill & ~is_filler, Message("Marked as not ill, yet with a time of diagnosis."))
    return last_healthy


def _confirm_absent(role: Role, column: Column, key: str, text: Message, sure: bool) -> None:
    """Ask whether a role really has no column: one may stand under an unknown name, and missing it biases the fit."""
    place = column.table.sheet.row_place(column.table.header)
    question = Question(key, place, text, {"yes": Message("Yes"), "no": Message("No")}, "yes")
    if column.inquiry.ask(question, sure=sure) == "no":
        raise refuse(place, "No column is known to hold: {role}. Choose one, or rename it.", role=ROLES[role].label)


class Visits:
    """A file with one row for each visit. Every array is by row: what is known of a person is on each of their rows."""

    def __init__(self, columns: Columns, sieve: Sieve) -> None:
        self._columns, self._sieve = columns, sieve
        positions = {text: position for position, text in enumerate(columns["id"].distinct)}
        self._person = np.array([positions.get(text, len(positions)) for text in columns["id"].texts])
        columns["id"].reject_missing(self._person == len(positions))
        self._ill = read_flag(columns["ill"], "ill")
        self._written = read_times(columns)
        self._attended = ~np.isnan(self._ill)

    def lives(self) -> Cohort:
        """Read each person's times. People enter at their first visit, when they are first known to be healthy."""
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
        """Pick a row for each person kept. Call it last: it rejects the missed visits, but not their people."""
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
