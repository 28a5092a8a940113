"""Compared scenarios on one chart: over time, and as bars in the chosen year."""

import math

import numpy as np

from app.charts.bars import bar_chart
from app.charts.chart import Chart, folded
from app.charts.lines import line_chart, room_for, spread_labels, year_axis
from app.charts.palette import ACCENT, OPTIONS, REFERENCE
from app.charts.plots import Bars, Line
from app.text.comparison import Arm, Comparison, Option
from app.text.locales import _
from app.text.units import Unit
from engine.analysis.decomposition import split_policy

_LABEL_LETTERS = 24  # on each of two lines


def overlay_chart(comparison: Comparison, indicator: str, *, as_effect: bool) -> Chart:
    arm: Arm = "difference" if as_effect and comparison.policies else "outcome"
    options = comparison.policies if arm == "difference" else comparison.options
    unit, name = comparison.options[0].unit(indicator), comparison.name(indicator)
    lines = [
        Line(option.name, comparison.series(option, indicator, arm), OPTIONS[option.position], width=3)
        for option in options
    ]
    subtitle, unlabelled = comparison.meaning(indicator), []
    if arm == "difference":
        unit, subtitle = unit.change(), _("{name}, with policy minus without", name=name)
    elif comparison.reference_gaps and comparison.policies:
        unlabelled = [_reference(comparison, option, indicator) for option in comparison.policies]
        subtitle += " · " + _("dotted: without policy")
    elif len(comparison.policies) == len(options):
        lines.insert(0, Line(_("Without policy"), comparison.series(options[0], indicator, "reference"), REFERENCE))

    ends = [end for option in options if math.isfinite(end := comparison.value(option, indicator, arm))] or [math.nan]
    span = unit(ends[0]) if unit(min(ends)) == unit(max(ends)) else unit.interval(min(ends), max(ends))
    title = _("{name}: {end} in {year}", name=name, end=span, year=comparison.year)
    if arm == "difference":
        title = _("Policy effect in {year}: {amount}", year=comparison.year, amount=span)
    years, names = comparison.years, [folded(line.name, _LABEL_LETTERS) for line in lines]
    return line_chart(
        comparison.about(title),
        subtitle,
        year_axis(years, 6),
        [*unlabelled, *lines],
        unit,
        spread_labels(years, lines, 0.055, names),
        from_zero=arm == "difference",
        room=0.06,
        ticks=5,
        label_room=room_for(names),
        dots_at=years.index(comparison.year),
    )


def _reference(comparison: Comparison, option: Option, indicator: str) -> Line:
    series = comparison.series(option, indicator, "reference")
    return Line(_("{who}, without", who=option.name), series, OPTIONS[option.position], "dot", 1.5, is_named=False)


def effect_bars(comparison: Comparison, indicator: str) -> Chart:
    """Each policy against its own reference; with no policy among the options, their levels."""
    arm: Arm = "difference" if comparison.policies else "outcome"
    options = comparison.policies or comparison.options
    unit, name = options[0].unit(indicator), comparison.name(indicator)
    values, lower, upper = np.array([comparison.estimate(option, indicator, arm) for option in options]).T
    bounds = (lower, upper) if np.isfinite(lower).any() else None
    title = _("{name}: effects in {year}", name=name, year=comparison.year)
    subtitle = _("{name}, with policy minus without", name=name)
    if arm == "outcome":
        title, subtitle = _("Each scenario in {year}", year=comparison.year), name
    return bar_chart(
        comparison.about(title),
        _("{name}, with 95% intervals", name=name) if bounds else subtitle,
        [option.name for option in options],
        [Bars(name, values, [OPTIONS[option.position] for option in options], bounds)],
        unit.change() if arm == "difference" else unit,
        room=0.75,
        row_letters=16,
    )


def reason_bars(comparison: Comparison) -> list[Chart]:
    """Why cases fall by little, or rise: the two parts of each policy's effect. None if no policy covers the year."""
    options = [x for x in comparison.policies if math.isfinite(comparison.value(x, "cases", "difference"))]
    if not options:
        return []
    parts = []
    for option in options:
        projection = option.projection
        sex = comparison.sex if comparison.sex in projection.sexes else projection.sexes[-1]
        parts.append([values[projection.years.index(comparison.year)] for values in split_policy(projection, sex)])
    onsets, lives = np.array(parts).T
    chart = bar_chart(
        comparison.about(_("How each policy acts on cases in {year}", year=comparison.year)),
        _("A policy that also prevents deaths leaves more people alive at the ages when the disease strikes."),
        [option.name for option in options],
        [Bars(_("Through onset"), onsets, ACCENT), Bars(_("Through the length of lives"), lives, REFERENCE)],
        Unit("count").change(),
        row_letters=16,
    )
    return [chart]
