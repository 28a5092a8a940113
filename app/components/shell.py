"""What stands around every page."""

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from app.components.fields import aria, data
from app.figures.chart import ACCENT
from app.locales import _, language, languages

_THEME = {
    "fontFamily": "Inter, system-ui, sans-serif",
    "colors": {
        "accent": [
            "#eaf2fc",
            "#d3e4f8",
            "#a9c9f1",
            "#7cace8",
            "#5290de",
            "#2c77d2",
            ACCENT,
            "#0953a8",
            "#08458b",
            "#06376f",
        ]
    },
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
            **data(language=code),
            **aria(pressed=str(code == language()).lower()),
        )
        for code in languages()
    ]
    header = html.Header(
        [
            html.Span("Burdenscope", className="brand"),
            html.Span(
                _("How many people will live with a disease, and what would a policy change?"), className="tagline"
            ),
            html.Div(switch, className="segments", role="group", hidden=len(switch) < 2, **aria(label=_("Language"))),
        ],
        className="masthead",
    )
    return dmc.MantineProvider(
        html.Div([header, page], className="shell", lang=language()), theme=_THEME, forceColorScheme="light"
    )
