"""The page's skeleton. Its slots and charts are filled from frames."""

import dash_mantine_components as dmc
from dash import dcc, html
from dash.development.base_component import Component

from app.components.fields import Fields, aria, button, choices, data, slot
from app.figures.wording import SEXES
from app.locales import _
from app.pages.explore.state import State
from app.pages.explore.topics import TOPICS

KEY_FIGURES = 4
CHARTS = 3


def layout() -> Component:
    offline = _("The server does not answer. The last result stays on the page; move a control to try again.")
    results = html.Main(
        [
            html.Div(
                [slot("link-problem", html.P), slot("warning", html.P), slot("offline", html.P, **data(text=offline))],
                className="alerts",
                role="alert",
            ),
            html.Div(slot("headline", html.H1), className="headline"),
            html.Div([_key_figure(index) for index in range(KEY_FIGURES)], className="key-figures"),
            _toolbar(),
            html.Div([_chart(index) for index in range(CHARTS)], className="charts"),
            html.Footer([slot("caveat", html.Strong), slot("source")], className="source"),
        ],
        className="results",
    )
    drawer = dmc.Drawer(
        html.Div(id="assumptions"),
        id="assumptions-drawer",
        title=_("Assumptions and sources"),
        size="32rem",
        overlayProps={"backgroundOpacity": 0},
        closeButtonProps=aria(label=_("Close")),
        withinPortal=False,
        lockScroll=False,
    )
    return html.Div(
        [
            html.Aside(id="sidebar", className="sidebar", **aria(label=_("Scenario"))),
            results,
            html.Div(drawer, id="drawer"),
            dcc.Store(id="build-controls"),
            dcc.Store(id="build-assumptions"),
        ],
        id="explore",
        className="explore",
    )


def _key_figure(index: int) -> Component:
    name = f"figure-{index}"
    return html.Div(
        [
            slot(f"{name}-label", html.H2),
            html.Div([slot(f"{name}-value", className="value"), slot(f"{name}-change", className="change")]),
            slot(f"{name}-detail", html.P),
        ],
        className="key-figure",
    )


def _toolbar() -> Component:
    tabs = [
        button(_(topic.name), "view.show", topic.default, "choice", **data(topic=topic.default)) for topic in TOPICS
    ]
    views = [
        choices(
            _(topic.name),
            "view.show",
            [(_(label), view) for view, label in topic.views.items()],
            "chips",
            hidden=True,
            **data(when=topic.default),
        )
        for topic in TOPICS
        if len(topic.views) > 1
    ]
    sexes = choices(_("Sex"), "view.sex", [(_(name), sex) for sex, name in SEXES.items()], **data(when="sexes"))
    display = choices(_("Show as"), "view.display", [(_("Charts"), "chart"), (_("Tables"), "table")])
    return html.Div(
        [
            html.Div([html.Nav(tabs, className="tabs", **aria(label=_("Topic"))), html.Div(id="year-control")]),
            html.Div(
                [html.Div(views, className="views"), html.Div(id="age-control", **data(when="ages")), sexes, display]
            ),
        ],
        className="toolbar",
    )


def view_controls(state: State, fields: Fields) -> tuple[Component, Component]:
    """The two controls above the charts that depend on the scenario."""
    ages = [(_("At {age}", age=age), age) for age in state.scenario.report_ages]
    return fields.slider(_("Year"), "view.year", state.year, state.scenario.years), choices(_("Age"), "view.age", ages)


def _chart(index: int) -> Component:
    name = f"chart-{index}"
    return html.Figure(
        [
            html.Figcaption([slot(f"{name}-title", html.H2), slot(f"{name}-subtitle", html.P)]),
            html.Div(className="plot", role="img"),
            html.Div(className="numbers", tabIndex=0, role="region", hidden=True),
        ],
        id=name,
        className="chart",
    )
