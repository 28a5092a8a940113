"""Survival, from rates by interval or from the times of events."""

import math
from typing import Literal

import numpy as np

from engine.arrays import Floats
from engine.evidence import checks
from engine.evidence.finding import Figure, Figures, Finding, Line, Lines, View
from engine.evidence.number_formats import told, written
from engine.evidence.rates.exact import EVENTS_COLUMN, PERSON_YEARS_COLUMN
from engine.messages import Message, refuse
from engine.stats.kaplan_meier import product_limit
from engine.stats.normal import Z_95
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
_HALF = 0.5 + 1e-12  # a product of fractions may fall just above


def life_table(
    *,
    method: Literal["rates", "kaplan_meier"] = "rates",
    intervals: "Data | None" = None,
    times: "Data | None" = None,
    answers: Answers | None = None,
) -> Finding:
    """The `survival` at the end of follow-up, its curve, and the `median_time`.

    "rates" takes `intervals`, with columns `start`, `end` (in years), `events` and `person_years`. "kaplan_meier" takes
    `times`, with columns `time`, `events` and `censored`, in which everybody is counted once.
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
    at, lengths = np.append(starts[0], ends), ends - starts
    steps = np.append(0, events / person_years * lengths)
    hazard, variance = steps.cumsum(), np.append(0, events * (lengths / person_years) ** 2).cumsum()
    actuarial = (1 - steps).clip(min=0).cumprod()
    curve = _curve(np.exp(-hazard), variance)

    median = math.nan
    if (past := int(np.searchsorted(hazard, math.log(2)))) < len(at):
        median = float(np.interp(math.log(2), hazard[past - 1 : past + 1], at[past - 1 : past + 1]))
    label = Message("Actuarial estimate")
    figures = [Figure("actuarial_survival", label, float(actuarial[-1]), kind="share")]
    lines = curve, Line("actuarial_curve", label, tuple(actuarial.tolist()))
    warnings = []
    if np.abs(actuarial - curve.values).max() > _FAR_APART:
        warnings.append(Message("The intervals are too long for the actuarial estimate. Rely on the other one."))
    notes = [*table.notes, Message("The rate is taken as constant within each interval.")]
    return _finding(at, lines, variance[-1], median, figures, Message("Years"), notes, warnings)


def _kaplan_meier(data: Data, answers: Answers | None) -> Finding:
    with read_counts(data, "times", _TIMES, answers=answers) as table:
        moments, rows = np.unique(table.amounts("time"), return_inverse=True)
        events, censored = (np.bincount(rows, table.counts(key)) for key in ("events", "censored"))
    leaving = events + censored
    if not leaving.any():
        raise refuse("times", "Nobody is in the table. Count each person once, as an event or as censored.")
    is_used = leaving > 0
    times, events, leaving = moments[is_used], events[is_used], leaving[is_used]
    at_risk = leaving[::-1].cumsum()[::-1]
    survival, variance = product_limit(events, at_risk)

    # A time with events stands twice, before and after its step.
    points = [(0.0, 0), *((time, i + after) for i, time in enumerate(times) for after in (0, 1) if after or events[i])]
    at, steps = map(np.array, zip(*points, strict=True))
    median = float(next(iter(times[survival[1:] <= _HALF]), math.nan))
    figures = [
        Figure("people", Message("People"), float(at_risk[0]), kind="count"),
        Figure("events", Message("Events"), float(events.sum()), kind="count"),
    ]
    warnings = []
    if (last := at_risk[events > 0].min(initial=np.inf)) < _FEW_AT_RISK:
        text = Message(
            "People at risk at the last event: only {count}. The end of the curve is rough.", count=int(last)
        )
        warnings.append(text)
    notes = [*table.notes, Message("Someone censored at the time of an event counts as at risk for it.")]
    lines = (_curve(survival[steps], variance[steps]),)
    return _finding(at, lines, variance[-1], median, figures, Message("Time"), notes, warnings)


def _curve(survival: Floats, variance: Floats) -> Line:
    """`variance` is that of log survival. Limits are set on the log-log scale, so they stay within 0 and 1."""
    with np.errstate(all="ignore"):  # a survival of 0 has no interval
        power = np.exp(Z_95 * np.sqrt(variance) / -np.log(survival))
        columns = survival, survival**power, survival ** (1 / power)
    values, lower, upper = (tuple(column.tolist()) for column in columns)
    return Line("survival_curve", Message("Survival"), values, lower, upper)


def _finding(
    at: Floats,
    lines: tuple[Line, ...],
    variance: float,
    median: float,
    figures: list[Figure],
    axis: Message,
    notes: list[Message],
    warnings: list[Message],
) -> Finding:
    curve, end = lines[0], Message("{number:g}", number=float(at[-1]))
    limits = (curve.lower[-1], curve.upper[-1]) if variance > 0 else (math.nan, math.nan)
    survival = Figure("survival", _SURVIVAL, curve.values[-1], *limits, kind="share")
    figures = [
        survival,
        Figure("survival_error", Message("Its standard error"), survival.value * math.sqrt(variance), kind="share"),
        *figures,
    ]
    title = Message("Over half are still free of the event at {time}", time=end)
    if not math.isnan(median):
        title = Message("Half have had the event by {time}", time=written(median, "count"))
        figures.append(Figure("median_time", Message("Median time"), median))
    parts = (
        Lines(title, _SURVIVAL, axis, tuple(at.tolist()), lines, "share"),
        Figures(Message("At the end of follow-up"), Message("At time {time}", time=end), tuple(figures)),
    )
    sentence = Message("At time {time}, {share} are still free of the event.", time=end, share=told(survival))
    notes.append(Message("Those who leave, even by dying of another cause, are taken to be like those who stay."))
    return Finding(sentence, (View(Message("Survival"), parts),), notes=tuple(notes), warnings=tuple(warnings))
