"""The Data page's tabs, and what each puts in the sidebar and on the screen."""

from dataclasses import replace

from dash import html
from dash.development.base_component import Component

from app.pages.components.fields import aria, button, data
from app.pages.context import Context
from app.pages.data import cohort, disease, population, saved, trend
from app.pages.screen import Screen
from app.pages.tool import Tool, tool_panel
from app.runtime.roles import is_analyst
from app.state.model import State
from app.text.locales import _

TOOLS: dict[str, Tool] = {
    "population": population.TOOL,
    "disease": disease.TOOL,
    "cohort": cohort.TOOL,
    "trend": trend.TOOL,
}


def tabs() -> Component:
    names = {"saved": _("Saved data")} | {key: _(tool.name) for key, tool in TOOLS.items()}
    buttons = [button(name, "view.data.show", key, "choice") for key, name in names.items()]
    return html.Nav(buttons, className="tabs few", **aria(label=_("Data")), **data(when="data"))


def screen(state: State) -> Screen:
    """The saved data, or for a tool a blank screen, over which the browser lays the preview."""
    show = state.view.data.show
    found = Screen(tool=show) if show in TOOLS and is_analyst() else saved.screen(state)
    return replace(found, pressed={"view.data.show": show})


def panels(context: Context) -> dict[str, object]:
    if (tool := TOOLS.get(name := context.state.view.data.show)) is None or not is_analyst():
        return {"sidebar": saved.sidebar(context)}
    finishing = [*tool.naming(), html.Button(_(tool.button), className="filled")]
    return {"sidebar": tool_panel(name, tool, context, finishing)}
