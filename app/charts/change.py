"""What an edit would do to the projection."""

from app.charts.chart import Chart
from app.charts.lines import end_labels, line_chart, room_for, year_axis
from app.charts.palette import ACCENT, REFERENCE
from app.charts.plots import Line
from app.text.locales import _
from app.text.units import Unit, signed_relative
from app.text.wording import disease_name, place_name
from engine import Projection


def cases_before_and_after(before: Projection, after: Projection) -> Chart:
    """Each under its policy, if it has one."""
    years, unit = after.years, Unit("count")
    old, new = (x.series("cases", "intervention" if x.scenario.interventions else "reference") for x in (before, after))
    so_far = _("Policy so far") if before.scenario.interventions else _("As it is")
    lines = [Line(so_far, old, REFERENCE), Line(_("With this"), new, ACCENT)]
    change = signed_relative(new.value[-1] - old.value[-1], old.value[-1])
    return line_chart(
        _("Cases in {year} change by {change}", year=years[-1], change=change),
        _("People living with {disease}", disease=disease_name(after.scenario)) + f" · {place_name(after.scenario)}",
        year_axis(years, 5),
        lines,
        unit,
        end_labels(years, lines, unit),
        label_room=max(96, room_for(line.name for line in lines)),
    )
