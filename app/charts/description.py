"""What a chart shows: marks between two axes. Sizes are in pixels at a root font of 16.

Three renderers read it: `app.charts.plotly`, `app.exports.svg_charts` and `app.exports.slide_charts`.
To add a kind of mark, list it in `Mark`: mypy then asks for its case in the first two.
"""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

from app.text.units import Unit
from engine.arrays import Floats
from engine.projection.result import Series


class Bold(str):
    """A line of text in bold type."""


Text = str | tuple[str, ...]  # a tuple holds lines, of which some may be `Bold`
Numbers = Floats | Sequence[float]  # NaN leaves a gap
Dash = Literal["solid", "dot", "dash"]
AxisStyle = Literal["values", "ratios", "zero only", "steps", "rows", "small rows", "plain"]


def lines_of(text: Text) -> Sequence[str]:
    return text.split("\n") if isinstance(text, str) else text


def colour_at(colour: str | list[str], index: int) -> str:
    return colour if isinstance(colour, str) else colour[index]


def listed(values: Numbers) -> list[float | None]:
    """Plain numbers with None for each gap, since neither JSON nor a sheet has NaN."""
    return [x if math.isfinite(x) else None for x in (values if isinstance(values, Sequence) else values.tolist())]


class Axis(NamedTuple):
    span: tuple[float, float]  # from left to right, or from bottom to top
    ticks: Sequence[float]
    labels: Sequence[Text]  # one for each tick
    style: AxisStyle = "values"  # only "values" and "ratios" have a grid
    extent: Sequence[float] = ()  # the lowest and highest data: the page holds the axis still while they fit
    title: str = ""
    unit: Unit | None = None


class Domain(NamedTuple):
    """The years, ages or other points that lines run along."""

    name: str
    points: Sequence[float]
    ticks: Sequence[float]
    suffix: str = ""  # of each tick's label


class Line(NamedTuple):
    name: str
    series: Series
    colour: str
    dash: Dash = "solid"
    width: float = 2.5
    has_band: bool = False  # whether its interval is shown, when there are draws
    is_named: bool = True  # in a legend
    has_dots: bool = False
    unlogged: Series | None = None  # the values themselves, where `series` holds their logarithms


class Lines(NamedTuple):
    x: Domain
    lines: Sequence[Line]
    unit: Unit


class Bars(NamedTuple):
    name: str
    values: Floats  # one for each row
    colour: str | list[str]
    bounds: tuple[Floats, Floats] | None = None


class BarRows(NamedTuple):
    """Horizontal bars. Each is labelled with its value, unless it has bounds or stands in a pyramid."""

    rows: Sequence[str]
    groups: Sequence[Bars]
    unit: Unit
    arrangement: Literal["side by side", "tornado", "pyramid"]  # in the last two, the groups overlap in each row
    gap: float  # between rows, as a share of a row

    @property
    def has_legend(self) -> bool:
        return len(self.groups) > 1 or self.arrangement == "pyramid"


class Area(NamedTuple):
    """An outline, filled with a tint of its colour."""

    x: Numbers
    y: Numbers
    colour: str
    is_empty: bool = False  # it only keeps the place of a band, so that the page can update that cheaply


class Stroke(NamedTuple):
    """A line that has no name, such as an interval or a frontier."""

    x: Numbers
    y: Numbers
    colour: str
    width: float = 1
    dash: Dash = "solid"


class Dots(NamedTuple):
    x: Numbers
    y: Numbers
    colour: str | list[str]
    size: int
    labels: Sequence[Text] | None = None
    positions: Sequence[str] = ()  # of each label from its dot, such as "top right"
    names: Sequence[str] = ()  # in a legend
    is_visible: bool = True  # unseen dots keep their labels clear of a line
    is_clipped: bool = False  # at the edge of the axes


class Milestone(NamedTuple):
    """A named vertical line, drawn only if it falls on the x axis."""

    at: float
    name: str

    def label_position(self, x: Axis) -> str:
        return "bottom right" if self.at < sum(x.span) / 2 else "bottom left"


class Heatmap(NamedTuple):
    x: range
    y: range
    classes: list[list[int]]  # by y, then x; each is an index into `colours`
    colours: Sequence[str]
    edges: Sequence[str]  # the labels of the limits between classes


Mark = Lines | BarRows | Area | Stroke | Dots | Milestone | Heatmap


class Margins(NamedTuple):
    left: int
    right: int
    bottom: int = 26
    top: int = 8


class Plot(NamedTuple):
    marks: Sequence[Mark]  # from back to front
    x: Axis
    y: Axis
    margins: Margins
    is_horizontal: bool = False  # whether the values run along x
    least_height: float = 0  # with less room, the page shrinks the letters and then scrolls
