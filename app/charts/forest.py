"""A forest plot: estimates with their intervals, one to a row."""

import math

import numpy as np

from app.charts.chart import Chart, Json, Table, figure, folded, listed, plain, value_axis
from app.charts.lines import cross
from app.charts.palette import ACCENT, GRID, INK, ZERO
from app.charts.plots import Point, Reading
from app.text import number_formats
from app.text.locales import _
from app.text.units import Unit
from engine.arrays import Floats

_ROW_PIXELS = 48
_LETTERS = 24
_ROOMY_ROWS = 8
_FEWEST_TICKS = 3
_TICK_GAP = 0.28  # of the axis, which the labels may leave narrow
_LADDERS = ((1,), (1, 2, 5), (1, 1.5, 2, 3, 5, 7), (1, 1.1, 1.2, 1.4, 1.6, 1.8, 2, 2.5, 3, 4, 5, 6, 7, 8, 9))
_WIDEST_RATIO = 20  # the axis stops here, and a wider interval runs off it


def forest_chart(title: str, subtitle: str, rows: dict[str, Reading], unit: Unit, *, is_of_ratios: bool) -> Chart:
    """Ratios get a logarithmic axis. Each row's name and figures stand beside its line."""
    figures = np.array(list(rows.values()), dtype=float)
    if is_of_ratios:
        widest = max([_WIDEST_RATIO, *(3 * max(x, 1 / x) for x in figures[:, 0] if 0 < x < np.inf)])
        figures = np.log(figures.clip(1 / widest, widest))
        x_axis = ratio_axis(figures)
    else:
        x_axis, _extent = value_axis(figures.ravel(), unit, from_zero=True, room=0.08, ticks=3, both_ways=True)
    points = [Point("", Reading(*x), Reading(row, np.nan, np.nan), ACCENT) for row, x in enumerate(figures.tolist())]
    cells = [[name, unit(x.value), unit.interval(x.lower, x.upper)] for name, x in rows.items()]
    dots = {
        "x": listed(figures[:, 0]),
        "y": list(range(len(rows))),
        "mode": "markers",
        "marker": {"color": ACCENT, "size": 10},
    }
    is_roomy = len(rows) <= _ROOMY_ROWS
    traces = [*(cross(point, width=2.5) for point in points), dots | {"hoverinfo": "skip"}]
    y_axis = {
        "range": [max(len(rows), 3) - 0.5, -0.5],
        "tickvals": list(range(len(rows))),
        "ticktext": [_label(*row, is_roomy=is_roomy) for row in cells],
        "tickfont": {"color": INK, "size": 12},
        "ticklabelstandoff": 8,
        "automargin": True,
        "showgrid": False,
        "zeroline": False,
    }
    drawn = figure(
        traces,
        "xaxis",
        x_axis["range"],
        xaxis=_thinned(x_axis, _TICK_GAP if is_of_ratios else 1.5 * _TICK_GAP) | {"tickangle": 0},
        yaxis=y_axis | {"fixedrange": True},
        margin={"l": 16, "r": 22, "t": 8, "b": 26},
    )
    drawn["layout"]["meta"]["height"] = _ROW_PIXELS * (1 if is_roomy else 0.5) * (len(rows) + 1)
    return Chart(title, subtitle, drawn, lambda: Table(["", _("Value"), _("95% interval")], cells))


def _label(name: str, value: str, interval: str, *, is_roomy: bool) -> str:
    figures = value + f" ({interval})" * bool(interval)
    if not is_roomy:
        return f"{plain(folded(name, _LETTERS, lines=1))} · {figures}"
    return "<br>".join([*(f"<b>{plain(line)}</b>" for line in folded(name, _LETTERS).splitlines()), figures])


def _thinned(axis: Json, gap: float) -> Json:
    """Keeps the ticks that are far enough apart, first that of no effect, then the outermost."""
    (low, high), kept = axis["range"], dict[float, str]()
    for at, text in sorted(
        zip(axis["tickvals"], axis["ticktext"], strict=True), key=lambda tick: (tick[0] != 0, -abs(tick[0]))
    ):
        if all(abs(at - other) >= gap * (high - low) for other in kept):
            kept[at] = text
    return axis | {"tickvals": sorted(kept), "ticktext": [kept[at] for at in sorted(kept)]}


def ratio_axis(logs: Floats, *, around_one: bool = True) -> Json:
    """For values that are drawn as their logarithms."""
    known = [*logs[np.isfinite(logs)].tolist(), *(-0.1, 0.1) * around_one] or [0.0]
    low, high = min(known) - 0.05, max(known) + 0.05
    powers = [10.0**power for power in range(math.floor(low / math.log(10)), math.ceil(high / math.log(10)) + 1)]
    for digits in _LADDERS:  # the coarsest that gives enough ticks
        marks = (round(digit * power, 12) for power in powers for digit in digits)
        if len(ticks := [mark for mark in marks if mark and low <= math.log(mark) <= high]) >= _FEWEST_TICKS:
            break
    return {
        "range": [low, high],
        "tickvals": np.log(ticks).tolist(),
        "ticktext": [number_formats.exact(tick) for tick in ticks],
        "gridcolor": GRID,
        "zerolinecolor": ZERO,
        "fixedrange": True,
    }
