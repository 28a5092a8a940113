"""A briefing of two pages, as one HTML file that needs nothing else."""

from functools import cache
from itertools import cycle
from pathlib import Path
from xml.etree.ElementTree import Element, tostring

from jinja2 import Environment, StrictUndefined, Template
from markupsafe import Markup

from app.charts.chart import Chart
from app.charts.listings import outcomes_listing
from app.exports.picture import font_rule
from app.exports.report import Report, kind_of
from app.exports.svg_charts import draw
from app.text.limitations import LIMITS
from app.text.locales import _, language
from app.text.user_text import printable

_LONGEST_PRINTED_LINK = 2000  # characters
# The second page holds about this many characters in type of this size, and more in smaller type.
_PAGE_CHARACTERS, _USUAL_POINTS, _SMALLEST_POINTS = 6700, 8.0, 5.5
_ROW_CHARACTERS = 30  # what the end of a row wastes


def _printable(value: object) -> object:
    return printable(value) if isinstance(value, str) and not isinstance(value, Markup) else value


@cache
def _template() -> Template:
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True, finalize=_printable
    )
    return environment.from_string(Path(__file__).with_suffix(".html").read_text(encoding="utf-8"))


def _picture(chart: Chart, width: int, height: int) -> Markup:
    svg = Element("svg", {"viewBox": f"0 0 {width} {height}", "role": "img", "aria-label": printable(chart.title)})
    svg.append(draw(chart.plot, width, height))
    return Markup(tostring(svg, encoding="unicode"))


def write(report: Report) -> bytes:
    charts = report.main_charts if report.of_pins else [*report.main_charts, *report.further_charts]
    sizes = [(570, 390), (380, 390)] if report.of_pins else [(470, 260)]
    link = report.link if len(report.link) <= _LONGEST_PRINTED_LINK else ""
    words = {
        "assumptions": _("Assumptions"),
        "sources": _("Sources"),
        "limits": _("What it cannot tell you"),
        "notes": _("Notes on this result"),
        "open": _("Open in Burdenscope"),
    }
    page = _template().render(
        report=report,
        words=words,
        sources=[(kind_of(source), _(source.text)) for source in report.sources],
        limits=[(_(claim), _(reason)) for claim, reason in LIMITS.items()],
        language=language(),
        font=Markup(font_rule()),
        charts=[(chart, _picture(chart, *size)) for chart, size in zip(charts, cycle(sizes))],
        outcomes=outcomes_listing(report.comparison),
        printed_link=link,
        points=f"{_type_size(report, link):.2f}",
    )
    return page.encode(errors="replace")


def _type_size(report: Report, link: str) -> float:
    """The size in points that fits the second page. Past the smallest, the text runs on to a third."""
    texts = [row.setting.label + row.setting.value + row.applies_to for row in report.assumptions]
    texts += [*(_(source.text) for source in report.sources), *report.notes, *map(_, LIMITS), *map(_, LIMITS.values())]
    length = sum(len(text) + _ROW_CHARACTERS * (1 + text.count("\n")) for text in texts) + len(link)
    return max(min(_USUAL_POINTS * (_PAGE_CHARACTERS / length) ** 0.5, _USUAL_POINTS), _SMALLEST_POINTS)
