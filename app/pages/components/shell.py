"""What stands around every page."""

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from app.charts.palette import ACCENT
from app.pages.components.fields import aria, button, command, data, opener, slot
from app.text.locales import _, language, languages

_TINTS = ("#eaf2fc", "#d3e4f8", "#a9c9f1", "#7cace8", "#5290de", "#2c77d2")
_SHADES = ("#0953a8", "#08458b", "#06376f")
_THEME = {
    "fontFamily": "Inter, system-ui, sans-serif",
    "colors": {"accent": [*_TINTS, ACCENT, *_SHADES]},  # Mantine takes ten, and uses the seventh
    "primaryColor": "accent",
    "defaultRadius": "sm",
    "respectReducedMotion": True,
}


def shell(page: Component) -> Component:
    switch = [
        html.Button(
            code.upper(),
            className="choice",
            lang=code,
            **data(command="language", language=code),
            **aria(pressed=str(code == language()).lower()),
        )
        for code in languages()
    ]
    pages = {
        "explore": _("Explore"),
        "compare": [_("Compare"), slot("pin-count", className="count")],
        "data": _("Data"),
        "evidence": _("Evidence"),
        "methods": _("Methods"),
    }
    history = [
        html.Button(className=f"icon {name}", title=label, **aria(label=label), **data(command=name))
        for name, label in {"undo": _("Undo"), "redo": _("Redo")}.items()
    ]
    tools = [
        html.Div(history, className="history"),
        html.Div(switch, className="segments", role="group", hidden=len(switch) < 2, **aria(label=_("Language"))),
        opener(_("Library"), "library", "outlined"),
        opener(_("Share"), "share", "outlined"),
        opener(_("Export"), "export", "outlined"),
        command(_("Present"), "present", "filled"),
    ]
    header = html.Header(
        [
            html.Span("Burdenscope", className="brand"),
            html.Nav([button(text, "go_to", name, "choice") for name, text in pages.items()], **aria(label=_("Pages"))),
            html.Div(tools, className="tools"),
        ],
        className="masthead",
    )
    return dmc.MantineProvider(
        html.Div([header, page], className="shell", lang=language()), theme=_THEME, forceColorScheme="light"
    )
