"""The Evidence page: every tool under its question, or the one that was chosen."""

from dash import html
from dash.development.base_component import Component

from app.pages.components.fields import button, data
from app.pages.context import Context
from app.pages.evidence.method import Method
from app.pages.evidence.methods.catalogue import METHODS, TOPICS
from app.pages.evidence.tool import tool_of
from app.pages.screen import Screen
from app.pages.tool import tool_panel
from app.runtime.roles import is_analyst
from app.state.model import State
from app.text.locales import _

TOOLS = {key: tool_of(method) for key, method in METHODS.items()}


def screen(state: State) -> Screen:
    if (key := state.view.evidence) is None:
        return Screen(shown=["overview"])
    if (method := METHODS[key]).upload and not is_analyst():
        return Screen({"headline": _(method.question), "empty": _(method.needs)})
    return Screen(tool=key)


def panels(context: Context) -> dict[str, object]:
    if (key := context.state.view.evidence) is None:
        return {"article": _overview()}
    use = data(command="view", show="use", when="usable")
    buttons: list[Component] = [
        html.Button(_("Use in a scenario"), type="button", className="filled", **use),
        html.Button(_(TOOLS[key].button), className="filled", **data(when="finishing")),
        html.Button(
            _("Download the figures"), type="button", className="outlined", **data(command="table", when="table")
        ),
    ]
    return {"sidebar": tool_panel(key, TOOLS[key], context, buttons, is_kept=True)}


def _overview() -> Component:
    def buttons(methods: list[Method]) -> list[Component]:
        return [
            button([_(x.question), html.Small(_(x.technique))], "view.evidence", x.key, "outlined") for x in methods
        ]

    sections = [html.Section([html.H2(_(question)), html.Div(buttons(x))]) for question, x in TOPICS.items()]
    introduction = _("Estimate it from your own data, and send it to the scenario with its interval and its source.")
    heading = [html.H1(_("Where does that ratio come from?")), html.P(introduction)]
    return html.Div([html.Header(heading), *sections], className="overview", **data(when="overview"))
