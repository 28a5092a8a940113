"""The keywords that the tools share: their help, and the checks of the times at which results are asked for."""

import inspect
from collections.abc import Sequence
from typing import Any, TypeVar

import numpy as np

from engine.arrays import Floats
from engine.evidence import checks
from engine.evidence.patients.estimates.follow_up import Patients
from engine.messages import Message, refuse
from engine.stats.kaplan_meier import sensible_grid

_USUAL_YEARS = (1.0, 3.0, 5.0, 10.0)
_MOST_TIMES = 20
_LONGEST = 120.0  # years
_FIRST_ARG = """
    cohort: A path, a DataFrame or a mapping, with a row for each patient. Unnamed columns are found by header."""
_LAST_ARGS = """
    age: The column of age at diagnosis, in years, or of the date of birth. Only a life table needs it.
    sex: The column of sex. Only a life table needs it.
    year: The column of the date of diagnosis, as a date or a decimal year. If all are whole, each is put at mid-year.
    time: The column of time from diagnosis to death or the latest news, or of the date of either.
    death: The column that says, by yes or no, who died.
    entry: The column of time from diagnosis to a late start of observation, or of its date.
    time_unit: "years", "months" or "days", for those times; "auto" takes what the header says, or else years.
    answers: The choices, by question's key, that settle what the files leave open."""

_Tool = TypeVar("_Tool")


def with_shared_args(tool: _Tool) -> _Tool:
    """Complete the `Args:` of a tool's docstring with the parameters that all six take."""
    text = inspect.cleandoc(tool.__doc__ or "").replace("Args:", f"Args:{_FIRST_ARG}")
    tool.__doc__ = text.replace("\n\nReturns:", f"{_LAST_ARGS}\n\nReturns:")
    return tool


def checked_times(field: str, values: Any) -> Floats:
    if not isinstance(values, list | tuple | range | np.ndarray) or np.ndim(values) == 0 or len(values) > _MOST_TIMES:
        raise refuse(field, "Give a list of at most {limit} numbers of years.", limit=_MOST_TIMES)
    return np.unique([checks.positive(field, value, most=_LONGEST) for value in values])


def grid_and_years(patients: Patients, years: Sequence[float] | None) -> tuple[Floats, Floats, list[Message]]:
    """Choose round times to draw, so that none is a patient's own, and those to report. Warn if the first is not 0."""
    most = int(patients.at_risk(np.unique(patients.time)).max())
    fewest = min(10, max(most // 4, 1))
    if not len(grid := sensible_grid(patients.entry, patients.time, fewest)):
        raise refuse("time", "Follow-up is too short to draw a curve. Check this column and the unit of time.")
    first, last = grid[0], grid[patients.at_risk(grid) >= most // 20].max(initial=grid[1])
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
