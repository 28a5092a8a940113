"""A tool's sidebar: its fields, and under them the buttons that stay in sight."""

from collections.abc import Sequence

from dash import html
from dash.development.base_component import Component

from app.pages.components.fields import aria, data
from app.pages.dialogs.parts import fault
from app.pages.order import Order
from app.pages.tool import Job, Tool
from app.text.locales import _


def panel(name: str, tool: Tool, order: Order, finishing: Sequence[Component], *, is_kept: bool = False) -> Component:
    """What was entered is cleared when the tool finishes, unless it `is_kept`."""
    job = _job_controls(tool.job) if tool.job else []
    foot = html.Div([fault(), *job, html.Div(list(finishing), className="finishing")], className="tool-foot")
    failure = _("The server does not answer, or a file was changed after it was chosen. Choose it again.")
    return html.Form(
        [html.Div(tool.form(order), className="tool-fields"), foot],
        className="tool",
        **data(tool=name, failure=failure, unnamed=_("Enter a name."), kept="yes" * is_kept),
    )


def _job_controls(job: Job) -> list[Component]:
    progress = [
        html.P(_("Starting"), role="status", **data(text=_("Starting"))),
        html.Progress(max=1, **aria(label=_("Progress"))),
        html.Button(_("Cancel"), type="button", className="outlined", **data(command="cancel")),
    ]
    start = html.Button(_(job.button), type="button", className="filled starting", **data(command="start"))
    return [start, html.Div(progress, className="running")]
