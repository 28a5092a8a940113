"""The baseline for the slider: a Dash app with three charts, a callback that patches them, and no model."""

import logging
import socket
from typing import Any

import waitress
from dash import Dash, Input, Output, Patch, dcc, html

YEARS = list(range(2025, 2051))
CHARTS = [f"chart-{index}" for index in range(3)]


def main() -> None:
    figure = {
        "data": [{"x": YEARS, "y": list(range(len(YEARS))), "mode": "lines"} for _ in range(2)],
        "layout": {"yaxis": {"range": [0, 60]}, "height": 220, "margin": {"t": 10, "b": 30}},
    }
    app = Dash(update_title=None)
    graphs = [
        dcc.Graph(name, figure=figure, config={"displayModeBar": False, "showSendToCloud": False}) for name in CHARTS
    ]  # type: ignore[typeddict-unknown-key, unused-ignore]
    app.layout = html.Div([dcc.Slider(0, 100, 1, value=50, id="slider", marks=None, updatemode="drag"), *graphs])

    @app.callback([Output(name, "figure") for name in CHARTS], Input("slider", "value"))
    def patch(value: int) -> list[Any]:
        change = Patch()
        change["data"][1]["y"] = [index * value / 50 for index in range(len(YEARS))]
        return [change] * len(CHARTS)

    listener = socket.create_server(("127.0.0.1", 0))
    print(f"http://127.0.0.1:{listener.getsockname()[1]}/", flush=True)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    waitress.serve(app.server, sockets=[listener], _quiet=True)


if __name__ == "__main__":
    main()
