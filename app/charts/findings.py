"""The parts of an Evidence finding, as charts and tables."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from app.charts.bars import bar_chart
from app.charts.chart import Card, Chart, Listing, Table, folded, listed, value_axis
from app.charts.forest import forest_chart, ratio_axis
from app.charts.lines import line_chart, room_for, spread_labels
from app.charts.palette import ACCENT, OPTIONS, ZERO
from app.charts.plots import Axis, Bars, Line, Reading
from app.text import number_formats
from app.text.locales import _, in_words
from app.text.units import Unit
from engine.arrays import Floats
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
    """As the finding's sentence writes it."""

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
        return _lines(title, subtitle, part)
    figures = part.figures
    if part.drawn_as == "table" or not figures:
        return Listing(title, subtitle, _crossed(figures) or _table(figures))
    names, unit = _names(figures), _unit(figures[0].kind)
    if part.drawn_as == "forest":
        rows = {name: Reading(x.value, x.lower, x.upper) for name, x in zip(names, figures, strict=True)}
        chart = forest_chart(title, subtitle, rows, unit, is_of_ratios=figures[0].kind == "ratio")
    else:
        values, lower, upper = np.array([(x.value, x.lower, x.upper) for x in figures], dtype=float).T
        bounds = (lower, upper) if np.isfinite(lower + upper).all() else None
        chart = bar_chart(title, subtitle, names, [Bars(_("Value"), values, ACCENT, bounds)], unit, row_letters=22)
    return replace(chart, table=lambda: _table(figures))


def _names(figures: Sequence[Figure]) -> list[str]:
    """Label and group, or the one of them that tells the figures apart."""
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


def _lines(title: str, subtitle: str, part: Lines) -> Chart:
    at, unit = list(part.at), _unit(part.kind)
    has_bands = sum(bool(line.lower) for line in part.lines) <= _MOST_BANDS
    is_one_label = len({line.label for line in part.lines}) == 1
    lines = [
        Line(
            in_words(x.group if x.group and is_one_label else x.label),
            Series(*(np.array(values, dtype=float) for values in (x.values, x.lower, x.upper) if values)),
            OPTIONS[index % len(OPTIONS)],
            has_band=has_bands and bool(x.lower),
        )
        for index, x in enumerate(part.lines)
    ]
    axis = Axis(in_words(part.axis), at, ())
    chart = _drawn(title, subtitle, axis, lines, unit, from_zero=part.kind != "ratio")
    if part.is_logarithmic:
        logs = [replace(line, series=Series(*(_log(x) for x in line.series if x is not None))) for line in lines]
        chart = replace(chart, figure=_drawn(title, subtitle, axis, logs, unit, from_zero=False).figure)
        layout = chart.figure["layout"]
        layout["yaxis"] |= ratio_axis(np.array(layout["meta"]["extent"]), around_one=part.kind == "ratio")
        traces = (trace for trace in chart.figure["data"] if "hovertemplate" in trace)
        for trace, line in zip(traces, lines, strict=True):
            trace |= {"customdata": listed(line.series.value), "hovertemplate": f"%{{customdata:{unit.hover_format}}}"}
    elif part.kind == "ratio":
        no_effect = {"x": [at[0], at[-1]], "y": [1, 1], "mode": "lines", "hoverinfo": "skip"}
        chart.figure["data"].insert(0, no_effect | {"line": {"color": ZERO, "width": 1}})
        layout = chart.figure["layout"]
        layout["yaxis"] = value_axis(
            np.array([1, *layout["meta"]["extent"]]), unit, from_zero=False, room=0.08, ticks=4
        )[0]
    return chart


def _log(values: Floats) -> Floats:
    return np.log(np.where(values > 0, values, np.nan))


def _drawn(title: str, subtitle: str, x: Axis, lines: list[Line], unit: Unit, *, from_zero: bool) -> Chart:
    names = [folded(line.name, _LABEL_LETTERS) for line in lines]
    gap = 0.1 if any("\n" in name for name in names) else 0.06
    labels = spread_labels(x.points, lines, gap, names) if len(lines) > 1 else []
    margin = room_for(names if labels else [])
    chart = line_chart(title, subtitle, x, lines, unit, labels, from_zero=from_zero, room=0.08, label_room=margin)
    marks = value_axis(np.array(x.points, dtype=float), unit, from_zero=False, room=0, ticks=5)[0]["tickvals"]
    is_few = len(x.points) <= _MOST_DOTS
    marks = list(x.points) if is_few and len(set(np.diff(x.points))) <= 1 else marks
    marks = [mark for mark in marks if x.points[0] <= mark <= x.points[-1]]
    layout = chart.figure["layout"]
    layout["xaxis"] |= {
        "tickvals": marks,
        "ticktext": [number_formats.typed(round(mark, 8)) for mark in marks],
        "title": {"text": x.name, "font": {"size": 13}},
    }
    layout["margin"]["b"] = 48
    for trace in chart.figure["data"]:
        if is_few and "hovertemplate" in trace:
            trace |= {
                "mode": "lines+markers",
                "marker": {"color": trace["line"]["color"], "size": 7},
                "cliponaxis": False,
            }
    return chart
