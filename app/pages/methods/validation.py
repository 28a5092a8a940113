"""Our figures beside published ones."""

from dash import html
from dash.development.base_component import Component

from app.pages.components.fields import small_print
from app.text import number_formats
from app.text.locales import _
from app.text.units import Unit
from app.text.wording import INDICATORS
from engine.analysis.validation import TOLERANCE, Check, Study, studies


def validation() -> list[Component]:
    introduction = _(
        "This server's engine computed the column “Ours”. “Agrees” means within {tolerance} of the published figure, "
        "or for a percentage change within half a point.",
        tolerance=number_formats.exact_percent(TOLERANCE),
    )
    return [html.P(introduction), *map(_study, studies())]


def _study(study: Study) -> Component:
    header = html.Tr([html.Th(text, scope="col") for text in (_("Figure"), _("Ours"), _("Published"), _("Verdict"))])
    source = _(study.source)
    if any(check.is_second_hand for check in study.checks):
        source += " " + _("* Taken from a report of the source, and not checked against it.")
    return html.Section(
        [
            html.H3(_(study.title)),
            html.P(_(study.comment)),
            html.Table([html.Thead(header), html.Tbody([_row(check) for check in study.checks])], className="checks"),
            small_print(source),
        ]
    )


def _row(check: Check) -> Component:
    unit = Unit("relative" if check.form == "relative" else INDICATORS[check.indicator].kind)
    unit = unit if check.form == "level" else unit.change()
    verdict, kind = (_("Agrees"), "agrees") if check.agrees else (_("Differs"), "assumed")
    if check.is_fitted and check.agrees:
        verdict, kind = _("Calibrated"), "sourced"
    return html.Tr(
        [
            html.Th(_(check.label) + " *" * check.is_second_hand, scope="row"),
            html.Td(unit(check.ours)),
            html.Td(unit(check.published)),
            html.Td(html.Span(verdict, className=f"badge {kind}")),
        ]
    )
