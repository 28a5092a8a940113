"""The Explore page.

The browser holds a link and sends it, with any edits, to one route. That route answers with a frame:
the new link, and every text and chart. Dash builds the controls, and is off the path of a moving slider.
"""

from typing import Any

from dash import ALL, ClientsideFunction, Dash, Input, Output, State
from flask import Flask, Response, request

from app.components.fields import Fields
from app.pages.explore import assumptions, sidebar
from app.pages.explore.frame import FrameRequest, frame_of
from app.pages.explore.layout import layout, view_controls
from app.pages.explore.state import open_link
from engine.cache import ResultCache

__all__ = ["layout", "register"]


def register(dashboard: Dash, server: Flask, base: str, cache: ResultCache) -> None:
    @server.post(f"{base}_explore/frame")
    def frame() -> Response:
        return Response(frame_of(FrameRequest.parse(request.get_data()), cache), mimetype="application/json")

    @dashboard.callback(
        Output("sidebar", "children"),
        Output("year-control", "children"),
        Output("age-control", "children"),
        Output("target-control", "children"),
        Input("build-controls", "data"),
        prevent_initial_call=True,
    )
    def build_controls(order: dict[str, Any]) -> tuple[Any, ...]:
        state, fields = open_link(order["link"]), Fields(order["build"])
        parts = sidebar.controls(state, fields), *view_controls(state, fields)
        return tuple(fields.panel(f"controls-{index}", part) for index, part in enumerate(parts))

    @dashboard.callback(
        Output("assumptions", "children"), Input("build-assumptions", "data"), prevent_initial_call=True
    )
    def build_assumptions(order: dict[str, Any]) -> Any:
        fields = Fields(order["build"])
        return fields.panel("assumptions", assumptions.panel(open_link(order["link"]), fields))

    every_control = {"path": ALL, "scale": ALL, "start": ALL, "build": ALL}
    dashboard.clientside_callback(  # type: ignore[no-untyped-call]
        ClientsideFunction("controls", "onValues"),
        Input(every_control, "value"),
        State(every_control, "id"),
        prevent_initial_call=True,
    )
    dashboard.clientside_callback(ClientsideFunction("controls", "start"), Input("explore", "id"))  # type: ignore[no-untyped-call]
