"""Axes: their spans, ticks and labels."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from app.charts.marks import Domain
from app.charts.text import Text
from app.text import number_formats
from app.text.locales import _
from app.text.units import Unit
from engine.arrays import Floats

AxisStyle = Literal["values", "ratios", "zero only", "steps", "rows", "small rows", "plain"]
_FEWEST_RATIO_TICKS = 3
_LADDERS = ((1,), (1, 2, 5), (1, 1.5, 2, 3, 5, 7), (1, 1.1, 1.2, 1.4, 1.6, 1.8, 2, 2.5, 3, 4, 5, 6, 7, 8, 9))


class Axis(NamedTuple):
    span: tuple[float, float]  # from left to right, or from bottom to top
    ticks: Sequence[float]
    labels: Sequence[Text]  # one for each tick
    style: AxisStyle = "values"  # only "values" and "ratios" have a grid
    extent: Sequence[float] = ()  # the lowest and highest data: the page holds the axis still while they fit
    title: str = ""
    unit: Unit = Unit("rate")


def ticks_of(points: Sequence[float], most: int) -> list[int]:
    """About `most` round whole numbers, or fewer, between the first point and the last."""
    whole = range(math.ceil(points[0]), int(points[-1]) + 1)
    step = next((step for step in (1, 2, 5, 10, 20, 25, 50) if len(whole) <= step * most), 100)
    return list(whole[-whole.start % step :: step])


def domain_of(name: str, points: Sequence[float], most_ticks: int) -> Domain:
    return Domain(name, points, ticks_of(points, most_ticks))


def over_years(years: range, most_ticks: int) -> Domain:
    return domain_of(_("Year"), years, most_ticks)


def value_axis(
    values: Floats, unit: Unit, *, room: float, ticks: int, from_zero: bool = True, both_ways: bool = False
) -> Axis:
    """A linear axis with `room` to spare, as a share of the data's range, so that it can hold still under a slider.
    An end at zero gets no room, unless `both_ways`."""
    finite = values[np.isfinite(values)]
    low, high = (float(finite.min()), float(finite.max())) if finite.size else (0.0, 0.0)
    if from_zero:
        low, high = min(low, 0.0), max(high, 0.0)
    extent = low, high
    spare = max(room * (high - low), 0.02 * abs(high)) or (0.01 if unit.kind in ("share", "relative", "rate") else 1.0)
    low, high = low - spare * (low != 0 or both_ways), high + spare * (high != 0 or low == 0 or both_ways)
    power = 10.0 ** math.floor(math.log10(high - low))
    for step in (power * size for size in (5, 2, 1, 0.5, 0.2, 0.1)):  # the coarsest that gives enough ticks
        marks = [step * index for index in range(math.ceil(low / step), math.floor(high / step) + 1)]
        if len(marks) >= max(2, 0.7 * ticks):
            break
    margin = 0.02 * (high - low)  # a line along zero keeps its whole width
    return Axis((low - margin, high + margin), marks, [unit.tick(mark) for mark in marks], extent=extent, unit=unit)


def logarithmic_axis(logs: Floats, *, around_one: bool = True) -> Axis:
    """An axis for values that are drawn as their logarithms, labelled with the values themselves."""
    known = [*logs[np.isfinite(logs)].tolist(), *(-0.1, 0.1) * around_one] or [0.0]
    low, high = min(known) - 0.05, max(known) + 0.05
    powers = [10.0**power for power in range(math.floor(low / math.log(10)), math.ceil(high / math.log(10)) + 1)]
    for digits in _LADDERS:  # the coarsest that gives enough ticks
        marks = (round(digit * power, 12) for power in powers for digit in digits)
        if len(ticks := [mark for mark in marks if mark and low <= math.log(mark) <= high]) >= _FEWEST_RATIO_TICKS:
            break
    return Axis((low, high), np.log(ticks).tolist(), [number_formats.exact(tick) for tick in ticks])
