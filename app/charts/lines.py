"""Line charts, labelled on the lines themselves."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import isotonic_regression

from app.charts.chart import Chart, Json, Table, figure, listed, plain, value_axis
from app.charts.palette import GRID, MUTED, band_colour
from app.charts.plots import Axis, Line, LinePlot, Point
from app.text import number_formats
from app.text.locales import _
from app.text.units import Unit
from engine.arrays import Floats


class Label(NamedTuple):
    x: float
    y: float
    text: str  # Plotly's markup
    colour: str
    position: str


def ticks_of(points: Sequence[int], most: int) -> list[int]:
    step = next((step for step in (1, 2, 5, 10, 20, 25, 50) if len(points) <= step * most), 100)
    return [point for point in points if point % step == 0]


def year_axis(years: range, most_ticks: int) -> Axis:
    return Axis(_("Year"), years, ticks_of(years, most_ticks))


def line_chart(
    title: str,
    subtitle: str,
    x: Axis,
    lines: list[Line],
    unit: Unit,
    labels: list[Label],
    *,
    from_zero: bool = True,
    room: float = 0.2,
    ticks: int = 4,
    label_room: int = 14,
    marker: tuple[float, str] | None = None,
    dots_at: int | None = None,
    observed: Sequence[Point] = (),
    ceiling: float = np.inf,
) -> Chart:
    """`marker` is a point on the x axis that gets a named vertical line; `label_room` is the right margin;
    `dots_at` is the index of the chosen point, which gets a dot on each line. The axis stops at `ceiling`."""
    drawn_values = [x for line in lines for x in line.series[: 3 if line.has_band else 1] if x is not None]
    every_value = np.concatenate([*drawn_values, [label.y for label in labels], *(point.y for point in observed)])
    y_axis, extent = value_axis(every_value.clip(max=ceiling), unit, from_zero=from_zero, room=room, ticks=ticks)
    points = list(x.points)
    traces = [_band(points, line) for line in lines if line.has_band]
    traces += [_marker(marker, points)] if marker else []
    traces += [_line(points, line, unit) for line in lines]
    traces += [] if dots_at is None else [_dots(points, lines, dots_at)]
    traces += _observations(observed)
    drawn = figure(
        [*traces, _labels(labels)],
        "yaxis",
        extent,
        xaxis={
            "range": [points[0] - 0.5 * (len(points) == 1), points[-1] + 0.5 * (len(points) == 1)],
            "tickvals": list(x.ticks),
            "ticktext": [f"{tick}{x.suffix}" for tick in x.ticks],
            "hoverformat": ".4~g",
            "tickangle": 0,
            "showgrid": False,
            "zeroline": False,
            "fixedrange": True,
            "ticks": "outside",
            "tickcolor": GRID,
        },
        yaxis=y_axis,
        margin={"l": 40, "r": label_room, "t": 8, "b": 26},
        hovermode="x unified",
    )
    if marker:  # it spans an axis of its own, whatever range the page holds the other at
        drawn["layout"]["yaxis2"] = {"overlaying": "y", "range": [0, 1], "visible": False, "fixedrange": True}
    return Chart(title, subtitle, drawn, lambda: _table(x, lines, unit), LinePlot(x, lines, unit))


def room_for(names: Iterable[str]) -> int:
    """The right margin, in pixels, that these labels need."""
    return 20 + 7 * max((len(row) for name in names for row in name.split("\n")), default=0)


def end_labels(x: Sequence[float], lines: list[Line], unit: Unit) -> list[Label]:
    """Each line's name and last value. Of two, the upper label sits above its line and the lower below."""
    ends = sorted(
        (line for line in lines if np.isfinite(line.series.value[-1])), key=lambda line: line.series.value[-1]
    )
    positions = ["bottom right", "top right"] if len(ends) == 2 else ["middle right"] * len(ends)
    return [
        Label(x[-1], end, f"{plain(line.name)}<br><b>{plain(unit(end))}</b>", line.colour, position)
        for line, position in zip(ends, positions, strict=True)
        for end in [float(line.series.value[-1])]
    ]


def spread_labels(
    x: Sequence[float], lines: list[Line], gap: float = 0.075, names: Sequence[str] = (), height: float = 0
) -> list[Label]:
    """Each line's name at its end, level with its last value but pushed apart by `gap` times `height`
    for each row of text. The height is the data's own unless given."""
    known = [(line.series.value[np.isfinite(line.series.value)], index) for index, line in enumerate(lines)]
    ends = sorted((values[-1], index) for values, index in known if values.size)
    if not ends:
        return []
    every_value, wanted = np.concatenate([values for values, _index in known]), np.array([end for end, _index in ends])
    names = names or [line.name for line in lines]
    rows = np.array([names[index].count("\n") + 1 for _end, index in ends])
    middles = rows.cumsum() - (rows + rows[0]) / 2  # in rows of text, above the lowest label's
    steps = gap * (height or np.ptp(every_value) or abs(every_value).max() or 1) * middles
    heights = isotonic_regression(wanted - steps).x.clip(min=every_value.min()) + steps  # the least movement
    labels = []
    for (_end, index), y in zip(ends, heights.tolist(), strict=True):
        last = int(np.flatnonzero(np.isfinite(lines[index].series.value))[-1])
        labels.append(Label(x[last], y, plain(names[index]).replace("\n", "<br>"), lines[index].colour, "middle right"))
    return labels


def _line(points: list[float], line: Line, unit: Unit) -> Json:
    return {
        "x": points,
        "y": listed(line.series.value),
        "name": plain(line.name).replace("\n", " "),
        "mode": "lines" if len(points) > 1 else "markers",
        "line": {"color": line.colour, "width": line.width, "dash": line.dash, "simplify": False},
        "hovertemplate": f"%{{y:{unit.hover_format}}}",
    }


def _band(points: list[float], line: Line) -> Json:
    """Without draws the band has no width, and stays in place so that the page can update it cheaply."""
    value, lower, upper = line.series
    edges: Floats = np.concatenate([value if lower is None else lower, (value if upper is None else upper)[::-1]])
    known = np.isfinite(edges)
    return {
        "x": np.array(points + points[::-1])[known].tolist(),
        "y": edges[known].tolist(),
        "mode": "none",
        "fill": "toself",
        "fillcolor": band_colour(line.colour),
        "hoverinfo": "skip",
        "meta": "no band" if lower is None else "band",
    }


def _dots(points: list[float], lines: list[Line], index: int) -> Json:
    return {
        "x": [points[index]] * len(lines),
        "y": listed(np.array([line.series.value[index] for line in lines])),
        "mode": "markers",
        "marker": {"color": [line.colour for line in lines], "size": 8},
        "cliponaxis": False,
        "hoverinfo": "skip",
    }


def cross(point: Point, width: float = 1) -> Json:
    """A line along each of its two intervals."""
    x, y = point.x, point.y
    return {
        "x": listed(np.array([x.lower, x.upper, np.nan, x.value, x.value])),
        "y": listed(np.array([y.value, y.value, np.nan, y.lower, y.upper])),
        "mode": "lines",
        "line": {"color": point.colour, "width": width},
        "hoverinfo": "skip",
    }


def _observations(points: Sequence[Point]) -> list[Json]:
    dots = {
        "x": [point.x.value for point in points],
        "y": [point.y.value for point in points],
        "mode": "markers",
        "marker": {"color": [point.colour for point in points], "size": 7},
        "cliponaxis": False,
        "hoverinfo": "skip",
    }
    return [*(cross(point) for point in points if np.isfinite(point.y.lower)), dots] if points else []


def _marker(marker: tuple[float, str], points: list[float]) -> Json:
    at, name = marker
    inside, on_left = points[0] <= at <= points[-1], at < (points[0] + points[-1]) / 2
    return {
        "x": [at, at] * inside,
        "y": [0, 1] * inside,
        "yaxis": "y2",
        "mode": "lines+text",
        "text": ["", f" {plain(name)} "],
        "textposition": "bottom right" if on_left else "bottom left",
        "line": {"color": MUTED, "width": 1, "dash": "dot"},
        "hoverinfo": "skip",
    }


def _labels(labels: list[Label]) -> Json:
    """A trace and not annotations: only traces can move without a full redraw."""
    return {
        "x": [label.x for label in labels],
        "y": [label.y for label in labels],
        "text": [label.text for label in labels],
        "textfont": {"color": [label.colour for label in labels]},
        "textposition": [label.position for label in labels],
        "mode": "markers+text",
        "marker": {"size": 9, "opacity": 0},  # unseen: it keeps the text clear of the line
        "cliponaxis": False,
        "hoverinfo": "skip",
    }


def _table(x: Axis, lines: list[Line], unit: Unit) -> Table:
    header, columns = [x.name], [[number_formats.typed(round(point, 2)) for point in x.points]]
    for line in lines:
        value, lower, upper = line.series
        header.append(line.name)
        columns.append([unit(number) for number in value])
        if lower is not None and upper is not None:
            header.append(_("95% interval"))
            columns.append([unit.interval(*bounds) for bounds in zip(lower, upper, strict=True)])
    return Table(header, [list(row) for row in zip(*columns, strict=True)])
