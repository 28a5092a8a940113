"""The route for frames, and the callbacks that build controls and dialogs."""

from collections.abc import Callable
from typing import Any

from dash import ALL, ClientsideFunction, Dash, Input, Output, State
from flask import Flask, Response, request
from pydantic_core import to_json

from app.pages import present
from app.pages.compare import controls as compare
from app.pages.components.fields import Fields
from app.pages.context import Context
from app.pages.data import page as data
from app.pages.dialogs import DIALOGS
from app.pages.evidence import page as evidence
from app.pages.explore import assumptions
from app.pages.explore import controls as explore
from app.pages.frame import FrameRequest, frame_of
from app.pages.layout import HOLDERS
from app.pages.links import open_link
from app.pages.methods import article
from app.runtime.lanes import BusyError
from app.state.view import Page
from app.store.services import Services

PANELS: dict[Page, Callable[[Context], dict[str, object]]] = {
    "explore": explore.panels,
    "compare": compare.panels,
    "present": present.panels,
    "data": data.panels,
    "evidence": evidence.panels,
    "methods": article.panels,
}


def register(dashboard: Dash, server: Flask, base: str, services: Services) -> None:
    @server.post(f"{base}_page/frame")
    def frame() -> Response:
        asked = FrameRequest.parse(request.get_data())
        try:
            answer = frame_of(asked, services.cache, server.extensions.get("interval_process"))
        except BusyError:
            if not (asked.edits and asked.intervals):
                raise
            # A control never waits for intervals: the page asks for them again when it rests.
            answer = frame_of(asked.model_copy(update={"intervals": False}), services.cache)
        return Response(to_json(answer), mimetype="application/json")

    def context_of(asked: dict[str, Any]) -> Context:
        state = open_link(asked["link"])
        return Context(state, Fields(asked["build"], state.scenario), services, asked.get("details", {}))

    @dashboard.callback(
        [Output(name, "children") for name in HOLDERS], Input("build-controls", "data"), prevent_initial_call=True
    )
    def build_controls(asked: dict[str, Any]) -> list[Any]:
        context = context_of(asked)
        panels = PANELS[page := context.state.view.page](context)
        return [context.fields.panel(name, panels.get(name), page) for name in HOLDERS]

    @dashboard.callback(
        Output("assumptions", "children"), Input("build-assumptions", "data"), prevent_initial_call=True
    )
    def build_assumptions(asked: dict[str, Any]) -> Any:
        context = context_of(asked)
        return context.fields.panel("assumptions", assumptions.panel(context.state, context.fields))

    @dashboard.callback(
        [Output("dialog", name) for name in ("title", "children", "size", "opened")],
        Input("build-dialog", "data"),
        prevent_initial_call=True,
    )
    def build_dialog(asked: dict[str, Any]) -> list[Any]:
        dialog = DIALOGS[asked["name"]](context := context_of(asked))
        return [dialog.title, context.fields.panel("dialog", dialog.content), f"{dialog.rems}rem", True]

    every_control = {"path": ALL, "start": ALL, "build": ALL}
    dashboard.clientside_callback(  # type: ignore[no-untyped-call]
        ClientsideFunction("controls", "onValues"),
        Input(every_control, "value"),
        State(every_control, "id"),
        prevent_initial_call=True,
    )
    dashboard.clientside_callback(ClientsideFunction("controls", "start"), Input("page", "id"))  # type: ignore[no-untyped-call]
