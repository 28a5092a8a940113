"""A line in the log and Prometheus metrics for each request, by its route and never by its address."""

import os
import time

from flask import Flask, Response, g, request
from prometheus_client import CONTENT_TYPE_LATEST, CollectorRegistry, Counter, Gauge, Histogram, generate_latest
from prometheus_client.multiprocess import MultiProcessCollector
from werkzeug.wsgi import ClosingIterator

from app import jobs
from app.runtime.roles import current_role
from app.server.middleware.logs import REQUESTS
from app.server.middleware.transfer import route

_METHODS = ("GET", "HEAD", "POST")
_registry = CollectorRegistry()
_answered = Counter("burdenscope_requests", "Requests answered.", ["route", "status"], registry=_registry)
_seconds = Histogram(
    "burdenscope_request_seconds",
    "From a request to the end of its answer.",
    ["route"],
    buckets=(0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10, 60),
    registry=_registry,
)
_under_way = Gauge(
    "burdenscope_requests_under_way",
    "Requests at work or waiting.",
    ["route"],
    multiprocess_mode="livesum",
    registry=_registry,
)
_jobs = Gauge(
    "burdenscope_jobs", "Fits, running or waiting.", ["state"], multiprocess_mode="livesum", registry=_registry
)


def register(server: Flask) -> None:
    """Log and count every request. Call it first, so that it also sees those that are refused."""

    @server.before_request
    def start() -> None:
        g.started = time.perf_counter()
        _under_way.labels(f"/{route()}").inc()

    @server.after_request
    def record(response: Response) -> Response:
        started, name, status, role = g.started, f"/{route()}", response.status_code, current_role().name.lower()
        method = request.method if request.method in _METHODS else "OTHER"

        @response.call_on_close
        def end() -> None:
            seconds = time.perf_counter() - started
            _under_way.labels(name).dec()
            _count_jobs()
            _answered.labels(name, status).inc()
            _seconds.labels(name).observe(seconds)
            REQUESTS.info("%s %s %d %.0f ms %s", method, name, status, 1000 * seconds, role)

        if response.mimetype == "application/x-ndjson":  # a job, whose lines come several times a second
            lines = response.response
            response.response = ClosingIterator(
                map(_count_jobs, response.iter_encoded()), getattr(lines, "close", None)
            )
        response.direct_passthrough = False  # or a file's response would never call `end`
        return response


def _count_jobs(line: bytes = b"") -> bytes:
    for state, count in jobs.counts()._asdict().items():
        _jobs.labels(state).set(count)
    return line


def metrics() -> Response:
    """Answer with the metrics of all workers, which write theirs to a folder that `serving.py` makes."""
    registry = _registry
    if "PROMETHEUS_MULTIPROC_DIR" in os.environ:
        MultiProcessCollector(registry := CollectorRegistry())  # type: ignore[no-untyped-call]
    return Response(generate_latest(registry), content_type=CONTENT_TYPE_LATEST)
