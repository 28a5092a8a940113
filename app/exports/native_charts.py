"""A chart as PowerPoint's own, with its numbers in a sheet behind it."""

import math
from typing import Any

from pptx.chart.data import CategoryChartData, XyChartData
from pptx.dml.color import RGBColor
from pptx.enum.chart import (
    XL_CHART_TYPE,
    XL_LABEL_POSITION,
    XL_LEGEND_POSITION,
    XL_MARKER_STYLE,
    XL_TICK_LABEL_POSITION,
    XL_TICK_MARK,
)
from pptx.enum.dml import MSO_LINE_DASH_STYLE
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls
from pptx.util import Pt
from xlsxwriter.worksheet import Worksheet

from app.charts.chart import Chart, Json, listed
from app.charts.palette import GRID, INK, MUTED, ZERO
from app.charts.plots import BarPlot, Line, LinePlot, PointPlot
from app.exports.report import printable
from app.text.locales import _
from app.text.units import Unit
from engine.projection.result import Series

_DASHES = {"dot": MSO_LINE_DASH_STYLE.SQUARE_DOT, "dash": MSO_LINE_DASH_STYLE.DASH}
_FORMATS = {"count": "#,##0", "money": "#,##0", "share": "0.0%", "relative": "0.0%", "years": "0.00", "rate": "0.0"}
Box = tuple[int, int, int, int]  # left, top, width, height


def rgb(colour: str) -> Any:
    return RGBColor.from_string(colour[1:].upper())  # type: ignore[no-untyped-call]


def add_chart(shapes: Any, chart: Chart, box: Box) -> Any:
    """Returns the frame that holds it. Its axes start as those on the page."""
    plot, layout = chart.plot, chart.figure["layout"]
    assert plot is not None
    if isinstance(plot, BarPlot):
        frame = _bars(shapes, plot, box)
        frame.chart.value_axis.minimum_scale, frame.chart.value_axis.maximum_scale = layout["xaxis"]["range"]
    elif isinstance(plot, LinePlot):
        frame = _lines(shapes, plot, box)
        _scale(frame.chart.value_axis, layout["yaxis"], plot.unit)
    else:
        frame = _points(shapes, plot, box)
        _scale(frame.chart.category_axis, layout["xaxis"], plot.units[0])
        _scale(frame.chart.value_axis, layout["yaxis"], plot.units[1])
    return frame


def _scale(axis: Any, drawn: Json, unit: Unit) -> None:
    """From a round number to a round number, as PowerPoint counts its ticks from the end."""
    (low, high), step = drawn["range"], drawn["tickvals"][1] - drawn["tickvals"][0]
    axis.minimum_scale, axis.maximum_scale = step * math.floor(low / step + 0.25), step * math.ceil(high / step - 0.25)
    axis.major_unit = step
    axis.tick_labels.number_format, axis.tick_labels.number_format_is_linked = _number_format(unit, step), False


def _name(text: str) -> str:
    return printable(text.replace("\n", " "))


def _insert(shapes: Any, kind: XL_CHART_TYPE, data: Any, box: Box) -> Any:
    # python-pptx would write a name such as "=1+1" to the chart's sheet as a formula.
    writer = data._workbook_writer
    populate = writer._populate_worksheet

    def populate_with_text(workbook: Any, worksheet: Any) -> None:
        worksheet.add_write_handler(str, Worksheet.write_string)
        populate(workbook, worksheet)

    writer._populate_worksheet = populate_with_text
    frame = shapes.add_chart(kind, *box, data)
    chart = frame.chart
    chart.has_title, chart.has_legend = False, False
    chart.font.size, chart.font.color.rgb = Pt(14), rgb(MUTED)
    for axis in (chart.category_axis, chart.value_axis):
        axis.tick_label_position, axis.major_tick_mark = XL_TICK_LABEL_POSITION.LOW, XL_TICK_MARK.NONE
        axis.format.line.color.rgb = rgb(ZERO)
    chart.value_axis.major_gridlines.format.line.color.rgb = rgb(GRID)
    return frame


def _number_format(unit: Unit, step: float = 0) -> str:
    """`step` is that of an axis, whose large numbers are shortened. Each closing comma divides by a thousand."""
    code = _FORMATS[unit.kind]
    for size, commas, word in (
        (1e9, ",,,", _("{number} billion", number="")),
        (1e6, ",,", _("{number} million", number="")),
    ):
        if step >= size / 2:
            code = f'#,##0{".0" * (step < size)}{commas}"{word}"'
            break
    return f"+{code};−{code};0" if unit.is_change else f"{code};−{code};0"


def _legend(chart: Any, hidden: range = range(0)) -> None:
    chart.has_legend = True
    chart.legend.position, chart.legend.include_in_layout = XL_LEGEND_POSITION.BOTTOM, False
    for index in reversed(hidden):
        entry = f'<c:legendEntry {nsdecls("c")}><c:idx val="{index}"/><c:delete val="1"/></c:legendEntry>'
        chart.legend._element.insert(1, parse_xml(entry))


def _lines(shapes: Any, plot: LinePlot, box: Box) -> Any:
    """Against a numeric axis, whose labels every program spaces well. An interval is a pair of thin dashed lines."""
    lines = sorted(plot.lines, key=lambda line: not line.is_named)
    for line in plot.lines:
        if line.has_band and line.series.lower is not None and line.series.upper is not None:
            ends = {_("Lower 95%"): line.series.lower, _("Upper 95%"): line.series.upper}
            lines += [
                Line(f"{line.name} · {end}", Series(x), line.colour, "dash", 0.75, is_named=False)
                for end, x in ends.items()
            ]
    data: Any = XyChartData()  # type: ignore[no-untyped-call]
    for line in lines:
        series = data.add_series(_name(line.name))
        for x, y in zip(plot.x.points, listed(line.series.value), strict=True):
            if y is not None:
                series.add_data_point(x, y)
    frame = _insert(shapes, XL_CHART_TYPE.XY_SCATTER_LINES_NO_MARKERS, data, box)
    for series, line in zip(frame.chart.series, lines, strict=True):
        stroke = series.format.line
        stroke.color.rgb, stroke.width, stroke.dash_style = rgb(line.colour), Pt(line.width), _DASHES.get(line.dash)
    axis, (points, ticks) = frame.chart.category_axis, (plot.x.points, plot.x.ticks)
    step = axis.major_unit = ticks[1] - ticks[0] if len(ticks) > 1 else 1
    axis.minimum_scale, axis.maximum_scale = points[0], max(points[-1], points[0] + step)
    axis.tick_labels.number_format, axis.tick_labels.number_format_is_linked = f'0"{plot.x.suffix}"', False
    _legend(frame.chart, range(sum(line.is_named for line in lines), len(lines)))
    return frame


def _bars(shapes: Any, plot: BarPlot, box: Box) -> Any:
    """An interval stands in its row's label."""
    rows = [_name(row) for row in plot.rows]
    if bounds := plot.groups[0].bounds:
        ends = (plot.unit.interval(*pair) if pair[0] < pair[1] else "" for pair in zip(*bounds, strict=True))
        rows = [f"{row}\n({interval})" if interval else row for row, interval in zip(rows, ends, strict=True)]
    data: Any = CategoryChartData(_number_format(plot.unit))  # type: ignore[no-untyped-call]
    data.categories = rows
    for bars in plot.groups:
        data.add_series(_name(bars.name), listed(bars.values))
    frame = _insert(shapes, XL_CHART_TYPE.BAR_CLUSTERED, data, box)
    chart = frame.chart
    chart.font.size, chart.font.color.rgb = Pt(max(min(14, 270 / len(rows)), 5)), rgb(INK)
    chart.category_axis.reverse_order, chart.plots[0].gap_width = True, 60
    chart.value_axis.visible = chart.value_axis.has_major_gridlines = False
    for series, bars in zip(chart.series, plot.groups, strict=True):
        series.invert_if_negative = False
        for point, value in zip(series.points, bars.values.tolist(), strict=True):  # in three figures, as on the page
            point.data_label.text_frame.text, point.data_label.position = (
                plot.unit(value),
                XL_LABEL_POSITION.OUTSIDE_END,
            )
            point.data_label.text_frame.paragraphs[0].runs[0].font.size = chart.font.size
        if isinstance(bars.colour, str):
            _fill(series, bars.colour)
            continue
        for index, colour in enumerate(bars.colour):
            _fill(series.points[index], colour)
        for point in series._element.xpath("c:dPt/c:idx"):  # or PowerPoint leaves a negative bar white
            point.addnext(parse_xml(f'<c:invertIfNegative {nsdecls("c")} val="0"/>'))
    if len(plot.groups) > 1:
        _legend(chart)
    return frame


def _fill(part: Any, colour: str) -> None:
    part.format.fill.solid()
    part.format.fill.fore_color.rgb = rgb(colour)


def _points(shapes: Any, plot: PointPlot, box: Box) -> Any:
    data: Any = XyChartData("#,##0")  # type: ignore[no-untyped-call]
    for point in plot.points:
        data.add_series(_name(point.name)).add_data_point(point.x.value, point.y.value)
    frame = _insert(shapes, XL_CHART_TYPE.XY_SCATTER, data, box)
    chart = frame.chart
    for series, point in zip(chart.series, plot.points, strict=True):
        series.marker.style, series.marker.size = XL_MARKER_STYLE.CIRCLE, 13
        _fill(series.marker, point.colour)
        _fill(series, point.colour)
    titles = plot.names[0], f"{plot.names[1]}, {plot.units[1].currency}"
    for axis, title in zip((chart.category_axis, chart.value_axis), titles, strict=True):
        axis.axis_title.text_frame.text = title
        axis.axis_title.text_frame.paragraphs[0].runs[0].font.size = Pt(14)
    _legend(chart)
    return frame
