"""One hand-made description, read by each of the three renderers."""

import math

import numpy as np
import pytest
from pptx import Presentation

from app.charts.axes import Axis
from app.charts.chart import Chart, Margins, Plot
from app.charts.marks import Area, BarRows, Bars, Domain, Dots, Line, Lines
from app.charts.plotly import figure_of
from app.charts.text import Bold
from app.exports.slide_charts import add_chart
from app.exports.svg_charts import draw
from app.text.units import Unit
from engine.projection.result import Series

COUNT = Unit("count")
LINE = Lines(
    Domain("Year", range(5), [0, 4]), [Line("<a>", Series(np.array([1, 2, math.nan, 3, 4])), "#102030")], COUNT
)
BARS = BarRows(["a", "b"], [Bars("Cases", np.array([1.0, 3.0]), "#102030")], COUNT, "side by side", gap=0.5)


def plot_of(*marks):
    axis = Axis((0, 4), [0, 4], ["", ""])
    return Plot(marks, axis, axis, Margins(0, 0, 0, 0))


def svg_of(*marks):
    """A unit is 100 pixels, and the origin is at (12, 400)."""
    return draw(plot_of(*marks), 412, 400)


def slide_of(*marks):
    deck = Presentation()
    return add_chart(deck.slides.add_slide(deck.slide_layouts[6]).shapes, plot_of(*marks), (0, 0, 100, 100)).chart


def test_a_line_has_the_same_values_and_the_same_gap_everywhere():
    assert figure_of(plot_of(LINE))["data"][0]["y"] == [1, 2, None, 3, 4]
    runs = [run.get("points") for run in svg_of(LINE).iter("polyline")]
    assert runs == ["12.0,300.0 112.0,200.0", "312.0,100.0 412.0,0.0"]
    assert slide_of(LINE).series[0].values == (1, 2, 3, 4)
    assert [cell for _year, cell in Chart("", "", plot_of(LINE)).table().rows] == ["1.0", "2.0", "–", "3.0", "4.0"]


def test_bars_have_the_same_lengths_everywhere():
    assert figure_of(plot_of(BARS))["data"][0]["x"] == [1, 3]
    sizes = [(bar.get("width"), bar.get("height")) for bar in svg_of(BARS).iter("rect")]
    assert sizes == [("100.0", "50.0"), ("300.0", "50.0")]
    assert slide_of(BARS).series[0].values == (1, 3)


def test_a_name_that_looks_like_markup_stays_text():
    dots = Dots([1], [1], "#102030", 8, [("<b>{a}</b>", Bold("1 & 2"))], ["top right"])
    line, label = figure_of(plot_of(LINE, dots))["data"]
    assert (line["name"], label["text"]) == ("&lt;a&gt;", ["&lt;b&gt;{a}&lt;/b&gt;<br><b>1 &amp; 2</b>"])
    texts = [(text.text, text.get("font-weight")) for text in svg_of(dots).iter("text") if text.text]
    assert texts == [("<b>{a}</b>", "400"), ("1 & 2", "700")]
    assert slide_of(LINE).series[0].name == "<a>"


def test_marks_that_powerpoint_cannot_chart_never_give_an_empty_slide():
    with pytest.raises(NotImplementedError, match="no chart for these marks"):
        slide_of(Area([0, 1, 1], [0, 0, 1], "#102030"))
