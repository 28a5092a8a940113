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
    target = html.Div(id="target-control", hidden=True, **data(when="target"))
    results = html.Main(
        [
            html.Div(
                [
                    slot("link-problem", html.P),
                    slot("warning", html.P),
                    slot("unplaced", html.P),
                    slot("offline", html.P, **data(text=offline)),
                ],
                className="alerts",
                role="alert",
            ),
            html.Div(slot("headline", html.H1), className="headline"),
            html.Div([_key_figure(index) for index in range(KEY_FIGURES)], className="key-figures"),
            _toolbar(),
            html.Div(
                [target, *map(_chart, range(CHARTS)), slot("empty", html.P, className="empty")], className="charts"
            ),
            html.Footer([slot("hint", html.P), slot("caveat", html.Strong), slot("source")], className="source"),
        ],
        className="results",
    )
    assumptions = html.Button(_("Assumptions and sources"), className="outlined", **data(opens="assumptions"))
    foot = html.Div([assumptions, button(_("Reset"), "reset")], className="sidebar-foot")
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
            html.Aside(
                [html.Div(id="sidebar", className="scrolling"), foot], className="sidebar", **aria(label=_("Scenario"))
            ),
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
            slot(f"{name}-interval", html.P, className="interval"),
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
                [
                    html.Div([*views, slot("certainty", html.P, **data(when="no-chips"))], className="views"),
                    html.Div(id="age-control", **data(when="ages")),
                    sexes,
                    display,
                ]
            ),
        ],
        className="toolbar",
    )


def view_controls(state: State, fields: Fields) -> tuple[Component, Component, list[Component]]:
    """The controls above the charts that depend on the state: the year, the age and the target."""
    view = state.view
    ages = [(_("At {age}", age=age), age) for age in state.scenario.report_ages]
    fewer = fields.slider(_("Target"), "view.fewer", view.fewer, (0, 50), 1, "percent")
    years = fields.slider(_("Target"), "view.years_gained", view.years_gained, (0, 5), 0.1)
    target = [
        html.Div(fewer, hidden=True, **data(when="fewer")),
        html.Div(years, hidden=True, **data(when="years-gained")),
        button(_("Apply"), "use_strength", kind="outlined", title=_("Set the policy to the strength that is needed")),
    ]
    year = fields.slider(_("Year"), "view.year", state.year, state.scenario.years)
    return year, choices(_("Age"), "view.age", ages), target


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
