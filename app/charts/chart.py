"""What every chart shares. Figures are plain dictionaries: Plotly's classes would cost more than the model."""

import html
import math
import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np

from app.charts.palette import GRID, INK, MUTED, PAPER, ZERO
from app.charts.plots import Plot
from app.text import number_formats
from app.text.units import Unit
from engine.arrays import Floats

Json = dict[str, Any]


class Table(NamedTuple):
    """In the kinds "outcomes" and "figures" a cell's second line is small print; "words" is for sentences."""

    header: list[str]
    rows: list[list[str]]
    kind: Literal["numbers", "outcomes", "figures", "words"] = "numbers"
    colours: list[str] | None = None  # of the columns after the first
    terms: list[str] | None = None  # the glossary's entry for each row


@dataclass(frozen=True)
class Chart:
    title: str  # states the finding
    subtitle: str  # states what is measured, and its unit
    figure: Json
    table: Callable[[], Table]  # the same numbers, written out only when asked for
    plot: Plot | None = None  # none: it goes on no slide


class Listing(NamedTuple):
    """A table that has no chart."""

    title: str
    subtitle: str
    table: Table


Card = Chart | Listing


def folded(name: str, letters: int, lines: int = 2) -> str:
    """A name that may be long, cut to the room beside a chart."""
    parts = textwrap.wrap(name, letters)
    return "\n".join(parts[:lines]) + "…" * (len(parts) > lines)


def plain(text: str) -> str:
    """Plotly reads tags in its text; a name typed by a user must stay text."""
    return html.escape(text, quote=False)


def listed(values: Floats) -> list[float | None]:
    """For JSON, which has no NaN. Plotly leaves a gap at a null."""
    return [value if math.isfinite(value) else None for value in values.tolist()]


def value_axis(
    values: Floats, unit: Unit, *, from_zero: bool, room: float, ticks: int, both_ways: bool = False
) -> tuple[Json, list[float]]:
    """An axis with `room` to spare, so that it can hold still under a slider, and the data's own extent.
    An end at zero gets no room, unless `both_ways`."""
    finite = values[np.isfinite(values)]
    low, high = (float(finite.min()), float(finite.max())) if finite.size else (0.0, 0.0)
    if from_zero:
        low, high = min(low, 0.0), max(high, 0.0)
    extent = [low, high]
    spare = max(room * (high - low), 0.02 * abs(high)) or {"share": 0.01, "relative": 0.01, "rate": 0.01}.get(
        unit.kind, 1.0
    )
    low, high = low - spare * (low != 0 or both_ways), high + spare * (high != 0 or low == 0 or both_ways)
    marks: list[float] = []
    power = 10.0 ** math.floor(math.log10(high - low))
    for step in (power * size for size in (5, 2, 1, 0.5, 0.2, 0.1)):  # the coarsest that gives enough ticks
        marks = [step * index for index in range(math.ceil(low / step), math.floor(high / step) + 1)]
        if len(marks) >= max(2, 0.7 * ticks):
            break
    margin = 0.02 * (high - low)  # a line along zero keeps its whole width
    axis = {
        "range": [low - margin, high + margin],
        "tickvals": marks,
        "ticktext": [unit.tick(mark) for mark in marks],
        "gridcolor": GRID,
        "zerolinecolor": ZERO,
        "fixedrange": True,
        "automargin": True,
        "ticklabelstandoff": 4,
    }
    return axis, extent


def figure(traces: list[Json], held_axis: str, extent: list[float], **layout: Any) -> Json:
    """Sizes are in pixels at a root font of 16; the page scales them with its own text."""
    return {
        "data": traces,
        "layout": {
            "font": {"family": "Inter, system-ui, sans-serif", "size": 13, "color": MUTED},
            "paper_bgcolor": "rgba(0,0,0,0)",
            "plot_bgcolor": "rgba(0,0,0,0)",
            "showlegend": False,
            "dragmode": False,
            "separators": number_formats.decimal_mark() + number_formats.group_mark(),
            "hoverlabel": {"bgcolor": PAPER, "bordercolor": GRID, "font": {"color": INK}},
            "meta": {"axis": held_axis, "extent": extent},
        }
        | layout,
    }
