"""What a chart plots, apart from how it is drawn. Slides make their own charts from these."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from app.text.units import Unit
from engine.arrays import Floats
from engine.projection.result import Series


class Axis(NamedTuple):
    name: str
    points: Sequence[float]
    ticks: Sequence[int]
    suffix: str = ""


@dataclass(frozen=True)
class Line:
    name: str
    series: Series
    colour: str
    dash: str = "solid"
    width: float = 2.5
    has_band: bool = False  # whether it gets a band when there are draws
    is_named: bool = True  # in a legend


class Bars(NamedTuple):
    name: str
    values: Floats  # one for each row
    colour: str | list[str]
    bounds: tuple[Floats, Floats] | None = None


class Reading(NamedTuple):
    """One number, with the ends of its interval; not a number where there is none."""

    value: float
    lower: float
    upper: float


class Point(NamedTuple):
    name: str
    x: Reading
    y: Reading
    colour: str


class LinePlot(NamedTuple):
    x: Axis
    lines: list[Line]
    unit: Unit


class BarPlot(NamedTuple):
    rows: list[str]
    groups: list[Bars]
    unit: Unit


class PointPlot(NamedTuple):
    points: list[Point]
    names: tuple[str, str]  # of the axes
    units: tuple[Unit, Unit]


Plot = LinePlot | BarPlot | PointPlot
