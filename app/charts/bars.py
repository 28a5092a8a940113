"""Horizontal bars, each labelled with its value."""

import numpy as np

from app.charts.chart import Chart, Json, Table, figure, folded, listed, plain, value_axis
from app.charts.palette import INK
from app.charts.plots import BarPlot, Bars
from app.text.locales import _
from app.text.units import Unit

_ROW_PIXELS = 16  # the least; with more rows than fit, the chart scrolls


def bar_chart(
    title: str,
    subtitle: str,
    rows: list[str],
    groups: list[Bars],
    unit: Unit,
    *,
    paired: bool = False,
    room: float = 0.45,
    row_letters: int = 0,
) -> Chart:
    """`paired` groups share a row, as the two wings of a tornado do. `row_letters` folds long names."""
    every_value = np.concatenate([values for bars in groups for values in (bars.values, *(bars.bounds or ()))])
    x_axis, extent = value_axis(every_value, unit, from_zero=True, room=room, ticks=3)
    names = [folded(row, row_letters, 3) for row in rows] if row_letters else rows
    traces = [
        {
            "type": "bar",
            "orientation": "h",
            "name": plain(bars.name),
            "x": listed(bars.values),
            "y": list(range(len(rows))),
            "marker": {"color": bars.colour},
            "text": [plain(unit(value)) for value in bars.values.tolist()],
            "textposition": "none" if bars.bounds else "outside",
            "textfont": {"color": INK},
            "constraintext": "none",
            "cliponaxis": False,
            "hoverinfo": "skip",
        }
        for bars in groups
    ]
    traces += [trace for bars in groups for trace in _whiskers(bars, unit)]
    spare = max(0, 3 - len(rows)) / 2  # one or two bars would otherwise fill the chart
    drawn = figure(
        traces,
        "xaxis",
        extent,
        xaxis=x_axis | {"showticklabels": False, "showgrid": False},
        yaxis={
            "range": [len(rows) - 0.5 + spare, -0.5 - spare],
            "tickvals": list(range(len(rows))),
            "ticktext": [plain(row).replace("\n", "<br>") for row in names],
            "tickfont": {"color": INK},
            "ticklabelstandoff": 8,
            "automargin": True,
            "fixedrange": True,
            "showgrid": False,
            "zeroline": False,
        },
        barmode="overlay" if paired else "group",
        bargap=0.4,
        showlegend=len(groups) > 1,
        legend={
            "orientation": "h",
            "x": 1,
            "xanchor": "right",
            "y": 0,
            "yanchor": "top",
            "itemclick": False,
            "itemdoubleclick": False,
        },
        margin={"l": 20, "r": 10, "t": 8, "b": 30 if len(groups) > 1 else 8},
    )
    drawn["layout"]["meta"]["height"] = _ROW_PIXELS * (len(rows) + 1)

    def table() -> Table:
        cells = [[row.replace("\n", " "), *(unit(bars.values[i]) for bars in groups)] for i, row in enumerate(rows)]
        if bounds := groups[0].bounds:
            cells = [[*row, unit.interval(*ends)] for row, *ends in zip(cells, *bounds, strict=True)]
        return Table(["", *(bars.name for bars in groups), *[_("95% interval")] * bool(bounds)], cells)

    return Chart(title, subtitle, drawn, table, BarPlot(rows, groups, unit))


def _whiskers(bars: Bars, unit: Unit) -> list[Json]:
    """A line along each interval, and the value beyond its far end."""
    if bars.bounds is None:
        return []
    values, (lower, upper), rows = bars.values, bars.bounds, np.arange(len(bars.values), dtype=float)
    lines = {
        "x": listed(np.column_stack([lower, upper, rows * np.nan]).ravel()),
        "y": listed(rows.repeat(3)),
        "mode": "lines",
        "line": {"color": INK, "width": 1.5},
    }
    labels = {
        "x": listed(np.where(values < 0, np.fmin(values, lower), np.fmax(values, upper))),
        "y": listed(rows),
        "mode": "markers+text",
        "marker": {"size": 4, "opacity": 0},
        "text": [plain(unit(value)) for value in values.tolist()],
        "textposition": ["middle left" if value < 0 else "middle right" for value in values],
        "textfont": {"color": INK},
        "cliponaxis": False,
    }
    return [trace | {"hoverinfo": "skip", "showlegend": False} for trace in (lines, labels)]
