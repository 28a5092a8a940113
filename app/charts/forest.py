"""A forest plot: estimates with their intervals, one to a row."""

import numpy as np

from app.charts.axes import Axis, logarithmic_axis, value_axis
from app.charts.chart import Chart, Margins, Plot, Table
from app.charts.lines import Estimate, Point
from app.charts.marks import Dots
from app.charts.palette import ACCENT
from app.charts.text import Bold, Text, folded
from app.text.locales import _
from app.text.units import Unit

_ROW_PIXELS = 48
_LETTERS = 24
_ROOMY_ROWS = 8
_TICK_GAP = 0.28  # of the axis, which the labels may leave narrow
_WIDEST_RATIO = 20  # the axis stops here, and a wider interval runs off it
_WIDEST_AXIS = 1e6  # however far out an estimate lies


def forest_chart(title: str, subtitle: str, rows: dict[str, Estimate], unit: Unit, *, is_of_ratios: bool) -> Chart:
    """Ratios get a logarithmic axis. Each row's name and figures stand beside its line."""
    figures, count = np.array(list(rows.values()), dtype=float), len(rows)
    if is_of_ratios:
        widest = max([_WIDEST_RATIO, *(3 * max(x, 1 / x) for x in figures[:, 0] if 0 < x < np.inf)])
        widest = min(widest, _WIDEST_AXIS)
        figures = np.log(figures.clip(1 / widest, widest))
        x_axis = _thinned(logarithmic_axis(figures), _TICK_GAP)._replace(style="ratios")
    else:
        x_axis = _thinned(value_axis(figures.ravel(), unit, room=0.08, ticks=3, both_ways=True), 1.5 * _TICK_GAP)
    crosses = [Point(Estimate(*x), Estimate(row), ACCENT).cross(2.5) for row, x in enumerate(figures.tolist())]
    cells = [[name, unit(x.value), unit.interval(x.lower, x.upper)] for name, x in rows.items()]
    is_roomy = count <= _ROOMY_ROWS
    plot = Plot(
        [*crosses, Dots(figures[:, 0], range(count), ACCENT, 10, is_clipped=True)],
        x_axis._replace(extent=x_axis.span),
        Axis((max(count, 3) - 0.5, -0.5), range(count), [_label(*x, is_roomy=is_roomy) for x in cells], "small rows"),
        Margins(16, 22),
        is_horizontal=True,
        least_height=_ROW_PIXELS * (1 if is_roomy else 0.5) * (count + 1),
    )
    return Chart(title, subtitle, plot, lambda: Table(["", _("Value"), _("95% interval")], cells))


def _label(name: str, value: str, interval: str, *, is_roomy: bool) -> Text:
    figures = value + f" ({interval})" * bool(interval)
    if not is_roomy:
        return f"{folded(name, _LETTERS, lines=1)} · {figures}"
    return (*map(Bold, folded(name, _LETTERS).splitlines()), figures)


def _thinned(axis: Axis, gap: float) -> Axis:
    """Keeps the ticks that are far enough apart, first that of no effect, then the outermost."""
    (low, high), kept = axis.span, dict[float, Text]()
    for at, text in sorted(zip(axis.ticks, axis.labels, strict=True), key=lambda tick: (tick[0] != 0, -abs(tick[0]))):
        if all(abs(at - other) >= gap * (high - low) for other in kept):
            kept[at] = text
    return axis._replace(ticks=sorted(kept), labels=[kept[at] for at in sorted(kept)])
