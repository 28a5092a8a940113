"""The application factory."""

import re
from collections.abc import Callable
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

import dash
import plotly
from flask import Flask, Response, jsonify, request, send_file
from werkzeug.exceptions import NotFound

from app.jobs.intervals import IntervalProcess
from app.pages.components.shell import shell
from app.pages.layout import layout
from app.runtime import lanes
from app.runtime.settings import ASSETS, Settings
from app.server.access import guard
from app.server.access.permissions import ANALYSTS_TOOLS
from app.server.middleware import errors, logs, monitoring, responses, shown_text
from app.server.middleware.limits import MAX_BODY_BYTES
from app.server.middleware.transfer import InMemoryRequest, carries_file
from app.server.routes import api, data, exports, library, page, tools
from app.store.services import Services
from app.text import locales
from engine.scenario.saved import use_shelf

_PLOTLY_SCRIPT = Path(plotly.__file__).parent / "package_data" / "plotly.min.js"
_INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title><link rel="icon" href="assets/favicon.svg">{%css%}</head>
<body>{%app_entry%}<footer>{%config%}{%scripts%}{%renderer%}</footer></body>
</html>"""


class _Dashboard(dash.Dash):
    def interpolate_index(self, **parts: str) -> str:  # type: ignore[override]
        """Write the page without Dash's script for old browsers, which slows every load to no purpose."""
        parts["scripts"] = re.sub(r'<script src="[^"]*/polyfill@[^"]*"></script>', "", parts["scripts"])
        return super().interpolate_index(**parts)  # type: ignore[no-untyped-call]


def create_app(settings: Settings) -> Flask:
    server = Flask(__name__, static_folder=None)
    server.request_class = InMemoryRequest
    server.config["MAX_CONTENT_LENGTH"] = MAX_BODY_BYTES
    services = server.extensions["services"] = Services(settings)
    if settings.workers:  # one person at their own machine is better off with the memory
        server.extensions["interval_process"] = IntervalProcess(settings, services)
    base = server.config["BASE_PATH"] = settings.base_path
    server.logger.addFilter(logs.discreet)
    monitoring.register(server)

    @server.before_request
    def set_context() -> None:
        use_shelf(services)
        locales.choose([request.cookies.get("language", ""), *request.accept_languages.values()])

    # Health checks and Prometheus usually go straight to the server, past the proxy that knows the prefix.
    for root in {"/", base}:
        server.add_url_rule(f"{root}healthz", "health", _health)
        server.add_url_rule(f"{root}metrics", "metrics", monitoring.metrics)
    server.add_url_rule(f"{base}plotly-<version>.min.js", "plotly", _plotly_script)
    errors.register(server, base)
    api.register(server, base, services.cache)
    for module in (library, exports, tools, data):
        module.register(server, base, services)
    for rule in server.url_map.iter_rules():
        if rule.rule.startswith(f"{base}_tools/") and not rule.rule.endswith("/job"):  # jobs have their own queue
            server.view_functions[rule.endpoint] = partial(_in_lane, server.view_functions[rule.endpoint])

    dash._dash_renderer._set_react_version("19.2.4")  # type: ignore[no-untyped-call]  # Mantine needs React 19
    dashboard = _Dashboard(
        __name__,
        server=server,  # type: ignore[arg-type]  # Dash takes a Flask, though its hints omit it
        url_base_pathname=base,
        assets_folder=str(ASSETS),
        title="Burdenscope",
        update_title=None,
        external_scripts=[f"{base}plotly-{plotly.__version__}.min.js"],
        index_string=_INDEX,
        suppress_callback_exceptions=True,
        add_log_handler=False,
        shared_storage=None,
        enable_mcp=False,
    )
    dashboard.layout = lambda: shell(layout())
    page.register(dashboard, server, base, services)
    guard.register(server, dashboard, settings)
    responses.register(server, dashboard)
    shown_text.register(server, base)
    server.extensions["dashboard"] = dashboard
    return server


def _health() -> Response:
    return jsonify(status="ok", version=version("burdenscope"))


def _plotly_script(version: str) -> Response:
    if version != plotly.__version__:
        raise NotFound
    return send_file(_PLOTLY_SCRIPT, max_age=365 * 86400)


def _in_lane(step: Callable[..., Any], name: str, **more: str) -> Any:
    lane = lanes.UPLOADS if carries_file() or name in ANALYSTS_TOOLS else lanes.ANALYSES
    return lane.run(lambda: step(name=name, **more), first=lambda: request.files)
