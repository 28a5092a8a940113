"""A chart's figure as SVG, with no browser. It draws the few kinds of trace that `app/charts` makes."""

import html
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any
from xml.etree.ElementTree import Element, SubElement

from app.charts.chart import Json
from app.charts.palette import GRID, INK, MUTED
from app.exports.report import printable

SIZE = 13  # of text, in pixels
LETTER = 0.56  # the width of an average letter, as a share of its size
_LEADING = 1.25
_DASHES = {"dot": "2 4", "dash": "8 5"}


def add(parent: Element, tag: str, **attributes: Any) -> Element:
    written = {key.replace("_", "-"): f"{x:.1f}" if isinstance(x, float) else str(x) for key, x in attributes.items()}
    return SubElement(parent, tag, written)


def _lines_of(markup: str) -> list[tuple[str, bool]]:
    """Each line of Plotly's markup as plain text, and whether it is bold."""
    return [
        (html.unescape(x.removeprefix("<b>").removesuffix("</b>")), x.startswith("<b>")) for x in markup.split("<br>")
    ]


def _label(parent: Element, x: float, y: float, markup: str, colour: str, position: str, gap: float = 6) -> None:
    """`position` is where the text lies from the point, such as "top right"."""
    level, side = position.split()
    lines = _lines_of(markup)
    height = len(lines) * SIZE * _LEADING
    top = y + {"top": -height - gap / 3, "middle": -height / 2, "bottom": gap / 3}[level]
    anchor, shift = {"left": ("end", -gap), "center": ("middle", 0), "right": ("start", gap)}[side]
    for index, (text, is_bold) in enumerate(lines):
        baseline = top + SIZE * (_LEADING * index + 0.98)
        marks = {"text_anchor": anchor, "fill": colour, "font_weight": 700 if is_bold else 400}
        add(parent, "text", x=float(x + shift), y=float(baseline), **marks).text = printable(text)


def _each(value: Any, index: int) -> Any:
    """Plotly takes one value for all points, or a list."""
    return value[index] if isinstance(value, list) else value


@dataclass(frozen=True)
class _Area:
    """The rectangle inside the axes."""

    left: float
    right: float
    top: float
    bottom: float
    layout: Json

    def x(self, value: float) -> float:
        low, high = self.layout["xaxis"]["range"]
        return float(self.left + (value - low) / (high - low) * (self.right - self.left))

    def y(self, value: float, axis: str = "y") -> float:
        low, high = self.layout[axis.replace("y", "yaxis")]["range"]
        value = min(value, max(low, high))  # a band may run off the top
        return float(self.bottom - (value - low) / (high - low) * (self.bottom - self.top))


def draw(figure: Json, width: float, height: float) -> Element:
    """A group that fills this size from its origin."""
    layout, group = figure["layout"], Element("g", {"font-size": str(SIZE)})
    margin, y_axis = layout["margin"], layout["yaxis"]
    widest = max((len(text) for tick in y_axis["ticktext"] for text, _is_bold in _lines_of(tick)), default=0)
    left = 12 + widest * LETTER * SIZE + 22 * ("title" in y_axis)
    area = _Area(left, width - margin["r"], margin["t"], height - margin["b"], layout)
    _axes(group, area, height)
    bars = [trace for trace in figure["data"] if trace.get("type") == "bar"]
    for index, trace in enumerate(bars):
        _bars(group, area, trace, *((index, len(bars)) if layout["barmode"] == "group" else (0, 1)))
    for trace in figure["data"][len(bars) :]:
        (_heatmap if trace.get("type") == "heatmap" else _scatter)(group, area, trace)
    if layout["showlegend"]:
        _legend(group, area.right, height - 14, bars)
    return group


def _axes(group: Element, area: _Area, height: float) -> None:
    x_axis, y_axis = area.layout["xaxis"], area.layout["yaxis"]

    def colour(axis: Json, value: float) -> str | None:
        if value == 0 and axis.get("zeroline", True):
            return axis["zerolinecolor"]
        return GRID if axis.get("showgrid", True) else None

    for value, text in zip(y_axis["tickvals"], y_axis["ticktext"], strict=True):
        if stroke := colour(y_axis, value):
            add(group, "line", x1=area.left, x2=area.right, y1=area.y(value), y2=area.y(value), stroke=stroke)
        _label(group, area.left, area.y(value), text, y_axis.get("tickfont", {}).get("color", MUTED), "middle left")
    needed = sum(len(text) + 1.5 for text in x_axis["ticktext"]) * LETTER * SIZE
    every = max(math.ceil(needed / (area.right - area.left)), 1)
    for index, (value, text) in enumerate(zip(x_axis["tickvals"], x_axis["ticktext"], strict=True)):
        if stroke := colour(x_axis, value):
            add(group, "line", x1=area.x(value), x2=area.x(value), y1=area.top, y2=area.bottom, stroke=stroke)
        if x_axis.get("showticklabels", True) and index % every == 0:
            _label(group, area.x(value), area.bottom + 3, text, MUTED, "bottom center")
    if "title" in x_axis:
        _label(group, (area.left + area.right) / 2, height, x_axis["title"]["text"], MUTED, "top center")
    if "title" in y_axis:
        turned = add(group, "g", transform=f"translate(0 {(area.top + area.bottom) / 2:.1f}) rotate(-90)")
        _label(turned, 0, 0, y_axis["title"]["text"], MUTED, "bottom center")


def _bars(group: Element, area: _Area, trace: Json, position: int, count: int) -> None:
    thickness = (1 - area.layout["bargap"]) / count
    for index, (value, row) in enumerate(zip(trace["x"], trace["y"], strict=True)):
        if value is None:
            continue
        start = row + thickness * (position - count / 2)
        left, right = sorted([area.x(0), area.x(value)])
        top, bottom = sorted([area.y(start), area.y(start + thickness)])
        colour = _each(trace["marker"]["color"], index)
        add(group, "rect", x=left, y=top, width=right - left, height=bottom - top, fill=colour)
        if trace["textposition"] == "outside":
            side = "middle left" if value < 0 else "middle right"
            _label(group, area.x(value), (top + bottom) / 2, trace["text"][index], INK, side, 4)


def _strokes(points: Sequence[tuple[float, float] | None]) -> Iterator[str]:
    """A line breaks where a point has no value."""
    for is_known, run in groupby(points, lambda point: point is not None):
        if is_known:
            yield " ".join(f"{x:.1f},{y:.1f}" for x, y in filter(None, run))


def _scatter(group: Element, area: _Area, trace: Json) -> None:
    points = [
        None if x is None or y is None else (area.x(x), area.y(y, trace.get("yaxis", "y")))
        for x, y in zip(trace["x"], trace["y"], strict=True)
    ]
    line, marker, mode = trace.get("line", {}), trace.get("marker", {}), trace["mode"]
    for stroke in _strokes(points):
        if "fill" in trace:
            colour, _comma, opacity = trace["fillcolor"].replace("rgba", "rgb").rpartition(",")
            add(group, "polygon", points=stroke, fill=f"{colour})", fill_opacity=opacity.rstrip(")"))
        if "lines" in mode:
            marks = {"stroke_width": line["width"], "stroke_dasharray": _DASHES.get(line.get("dash"), "none")}
            add(group, "polyline", points=stroke, fill="none", stroke=line["color"], stroke_linejoin="round", **marks)
    for index, point in enumerate(points):
        size = marker.get("size", 6)
        if point and "markers" in mode and marker.get("opacity", 1):
            add(group, "circle", cx=point[0], cy=point[1], r=size / 2, fill=_each((marker or line)["color"], index))
        if point and "text" in mode and trace["text"][index]:
            colour = _each(trace.get("textfont", {}).get("color", MUTED), index)
            _label(group, *point, trace["text"][index], colour, _each(trace["textposition"], index), size / 2 + 3)


def _heatmap(group: Element, area: _Area, trace: Json) -> None:
    """Its cells are numbers of classes, each of one colour."""
    colours = [colour for _edge, colour in trace["colorscale"][::2]]
    cells = add(group, "g", shape_rendering="crispEdges")
    for row, classes in zip(trace["y"], trace["z"], strict=True):
        start, top, bottom = trace["x"][0] - 0.5, area.y(row + 0.5), area.y(row - 0.5)
        for number, run in groupby(classes):
            left, right = area.x(start), area.x(start := start + len(list(run)))
            add(cells, "rect", x=left, y=top, width=right - left + 0.2, height=bottom - top + 0.2, fill=colours[number])
    step = (area.bottom - area.top) / len(colours)
    for number, (colour, text) in enumerate(zip(colours, [*trace["colorbar"]["ticktext"], ""], strict=True), 1):
        add(cells, "rect", x=area.right + 10, y=area.bottom - number * step, width=10, height=step, fill=colour)
        _label(group, area.right + 20, area.bottom - number * step, text, MUTED, "middle right")


def _legend(group: Element, x: float, y: float, traces: list[Json]) -> None:
    """It ends at `x`."""
    for trace in reversed(traces):
        x -= 34 + len(trace["name"]) * LETTER * SIZE
        add(group, "rect", x=x, y=y - 6, width=12, height=12, fill=trace["marker"]["color"])
        _label(group, x + 12, y, trace["name"], MUTED, "middle right")
