"""The trend in a table of incidence by age and year."""

from dash import html
from dash.development.base_component import Component

from app.charts.rates import drift_chart
from app.pages.components import inputs
from app.pages.components.fields import small_print
from app.pages.context import Context
from app.pages.tool import Preview, Submission, Tool
from app.text import number_formats
from app.text.locales import _
from engine import InputError
from engine.calibration.incidence_trend import drift_of
from engine.messages import Message
from engine.scenario.values import LONGEST_SOURCE
from engine.tables.incidence import read_incidence


def _form(_context: Context) -> list[Component]:
    hint = _(
        "Columns: age, year, and either incidence, or cases and person-years. Or one row for each age, and one column "
        "for each year. At least three ages and three years."
    )
    return [
        inputs.files("table", _("Choose or drop a file")),
        html.Div(inputs.template("trend", _("Template")), className="links"),
        small_print(hint),
    ]


def _preview(submission: Submission) -> Preview:
    if not (sources := submission.files.get("table")):
        empty = _("Choose a table of incidence by age and year. An age-period-cohort model finds its yearly change.")
        return Preview(_("Is the disease becoming more or less common?"), empty=empty)
    reading = submission.read("table", lambda answers: read_incidence(sources[0], answers))
    table = reading.result
    try:
        found = drift_of(table)
    except InputError as error:
        raise error.relabelled(dict.fromkeys(("ages", "years", "rates", "person_years"), sources[0].name)) from None
    change, lower, upper = (
        number_formats.percent(number_formats.signed(x, number_formats.fixed(100 * x, 2))) for x in found.drift
    )
    headline = _(
        "At a given age, incidence changed by {change} a year (95% interval {interval}).",
        change=change,
        interval=number_formats.between(lower, upper),
    )
    origin = _("Read from: {files}.", files=sources[0].name)
    estimate = {"annual_change": round(found.drift.annual_change, 4), "source": f"{headline} {origin}"[:LONGEST_SOURCE]}
    edits = [("use_trend", estimate)]
    return Preview(
        headline,
        [drift_chart(table, found)],
        warning="" if found.trend else _(found.notes[-1]),
        notes=[*found.notes, *reading.notes],
        source=origin,
        terms=["trend"],
        finish=(lambda: edits) if found.trend else None,
    )


TOOL = Tool(Message("Trend from a table"), _form, Message("Use as the background trend"), _preview)
