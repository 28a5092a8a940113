"""Survival, from rates by interval or from the times of events."""

import math
from typing import Literal

import numpy as np

from engine.evidence import checks
from engine.evidence.finding import Figure, Figures, Finding, Line, Lines, View
from engine.evidence.number_formats import told, written
from engine.evidence.rates.estimates.life_table import Survival, from_rates, from_times
from engine.evidence.rates.findings.inputs import EVENTS_COLUMN, PERSON_YEARS_COLUMN
from engine.messages import Message, refuse
from engine.tables import Answers
from engine.tables.counts import read_counts
from engine.tables.data import Data

_INTERVALS = {
    "start": r"from|debut|de",
    "end": r"to|fin|a",
    "events": EVENTS_COLUMN,
    "person_years": PERSON_YEARS_COLUMN,
}
_TIMES = {"time": r"temps|duree|days?|weeks?|months?|years?", "events": EVENTS_COLUMN, "censored": r"censures?"}
_SURVIVAL = Message("Still free of the event")
_FEW_AT_RISK = 10
_FAR_APART = 0.02  # the two estimates of survival


def life_table(
    *,
    method: Literal["rates", "kaplan_meier"] = "rates",
    intervals: "Data | None" = None,
    times: "Data | None" = None,
    answers: Answers | None = None,
) -> Finding:
    """Estimate a survival curve from rates by interval, or from the times of events (Kaplan-Meier).

    Args:
        method: "rates", which takes `intervals`, or "kaplan_meier", which takes `times`.
        intervals: A path, DataFrame or dictionary of columns: `start` and `end`, in years, `events` and `person_years`.
        times: Such a table with `time`, `events` and `censored`, in which everybody is counted once.
        answers: Replies to the questions that reading a file raised, by their keys.

    Returns:
        A finding with `survival` at the end of follow-up, the line `survival_curve`, and `median_time` if reached.
    """
    is_by_rates = checks.choice("method", method, ("rates", "kaplan_meier")) == "rates"
    tables = {"intervals": intervals, "times": times}
    needed, other = tables if is_by_rates else reversed(tables)
    if tables[other] is not None:
        raise refuse(other, "This method does not use this table. Leave it out, or choose the other method.")
    if (table := tables[needed]) is None:
        raise refuse(needed, "This method needs this table. Fill it in.")
    return _from_rates(table, answers) if is_by_rates else _kaplan_meier(table, answers)


def _from_rates(data: Data, answers: Answers | None) -> Finding:
    with read_counts(data, "intervals", _INTERVALS, answers=answers) as table:
        starts, ends, events = table.amounts("start"), table.amounts("end"), table.counts("events")
        person_years = table.amounts("person_years", may_be_zero=False)
        table.check("end", ends <= starts, Message("An interval must end after it starts."))
        table.check("start", starts != [starts[0], *ends[:-1]], Message("Start each interval where the last one ends."))
        table.check("person_years", person_years < 1e-3, Message("Enter years, not thousands of years."))
    survival, actuarial = from_rates(starts, ends, events, person_years)
    label = Message("Actuarial estimate")
    figures = [Figure("actuarial_survival", label, float(actuarial[-1]), kind="share")]
    line = Line("actuarial_curve", label, tuple(actuarial.tolist()))
    warnings = []
    if np.abs(actuarial - survival.values).max() > _FAR_APART:
        warnings.append(Message("The intervals are too long for the actuarial estimate. Rely on the other one."))
    notes = [*table.notes, Message("The rate is taken as constant within each interval.")]
    return _finding(survival, figures, Message("Years"), notes, warnings, line)


def _kaplan_meier(data: Data, answers: Answers | None) -> Finding:
    with read_counts(data, "times", _TIMES, answers=answers) as table:
        times, events, censored = table.amounts("time"), table.counts("events"), table.counts("censored")
    if not (people := float(events.sum() + censored.sum())):
        raise refuse("times", "Nobody is in the table. Count each person once, as an event or as censored.")
    survival, last = from_times(times, events, censored)
    figures = [
        Figure("people", Message("People"), people, kind="count"),
        Figure("events", Message("Events"), float(events.sum()), kind="count"),
    ]
    warnings = []
    if last < _FEW_AT_RISK:
        warnings.append(
            Message("People at risk at the last event: only {count}. The end of the curve is rough.", count=int(last))
        )
    notes = [*table.notes, Message("Someone censored at the time of an event counts as at risk for it.")]
    return _finding(survival, figures, Message("Time"), notes, warnings)


def _finding(
    found: Survival, figures: list[Figure], axis: Message, notes: list[Message], warnings: list[Message], *others: Line
) -> Finding:
    at, values, lower, upper = (tuple(column.tolist()) for column in (found.at, found.values, *found.limits()))
    low, high = (lower[-1], upper[-1]) if found.variances[-1] > 0 else (math.nan, math.nan)
    survival = Figure("survival", _SURVIVAL, values[-1], low, high, kind="share")
    error = Figure("survival_error", Message("Its standard error"), found.last_error, kind="share")
    end = Message("{number:g}", number=at[-1])
    title = Message("Over half are still free of the event at {time}", time=end)
    if not math.isnan(found.median):
        title = Message("Half have had the event by {time}", time=written(found.median, "count"))
        figures.append(Figure("median_time", Message("Median time"), found.median))
    curve = Line("survival_curve", Message("Survival"), values, lower, upper)
    parts = (
        Lines(title, _SURVIVAL, axis, at, (curve, *others), "share"),
        Figures(Message("At the end of follow-up"), Message("At time {time}", time=end), (survival, error, *figures)),
    )
    sentence = Message("At time {time}, {share} are still free of the event.", time=end, share=told(survival))
    notes.append(Message("Those who leave, even by dying of another cause, are taken to be like those who stay."))
    return Finding(sentence, (View(Message("Survival"), parts),), notes=tuple(notes), warnings=tuple(warnings))
