"""The cost-effectiveness plane: what each policy costs, against the health that it gains."""

import numpy as np

from app.charts.axes import Axis, value_axis
from app.charts.chart import Chart, Listing, Margins, Plot, Table
from app.charts.lines import Estimate, Point, dots_of
from app.charts.listings import outcome_text
from app.charts.marks import Stroke
from app.charts.palette import MUTED, OPTIONS, REFERENCE
from app.charts.text import folded
from app.text.best_buy import COST, GAIN, best_buys, costed
from app.text.comparison import Comparison
from app.text.likeness import cost_gaps, effect_gaps
from app.text.locales import _, listing
from app.text.units import Unit
from engine.projection.intervals import COST_PER_QALY

_LABEL_LETTERS = 36


def _points(comparison: Comparison) -> list[Point]:
    """The QALYs gained and net cost of each policy, and last of doing nothing."""
    points = []
    for option in costed(comparison):
        gain, cost = (Estimate(*comparison.estimate(option, name, "difference")) for name in (GAIN, COST))
        points.append(Point(gain, cost, OPTIONS[option.position], option.name))
    return [*points, Point(Estimate(0), Estimate(0), REFERENCE, _("No policy"))]


def plane_chart(comparison: Comparison) -> Chart:
    points, first = _points(comparison), costed(comparison)[0]
    gain, cost = first.unit(GAIN).change(), first.unit(COST).change()
    xs, ys = np.array([point.x for point in points]), np.array([point.y for point in points])
    x = value_axis(xs.ravel(), gain, room=0.15, ticks=4, both_ways=True)._replace(title=_("QALYs gained"))
    y = value_axis(ys.ravel(), cost, room=0.15, ticks=5, both_ways=True)
    y = y._replace(title=f"{_('Net cost')}, {cost.currency}")
    best, names = best_buys(comparison).path, [point.name for point in points]
    labels = [folded(name, _LABEL_LETTERS, lines=1) for name in names]
    dots = dots_of(points, 13)._replace(labels=labels, positions=_corners(points, x, y), names=names)
    marks = [Stroke(xs[best, 0], ys[best, 0], MUTED, 1.5, "dash"), *(point.cross() for point in points)]
    title = _finding(comparison, gain)
    subtitle = _("Up to {year}, discounted. Lower is cheaper; further right is healthier.", year=comparison.year)
    if left_out := [option.name for option in comparison.policies if option not in costed(comparison)]:
        title = _("Of those shown: {finding}", finding=title)
        subtitle += " " + _(
            "Left out, for want of full costs in this currency and year: {names}.", names=listing(left_out)
        )

    def table() -> Table:
        cells = [[p.name, gain(p.x[0]), gain.interval(*p.x[1:]), cost(p.y[0]), cost.interval(*p.y[1:])] for p in points]
        return Table(["", x.title, _("95% interval"), _("Net cost"), _("95% interval")], cells)

    return Chart(comparison.about(title), subtitle, Plot([*marks, dots], x, y, Margins(60, 24, bottom=44)), table)


def _finding(comparison: Comparison, unit: Unit) -> str:
    """The title. It names no winner where the assumptions, the intervals or the figures as written show none."""
    options = sorted(costed(comparison), key=lambda option: -comparison.value(option, GAIN, "difference"))
    scenarios, gains = [x.scenario for x in options], [comparison.value(x, GAIN, "difference") for x in options]
    if gaps := effect_gaps(scenarios) + cost_gaps(scenarios):
        return _("Not ranked: these scenarios differ in {gaps}", gaps=listing(gaps))
    leaders = [option for option, gain in zip(options, gains, strict=True) if unit(gain) == unit(gains[0])]
    if any(comparison.is_in_doubt(option, GAIN) for option in leaders):
        return _("It is unclear which option gains the most QALYs")
    if gains[0] <= 0 or unit(gains[0]) == unit(0):
        return _("No policy gains QALYs")
    if len(leaders) > 1:
        return _("The best options tie, at {gain} QALYs", gain=unit(gains[0]))
    return _("“{name}” gains the most QALYs", name=options[0].name)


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
    best = best_buys(comparison)
    rows = [[x.name, outcome_text(comparison, x, COST_PER_QALY, "difference")] for x in costed(comparison)]
    header, subtitle = ["", _("Cost per QALY gained")], f"{_('Against no policy.')} {best.note}"
    if best.verdicts:
        header.append(_("Best buy"))
        rows = [[*row, verdict] for row, verdict in zip(rows, best.verdicts, strict=True)]
    return Listing(_("The price of a year in full health"), subtitle, Table(header, rows, "outcomes"))
