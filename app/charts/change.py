"""What an edit would do to the projection."""

from app.charts.axes import over_years
from app.charts.chart import Chart
from app.charts.description import Line
from app.charts.lines import end_labels, line_plot, room_for
from app.charts.palette import ACCENT, REFERENCE
from app.text.locales import _
from app.text.units import Unit, signed_relative
from app.text.wording import disease_name, place_name
from engine import Projection


def cases_before_and_after(before: Projection, after: Projection) -> Chart:
    """Cases over time in two projections, each under its policy if it has one."""
    years, unit = after.years, Unit("count")
    old, new = (x.series("cases", "intervention" if x.scenario.interventions else "reference") for x in (before, after))
    so_far = _("Policy so far") if before.scenario.interventions else _("As it is")
    lines = [Line(so_far, old, REFERENCE), Line(_("With this"), new, ACCENT)]
    change = signed_relative(new.value[-1] - old.value[-1], old.value[-1])
    title = _("Cases in {year} change by {change}", year=years[-1], change=change)
    subtitle = _("People living with {disease}", disease=disease_name(after.scenario))
    margin = max(96, room_for(line.name for line in lines))
    plot = line_plot(over_years(years, 5), lines, unit, end_labels(years, lines, unit), margin=margin)
    return Chart(title, f"{subtitle} · {place_name(after.scenario)}", plot)
