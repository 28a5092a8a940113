"""Sharing a link, and exporting files."""

import dash_mantine_components as dmc
from dash import html

from app.pages.components.fields import aria, command, fault, small_print
from app.pages.context import Context
from app.pages.dialogs.parts import Dialog
from app.text.locales import _

_LONG_LINK = 2000  # characters


def share(context: Context) -> Dialog:
    link = f"{context.details['address']}?{context.state.link}"
    copy = command(_("Copy the link"), "copy", "filled", autofocus="", done=_("Link copied."))
    about = _(
        "This link opens the same screen, with every setting and pinned scenario, for anyone who can reach this server."
    )
    field = html.Textarea(link, readOnly="readonly", rows=5, className="link", **aria(label=_("Link")))
    content = [html.P(about), field, copy]
    if len(link) > _LONG_LINK:
        hint = _("Some mail programs cut a link this long. If so, save the scenarios in the library.")
        content.append(small_print(hint))
    return Dialog(_("Share"), content, 34)


def export(context: Context) -> Dialog:
    state = context.state
    files = {
        "pptx": (_("Slides"), _("PowerPoint, with charts that you can edit")),
        "html": (_("Briefing"), _("Two pages to read, or to print as PDF")),
        "xlsx": (_("Workbook"), _("Excel, with a sheet of assumptions")),
        "csv": (_("Results table"), _("CSV, for analysis")),
    }
    buttons = [
        command([html.Strong(name), html.Small(about)], "download", "outlined", kind=kind)
        for kind, (name, about) in files.items()
    ]
    open_name = state.ranked.name if state.is_ranking else state.name
    scopes = [dmc.Radio(label=_("One scenario: {name}", name=open_name), value="scenario")]
    if len(state.pins) > 1:
        scopes.append(dmc.Radio(label=_("The {count} pinned scenarios, compared", count=len(state.pins)), value="pins"))
    scope = dmc.RadioGroup(
        html.Div(scopes, className="options"),
        label=_("What to export"),
        name="scope",
        value="pins" if len(scopes) > 1 and state.view.page != "explore" and not state.is_ranking else "scenario",
    )
    hint = _("Each file holds the assumptions, sources, version and link. For one chart, use PNG or SVG on the chart.")
    return Dialog(_("Export"), [scope, html.Div(buttons, className="files"), small_print(hint), fault()], 36)
