"""The parts of an Evidence finding, as charts and tables."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle

import numpy as np

from app.charts.axes import logarithmic_axis, value_axis
from app.charts.bars import bar_plot
from app.charts.chart import Card, Chart, Listing, Plot, Table
from app.charts.forest import forest_chart
from app.charts.labels import with_labels_apart
from app.charts.lines import Estimate, line_plot, room_for, spread_labels
from app.charts.marks import Bars, Domain, Line, Stroke
from app.charts.palette import ACCENT, OPTIONS, ZERO
from app.charts.text import folded
from app.text import number_formats
from app.text.locales import _, in_words
from app.text.units import Unit
from engine.evidence.finding import Figure, Figures, Kind, Lines
from engine.evidence.number_formats import written
from engine.projection.result import Series

_SMALLEST_P = 0.001
_MOST_COLUMNS = 5
_MOST_BANDS = 2
_MOST_DOTS = 12
_LABEL_LETTERS = 16


@dataclass(frozen=True)
class _Written(Unit):
    """Writes numbers as the finding's sentence does."""

    like: Kind = "number"

    def __call__(self, value: float) -> str:
        if not math.isfinite(value):
            return {math.inf: "∞", -math.inf: "−∞"}.get(value, "–")
        if self.like in ("number", "count") and abs(value) >= 100 and value != round(value):
            return number_formats.fixed(value, 1)  # likelihoods and expected counts differ in their last digits
        return _(written(value, "count" if self.like == "number" else self.like))

    def interval(self, lower: float, upper: float) -> str:
        return "" if math.isnan(lower) or math.isnan(upper) else number_formats.between(self(lower), self(upper))


def _unit(kind: Kind) -> Unit:
    return _Written("share" if kind == "share" else "rate", like=kind)


def card_of(part: Figures | Lines) -> Card:
    title, subtitle = in_words(part.title), in_words(part.subtitle)
    if isinstance(part, Lines):
        return Chart(title, subtitle, _line_plot(part))
    figures = part.figures
    if part.drawn_as == "table" or not figures:
        return Listing(title, subtitle, _crossed(figures) or _table(figures))
    names, unit = _names(figures), _unit(figures[0].kind)
    if part.drawn_as == "forest":
        rows = {name: Estimate(x.value, x.lower, x.upper) for name, x in zip(names, figures, strict=True)}
        plot = forest_chart(title, subtitle, rows, unit, is_of_ratios=figures[0].kind == "ratio").plot
    else:
        values, lower, upper = np.array([(x.value, x.lower, x.upper) for x in figures], dtype=float).T
        bounds = (lower, upper) if np.isfinite(lower + upper).all() else None
        plot = bar_plot(names, [Bars(_("Value"), values, ACCENT, bounds)], unit, letters=22)
    return Chart(title, subtitle, plot, lambda: _table(figures))


def _names(figures: Sequence[Figure]) -> list[str]:
    """Names each figure by its label and group, or by the one of them that tells the figures apart."""
    pairs = [(in_words(x.label), in_words(x.group)) for x in figures]
    if len({label for label, _group in pairs}) == 1 and all(group for _label, group in pairs) and len(pairs) > 1:
        return [group for _label, group in pairs]
    return [" · ".join(dict.fromkeys(filter(None, pair))) for pair in pairs]


def _p_value(value: float) -> str:
    if math.isnan(value):
        return ""
    return "< " + number_formats.exact(_SMALLEST_P) if value < _SMALLEST_P else number_formats.significant(value, 2, 3)


def _table(figures: Sequence[Figure]) -> Table:
    columns = {
        "": _names(figures),
        _("Value"): [_unit(x.kind)(x.value) for x in figures],
        _("95% interval"): [_unit(x.kind).interval(x.lower, x.upper) for x in figures],
        "p": [_p_value(x.p_value) for x in figures],
    }
    filled = {name: cells for name, cells in columns.items() if any(cells)}
    return Table(list(filled), [list(row) for row in zip(*filled.values(), strict=True)], "figures")


def _crossed(figures: Sequence[Figure]) -> Table | None:
    """A row for each group and a column for each key, where the figures make such a table."""
    keys, groups = {x.key: x.label for x in figures}, dict.fromkeys(x.group for x in figures)
    if "" in groups or not (1 < len(keys) <= _MOST_COLUMNS and 1 < len(groups) < len(figures) > len(keys)):
        return None
    cells = {(x.group, x.key): _cell(x) for x in figures}
    rows = [[in_words(group), *(cells.get((group, key), "") for key in keys)] for group in groups]
    return Table(["", *map(in_words, keys.values())], rows, "figures")


def _cell(figure: Figure) -> str:
    unit, p = _unit(figure.kind), _p_value(figure.p_value)
    small = [unit.interval(figure.lower, figure.upper), p and ("p " if p.startswith("<") else "p = ") + p]
    return f"{unit(figure.value)}\n{_('; ').join(filter(None, small))}".strip()


def _lines(part: Lines) -> list[Line]:
    has_bands = sum(bool(line.lower) for line in part.lines) <= _MOST_BANDS
    is_one_label = len({line.label for line in part.lines}) == 1
    lines = []
    for x, colour in zip(part.lines, cycle(OPTIONS)):
        name = in_words(x.group if x.group and is_one_label else x.label)
        series = Series(*(np.array(values, dtype=float) for values in (x.values, x.lower, x.upper) if values))
        line = Line(name, series, colour, has_band=has_bands and bool(x.lower), has_dots=len(part.at) <= _MOST_DOTS)
        if part.is_logarithmic:
            logs = Series(*(np.log(np.where(y > 0, y, np.nan)) for y in series if y is not None))
            line = line._replace(series=logs, unlogged=series)
        lines.append(line)
    return lines


def _ticks(at: Sequence[float], unit: Unit) -> Sequence[float]:
    """The points themselves if they are few and evenly spaced, or else round numbers among them."""
    is_even = len(at) <= _MOST_DOTS and len(set(np.diff(at))) <= 1
    ticks = at if is_even else value_axis(np.array(at, dtype=float), unit, from_zero=False, room=0, ticks=5).ticks
    return [tick for tick in ticks if at[0] <= tick <= at[-1]]


def _line_plot(part: Lines) -> Plot:
    at, unit, lines, is_of_ratios = part.at, _unit(part.kind), _lines(part), part.kind == "ratio"
    names = [folded(line.name, _LABEL_LETTERS) for line in lines] if len(lines) > 1 else []
    labels = spread_labels(at, lines, 0.08, names) if names else []
    domain, from_zero = Domain(in_words(part.axis), at, _ticks(at, unit)), not (is_of_ratios or part.is_logarithmic)
    plot = line_plot(domain, lines, unit, labels, from_zero=from_zero, room=0.08, margin=room_for(names))
    x = plot.x._replace(labels=[number_formats.typed(round(tick, 8)) for tick in domain.ticks], title=domain.name)
    marks, y, extent = plot.marks, plot.y, plot.y.extent
    if part.is_logarithmic:
        y = logarithmic_axis(np.array(extent), around_one=is_of_ratios)
    elif is_of_ratios:
        marks = [Stroke([at[0], at[-1]], [1, 1], ZERO), *marks]  # no effect
        y = value_axis(np.array([1, *extent]), unit, from_zero=False, room=0.08, ticks=4)
    return with_labels_apart(Plot(marks, x, y._replace(extent=extent), plot.margins._replace(bottom=48)))
