"""Horizontal bars, each labelled with its value."""

import numpy as np

from app.charts.axes import Axis, value_axis
from app.charts.chart import Margins, Plot
from app.charts.marks import BarRows, Bars, Dots, Mark, Stroke
from app.charts.palette import INK
from app.charts.text import ROW_PIXELS, folded
from app.text.units import Unit

_ROW_PIXELS = 16  # the least; with more rows than fit, the chart scrolls


def bar_plot(
    rows: list[str], groups: list[Bars], unit: Unit, *, is_tornado: bool = False, room: float = 0.45, letters: int = 0
) -> Plot:
    """The two wings of a tornado share each row. Names are folded into lines of `letters`, if that is given."""
    every_value = np.concatenate([values for bars in groups for values in (bars.values, *(bars.bounds or ()))])
    x = value_axis(every_value, unit, room=room, ticks=3)._replace(style="zero only")
    names = [folded(row, letters, 3) for row in rows] if letters else rows
    spare = max(0, 3 - len(rows)) / 2  # one or two bars would otherwise fill the chart
    y = Axis((len(rows) - 0.5 + spare, -0.5 - spare), range(len(rows)), names, "rows")
    bar_rows = BarRows(rows, groups, unit, "tornado" if is_tornado else "side by side", gap=0.4)
    marks = [bar_rows, *(mark for bars in groups for mark in _whiskers(bars, unit))]
    margins = Margins(20, 10, bottom=30 if bar_rows.has_legend else 8)
    row = max(_ROW_PIXELS, ROW_PIXELS * max(name.count("\n") + 1 for name in names) * bool(letters))
    return Plot(marks, x, y, margins, is_horizontal=True, least_height=row * len(rows) + _ROW_PIXELS)


def _whiskers(bars: Bars, unit: Unit) -> list[Mark]:
    """A line along each interval, and the value beyond its far end."""
    if bars.bounds is None:
        return []
    values, (lower, upper), rows = bars.values, bars.bounds, np.arange(len(bars.values), dtype=float)
    far_ends = np.where(values < 0, np.fmin(values, lower), np.fmax(values, upper))
    sides = ["middle left" if value < 0 else "middle right" for value in values]
    return [
        Stroke(np.column_stack([lower, upper, rows * np.nan]).ravel(), rows.repeat(3), INK, 1.5),
        Dots(far_ends, rows, INK, 4, [unit(value) for value in values.tolist()], sides, is_visible=False),
    ]
