"""The cost-effectiveness plane: what each policy costs, against the health that it gains."""

import math

import numpy as np

from app.charts.chart import Chart, Json, Listing, Table, figure, folded, listed, plain, value_axis
from app.charts.lines import cross
from app.charts.listings import outcome_text
from app.charts.palette import MUTED, OPTIONS, REFERENCE
from app.charts.plots import Point, PointPlot, Reading
from app.text.comparison import Comparison, Option
from app.text.locales import _, listing
from app.text.units import Unit
from engine.analysis.frontier import frontier
from engine.projection.intervals import COST_PER_QALY

_GAIN, _COST = "cumulative_qalys", "cumulative_total_cost"
_LABEL_LETTERS = 36
_NOTHING = Reading(0, math.nan, math.nan)


def costed(comparison: Comparison) -> list[Option]:
    """The policies that can share a plane: those with costs, in the currency of the first."""
    known = [x for x in comparison.policies if math.isfinite(comparison.value(x, _COST, "difference"))]
    return [option for option in known if option.unit(_COST) == known[0].unit(_COST)]


def _points(comparison: Comparison) -> list[Point]:
    """Doing nothing comes last."""
    points = []
    for option in costed(comparison):
        gain, cost = (Reading(*comparison.estimate(option, name, "difference")) for name in (_GAIN, _COST))
        points.append(Point(option.name, gain, cost, OPTIONS[option.position]))
    return [*points, Point(_("No policy"), _NOTHING, _NOTHING, REFERENCE)]


def _best(comparison: Comparison, points: list[Point]) -> list[int]:
    """Only options for one population are alternatives to each other."""
    return [] if comparison.reference_gaps else frontier([(point.x.value, point.y.value) for point in points])


def plane_chart(comparison: Comparison) -> Chart:
    points, first = _points(comparison), costed(comparison)[0]
    plot = PointPlot(
        points, (_("QALYs gained"), _("Net cost")), (first.unit(_GAIN).change(), first.unit(_COST).change())
    )
    xs, ys = np.array([point.x for point in points]), np.array([point.y for point in points])
    x_axis, _extent = value_axis(xs.ravel(), plot.units[0], from_zero=True, room=0.15, ticks=4, both_ways=True)
    y_axis, extent = value_axis(ys.ravel(), plot.units[1], from_zero=True, room=0.15, ticks=5, both_ways=True)
    best = _best(comparison, points)
    path = {"x": listed(xs[best, 0]), "y": listed(ys[best, 0]), "line": {"color": MUTED, "width": 1.5, "dash": "dash"}}
    traces = [path | {"mode": "lines", "hoverinfo": "skip"}, *map(cross, points), _dots(points, x_axis, y_axis)]
    currency = plot.units[1].currency
    drawn = figure(
        traces,
        "yaxis",
        extent,
        xaxis=x_axis | {"title": {"text": plot.names[0]}, "tickangle": 0},
        yaxis=y_axis | {"title": {"text": plain(f"{plot.names[1]}, {currency}")}},
        margin={"l": 60, "r": 24, "t": 8, "b": 44},
    )
    title = _finding(points, plot.units[0])
    subtitle = _("Up to {year}, discounted. Lower is cheaper; further right is healthier.", year=comparison.year)
    if left_out := [option.name for option in comparison.policies if option not in costed(comparison)]:
        title = _("Of those shown: {finding}", finding=title)
        subtitle += " " + _("Left out, for want of costs in this currency and year: {names}.", names=listing(left_out))
    title = comparison.about(title)

    def table() -> Table:
        header = ["", plot.names[0], _("95% interval"), plot.names[1], _("95% interval")]
        gain, cost = plot.units
        cells = [[p.name, gain(p.x[0]), gain.interval(*p.x[1:]), cost(p.y[0]), cost.interval(*p.y[1:])] for p in points]
        return Table(header, cells)

    return Chart(title, subtitle, drawn, table, plot)


def _finding(points: list[Point], unit: Unit) -> str:
    """No winner is named where the figures, as they are written, show none."""
    first, second = sorted(points, key=lambda point: -point.x.value)[:2]
    if first.x.value <= 0:
        return _("No policy gains QALYs")
    if unit(first.x.value) == unit(second.x.value):
        return _("The best options tie, at {gain} QALYs", gain=unit(first.x.value))
    return _("“{name}” gains the most QALYs", name=first.name)


def _dots(points: list[Point], x_axis: Json, y_axis: Json) -> Json:
    colours = [point.colour for point in points]
    return {
        "x": [point.x.value for point in points],
        "y": [point.y.value for point in points],
        "text": [plain(folded(point.name, _LABEL_LETTERS, lines=1)) for point in points],
        "textposition": _corners(points, x_axis["range"], y_axis["range"]),
        "textfont": {"color": colours},
        "mode": "markers+text",
        "marker": {"color": colours, "size": 13},
        "cliponaxis": False,
        "hoverinfo": "skip",
    }


def _corners(points: list[Point], x_range: list[float], y_range: list[float]) -> list[str]:
    """For each label in turn, the corner of its dot where it covers least. Lengths are shares of the plot."""
    xs = np.interp([point.x.value for point in points], x_range, [0, 1])
    ys = np.interp([point.y.value for point in points], y_range, [0, 1])
    taken = [(x - 0.012, x + 0.012, y - 0.015, y + 0.015) for x, y in zip(xs, ys, strict=True)]
    corners = []
    for point, x, y in zip(points, xs, ys, strict=True):
        width = 0.015 * min(len(point.name), _LABEL_LETTERS)
        boxes = {
            f"{level} {side}": (left, left + width, bottom, bottom + 0.045)
            for side, left in (("right", x + 0.013), ("left", x - 0.013 - width))
            for level, bottom in (("top", y + 0.016), ("bottom", y - 0.061))
        }
        overlaps = {
            name: sum(left < b[1] and b[0] < right and bottom < b[3] and b[2] < top for b in taken)
            + 2 * (left < -0.02 or right > 1.04)
            for name, (left, right, bottom, top) in boxes.items()
        }
        corners.append(min(overlaps, key=overlaps.__getitem__))
        taken.append(boxes[corners[-1]])
    return corners


def verdict_listing(comparison: Comparison) -> Listing:
    points, options = _points(comparison), costed(comparison)
    best = _best(comparison, points)
    rows = [[x.name, outcome_text(comparison, x, COST_PER_QALY, "difference")] for x in options]
    header, subtitle = ["", _("Cost per QALY gained")], _("Against no policy.")
    if best:
        subtitle += " " + _("“No” means that other options give as much health for less.")
        header.append(_("Best buy"))
        rows = [[*row, _("Yes") if index in best else _("No")] for index, row in enumerate(rows)]
    return Listing(_("The price of a year in full health"), subtitle, Table(header, rows, "outcomes"))
