"""The application factory."""

from importlib.metadata import version
from pathlib import Path

import dash
import plotly
from flask import Flask, Response, jsonify, request, send_file
from werkzeug.exceptions import Forbidden

from app import api, errors, locales
from app.components.shell import shell
from app.pages import export_routes, library_routes, routes, tool_routes
from app.pages.data import routes as data_routes
from app.pages.evidence import page as evidence
from app.pages.layout import layout
from app.pages.transfer import InMemoryRequest
from app.services import Services
from app.settings import ASSETS, Settings
from engine.saved import use_shelf

MAX_BODY_BYTES = 1_000_000
_PLOTLY_SCRIPT = Path(plotly.__file__).parent / "package_data" / "plotly.min.js"
_INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title><link rel="icon" href="assets/favicon.svg">{%css%}</head>
<body>{%app_entry%}<footer>{%config%}{%scripts%}{%renderer%}</footer></body>
</html>"""


def create_app(settings: Settings) -> Flask:
    server = Flask(__name__, static_folder=None)
    server.request_class = InMemoryRequest
    server.config["MAX_CONTENT_LENGTH"] = MAX_BODY_BYTES
    services = server.extensions["services"] = Services(settings)
    base = settings.base_path

    @server.before_request
    def set_context() -> None:
        use_shelf(services)
        locales.choose([request.cookies.get("language", ""), *request.accept_languages.values()])

    @server.before_request
    def refuse_other_sites() -> None:
        """Another site's page could otherwise make a visitor's browser change the library."""
        if request.method == "POST" and request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site"):
            raise Forbidden("A page of another site may not send this request.")

    @server.after_request
    def add_headers(response: Response) -> Response:
        response.headers["Referrer-Policy"] = "no-referrer"  # the address holds the whole scenario
        response.headers["X-Content-Type-Options"] = "nosniff"
        return response

    # Health checks usually go straight to the server, past the proxy that knows the prefix.
    for path in {"/healthz", f"{base}healthz"}:
        server.add_url_rule(path, f"health {path}", lambda: jsonify(status="ok", version=version("burdenscope")))
    plotly_path = f"{base}plotly-{plotly.__version__}.min.js"
    server.add_url_rule(plotly_path, "plotly", lambda: send_file(_PLOTLY_SCRIPT, max_age=365 * 86400))
    errors.register(server, base)
    api.register(server, base, services.cache)
    for module in (library_routes, export_routes, tool_routes, data_routes, evidence):
        module.register(server, base, services)

    dash._dash_renderer._set_react_version("19.2.4")  # type: ignore[no-untyped-call]  # Mantine needs React 19
    dashboard = dash.Dash(
        __name__,
        server=server,  # type: ignore[arg-type]  # Dash takes a Flask, though its hints omit it
        url_base_pathname=base,
        assets_folder=str(ASSETS),
        title="Burdenscope",
        update_title=None,
        external_scripts=[plotly_path],
        index_string=_INDEX,
        suppress_callback_exceptions=True,
        add_log_handler=False,
    )
    dashboard.layout = lambda: shell(layout())
    routes.register(dashboard, server, base, services)
    return server
