"""What both layouts share: how a life ends, and the order of its times."""

import numpy as np

from engine.arrays import Floats, Mask
from engine.messages import Message
from engine.tables.labels import MAX_AGE
from engine.tables.people.cohort import Cohort
from engine.tables.people.rejections import Sieve
from engine.tables.people.times import Columns, Times

ILL_AT_ENTRY = Message("Already ill at entry.")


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
