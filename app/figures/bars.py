"""Horizontal bars, each labelled with its value."""

from typing import NamedTuple

import numpy as np

from app.figures.chart import INK, Chart, Table, figure, listed, plain, value_axis
from app.figures.units import Unit
from engine.arrays import Floats


class Bars(NamedTuple):
    name: str
    values: Floats  # one for each row
    colour: str | list[str]


def bar_chart(
    title: str, subtitle: str, rows: list[str], groups: list[Bars], unit: Unit, *, paired: bool = False
) -> Chart:
    """`paired` groups share a row, as the two wings of a tornado do."""
    x_axis, extent = value_axis(
        np.concatenate([bars.values for bars in groups]), unit, from_zero=True, room=0.45, ticks=3
    )
    traces = [
        {
            "type": "bar",
            "orientation": "h",
            "name": plain(bars.name),
            "x": listed(bars.values),
            "y": list(range(len(rows))),
            "marker": {"color": bars.colour},
            "text": [plain(unit(value)) for value in bars.values.tolist()],
            "textposition": "outside",
            "textfont": {"color": INK},
            "constraintext": "none",
            "cliponaxis": False,
            "hoverinfo": "skip",
        }
        for bars in groups
    ]
    spare = max(0, 3 - len(rows)) / 2  # one or two bars would otherwise fill the chart
    drawn = figure(
        traces,
        "xaxis",
        extent,
        xaxis=x_axis | {"showticklabels": False, "showgrid": False},
        yaxis={
            "range": [len(rows) - 0.5 + spare, -0.5 - spare],
            "tickvals": list(range(len(rows))),
            "ticktext": [plain(row).replace("\n", "<br>") for row in rows],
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

    def table() -> Table:
        cells = [[row.replace("\n", " "), *(unit(bars.values[i]) for bars in groups)] for i, row in enumerate(rows)]
        return Table(["", *(bars.name for bars in groups)], cells)

    return Chart(title, subtitle, drawn, table)
