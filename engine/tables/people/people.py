"""One row for each person."""

from collections import Counter

import numpy as np

from engine.arrays import Floats, Mask
from engine.messages import Message, refuse
from engine.tables import Question
from engine.tables.people.codes import read_flag
from engine.tables.people.cohort import Cohort
from engine.tables.people.column import Column, is_blank
from engine.tables.people.lives import ILL_AT_ENTRY, check_order, ending
from engine.tables.people.rejections import Sieve
from engine.tables.people.roles import ROLES, Role
from engine.tables.people.times import Columns, Times, Written, in_years, read_times

_LATEST_FIRST_EVENT = 2  # years; in a cohort followed from time 0, somebody is seen or lost by then


def read_people(columns: Columns, sieve: Sieve) -> Cohort:
    """An entry for each row, the rejected ones too."""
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
    """Not a number for somebody known to be healthy to the end. The undiagnosed may have a time of censoring."""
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
    """The column may be there under a name that is not recognised, and doing without it would bias the fit."""
    place = column.table.sheet.row_place(column.table.header)
    question = Question(key, place, text, {"yes": Message("Yes"), "no": Message("No")}, "yes")
    if column.inquiry.ask(question, sure=sure) == "no":
        raise refuse(place, "No column is known to hold: {role}. Choose one, or rename it.", role=ROLES[role].label)
