"""The HTTP interface for programs."""

import json
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from flask import Flask, Response, request
from werkzeug.exceptions import MethodNotAllowed, NotFound

from app.runtime import lanes
from engine.cache import ResultCache
from engine.messages import quote, refuse, unknown
from engine.scenario.files import parse_json, untrusted_scenario

if TYPE_CHECKING:
    import pandas as pd

_OPTIONS = ("draws", "seed")
_ROWS_PER_CHUNK = 10_000


def register(server: Flask, base: str, cache: ResultCache) -> None:
    @server.post(f"{base}api/v1/project")
    def project() -> Response:
        options: dict[str, Any] = {name: _option(name, text) for name, text in request.args.items()}
        scenario = untrusted_scenario(parse_json(request.get_data()))

        def answer() -> Response:
            projection = cache.project(scenario, **options)
            return Response(_stream(projection.table, projection.notes), mimetype="application/json")

        return (lanes.DRAWS if options.get("draws") else lanes.ANALYSES).run(answer)

    @server.get(f"{base}api/<path:path>")
    def nothing_to_get(path: str) -> Response:  # Dash would answer any other address with the page
        raise MethodNotAllowed(["POST"], "Send the scenario with POST.") if path == "v1/project" else NotFound()


def _option(name: str, text: str) -> int:
    if name not in _OPTIONS:
        raise unknown("", name, _OPTIONS)
    try:
        return int(text)
    except ValueError:
        raise refuse(name, "Found {found}. Enter a whole number.", found=quote(text)) from None


def _stream(table: "pd.DataFrame", notes: tuple[str, ...]) -> Iterator[str]:
    """Yield the JSON in pieces, since the text of a long projection is many times the size of its arrays."""
    yield '{"rows":['
    for start in range(0, len(table), _ROWS_PER_CHUNK):
        rows = table[start : start + _ROWS_PER_CHUNK].to_json(orient="records", double_precision=15)
        yield "," * bool(start) + rows[1:-1]
    yield f'],"notes":{json.dumps(notes)}}}'
