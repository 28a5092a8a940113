"""The times at which curves are drawn and reported. They are round, so that none is a patient's own."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from engine.arrays import Floats
from engine.evidence import checks
from engine.evidence.patients.models.net import at_risk
from engine.evidence.patients.models.patients import Patients
from engine.messages import Message, refuse
from engine.stats.kaplan_meier import sensible_grid

_USUAL_YEARS = (1.0, 3.0, 5.0, 10.0)
_MOST_TIMES = 20
_LONGEST = 120.0  # years
_STEPS = (1 / 64, 1 / 16, 0.125, 0.25, 0.5, 1.0, 2.0, 5.0, 10.0)  # years


def checked_times(field: str, values: Any) -> Floats:
    if not isinstance(values, list | tuple | range | np.ndarray) or np.ndim(values) == 0 or len(values) > _MOST_TIMES:
        raise refuse(field, "Give a list of at most {limit} numbers of years.", limit=_MOST_TIMES)
    return np.unique([checks.positive(field, value, most=_LONGEST) for value in values])


def grid_and_years(patients: Patients, years: Sequence[float] | None) -> tuple[Floats, Floats, list[Message]]:
    """The times to draw, those among them to report, and a warning if late entry keeps the first from being 0."""
    most = int(at_risk(patients, np.unique(patients.time)).max())
    fewest = min(10, max(most // 4, 1))
    if not len(grid := sensible_grid(patients.entry, patients.time, fewest)):
        raise refuse("time", "Follow-up is too short to draw a curve. Check this column and the unit of time.")
    first, last = grid[0], grid[at_risk(patients, grid) >= most // 20].max(initial=grid[1])
    if years is None:
        reported = np.array([time for time in _USUAL_YEARS if first < time <= grid[-1]] or [last])
    else:
        reported = checked_times("years", years)
        if not len(reported) or reported[0] <= first or reported[-1] > patients.time.max():
            raise refuse(
                "years",
                "Patients are followed from year {first:g} to year {last:g}. Give times within those.",
                first=float(first),
                last=float(np.floor(patients.time.max() * 10) / 10),
            )
    late = Message(
        "Too few patients were followed before year {years:g}. The shares are of those who had come that far.",
        years=float(first),
    )
    return np.union1d(grid[grid <= max(last, reported[-1])], reported), reported, [late] * bool(first)


def since(patients: Patients, start: float) -> Patients:
    return patients.replace(entry=patients.entry.clip(min=start)).where(patients.time > start)


def round_times(patients: Patients, most: int, share: float) -> Floats:
    """From 0 in even steps, for as long as this share of the most ever followed at once are still followed."""
    times = np.unique(patients.time)
    followed = at_risk(patients, times)
    last = times[followed >= share * followed.max()][-1]
    step = next((step for step in _STEPS if last <= step * most), _STEPS[-1])
    return step * np.arange(max(np.floor(last / step), 2) + 1)
