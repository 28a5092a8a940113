"""The cost-effectiveness plane: what each policy costs, against the health that it gains."""

import math

import numpy as np

from app.charts.axes import Axis, value_axis
from app.charts.chart import Chart, Listing, Margins, Plot, Table
from app.charts.lines import Estimate, Point, dots_of
from app.charts.listings import outcome_text
from app.charts.marks import Stroke
from app.charts.palette import MUTED, OPTIONS, REFERENCE
from app.charts.text import folded
from app.text.comparison import Comparison, Option
from app.text.locales import _, listing
from app.text.units import Unit
from engine.analysis.frontier import frontier
from engine.projection.intervals import COST_PER_QALY

_GAIN, _COST = "cumulative_qalys", "cumulative_total_cost"
_LABEL_LETTERS = 36


def costed(comparison: Comparison) -> list[Option]:
    """The policies that can share a plane: those with costs, in the currency of the first."""
    known = [x for x in comparison.policies if math.isfinite(comparison.value(x, _COST, "difference"))]
    return [option for option in known if option.unit(_COST) == known[0].unit(_COST)]


def _points(comparison: Comparison) -> list[Point]:
    """The QALYs gained and net cost of each policy, and last of doing nothing."""
    points = []
    for option in costed(comparison):
        gain, cost = (Estimate(*comparison.estimate(option, name, "difference")) for name in (_GAIN, _COST))
        points.append(Point(gain, cost, OPTIONS[option.position], option.name))
    return [*points, Point(Estimate(0), Estimate(0), REFERENCE, _("No policy"))]


def _frontier(comparison: Comparison, points: list[Point]) -> list[int]:
    """The indices of the best buys. There are none across different references, which are no alternatives."""
    return [] if comparison.reference_gaps else frontier([(point.x.value, point.y.value) for point in points])


def plane_chart(comparison: Comparison) -> Chart:
    points, first = _points(comparison), costed(comparison)[0]
    gain, cost = first.unit(_GAIN).change(), first.unit(_COST).change()
    xs, ys = np.array([point.x for point in points]), np.array([point.y for point in points])
    x = value_axis(xs.ravel(), gain, room=0.15, ticks=4, both_ways=True)._replace(title=_("QALYs gained"))
    y = value_axis(ys.ravel(), cost, room=0.15, ticks=5, both_ways=True)
    y = y._replace(title=f"{_('Net cost')}, {cost.currency}")
    best, names = _frontier(comparison, points), [point.name for point in points]
    labels = [folded(name, _LABEL_LETTERS, lines=1) for name in names]
    dots = dots_of(points, 13)._replace(labels=labels, positions=_corners(points, x, y), names=names)
    marks = [Stroke(xs[best, 0], ys[best, 0], MUTED, 1.5, "dash"), *(point.cross() for point in points)]
    title = _finding(points, gain)
    subtitle = _("Up to {year}, discounted. Lower is cheaper; further right is healthier.", year=comparison.year)
    if left_out := [option.name for option in comparison.policies if option not in costed(comparison)]:
        title = _("Of those shown: {finding}", finding=title)
        subtitle += " " + _("Left out, for want of costs in this currency and year: {names}.", names=listing(left_out))

    def table() -> Table:
        cells = [[p.name, gain(p.x[0]), gain.interval(*p.x[1:]), cost(p.y[0]), cost.interval(*p.y[1:])] for p in points]
        return Table(["", x.title, _("95% interval"), _("Net cost"), _("95% interval")], cells)

    return Chart(comparison.about(title), subtitle, Plot([*marks, dots], x, y, Margins(60, 24, bottom=44)), table)


def _finding(points: list[Point], unit: Unit) -> str:
    """The title. It names no winner where the figures, as they are written, show none."""
    first, second = sorted(points, key=lambda point: -point.x.value)[:2]
    if first.x.value <= 0:
        return _("No policy gains QALYs")
    if unit(first.x.value) == unit(second.x.value):
        return _("The best options tie, at {gain} QALYs", gain=unit(first.x.value))
    return _("“{name}” gains the most QALYs", name=first.name)


def _corners(points: list[Point], x_axis: Axis, y_axis: Axis) -> list[str]:
    """For each label in turn, picks the corner of its dot where it covers least. Lengths are shares of the plot."""
    xs = np.interp([point.x.value for point in points], x_axis.span, [0, 1])
    ys = np.interp([point.y.value for point in points], y_axis.span, [0, 1])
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
    best = _frontier(comparison, points)
    rows = [[x.name, outcome_text(comparison, x, COST_PER_QALY, "difference")] for x in options]
    header, subtitle = ["", _("Cost per QALY gained")], _("Against no policy.")
    if best:
        subtitle += " " + _("“No” means that other options give as much health for less.")
        header.append(_("Best buy"))
        rows = [[*row, _("Yes") if index in best else _("No")] for index, row in enumerate(rows)]
    return Listing(_("The price of a year in full health"), subtitle, Table(header, rows, "outcomes"))
