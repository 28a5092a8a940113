"""What dialogs are made of. `assets/dialogs.js` submits their forms."""

from typing import Any, NamedTuple

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from app.pages.components.fields import command, data, small_print
from app.runtime.roles import NEEDS_ANALYST
from app.state.names import LONGEST_NAME
from app.text.locales import _


class Dialog(NamedTuple):
    title: str
    content: list[Any]
    rems: int = 30  # its width


def viewers_note() -> Component:
    """In place of the controls that need an analyst."""
    return small_print(_(NEEDS_ANALYST))


def notice(details: dict[str, Any]) -> Component:
    """What a route said that it did, and the way to undo it."""
    parts: list[Any] = [details["notice"]] if "notice" in details else []
    if "undo" in details:
        parts.append(command(_("Undo"), "post", post=details["undo"], autofocus=""))
    return html.P(parts, className="notice", role="status")


def text_form(
    label: str, value: str, submit: str, *, focus: bool = True, kind: str = "filled", **target: str
) -> Component:
    """One line of text and its button. `target` says where it goes: as an `action`, in a `post`, or as the
    `search` of a dialog."""
    marks = {"maxLength": LONGEST_NAME, "autoComplete": "off"} | (data(autofocus="") if focus else {})
    field = dmc.TextInput(label=label, value=value, name="text", inputProps=marks)
    return html.Form([field, html.Button(submit, className=kind)], className="line-form", **data(**target))
