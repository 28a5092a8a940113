"""Running the application: waitress in one process, or gunicorn with several."""

import gc
import os
import secrets
import shutil
import signal
import socket
import sys
import tempfile
import threading
import time
import webbrowser
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

from flask import Flask

from app.runtime import lanes
from app.runtime.settings import Settings
from app.server.middleware import logs
from app.server.middleware.transfer import MAX_UPLOAD_BYTES
from app.server.startup import warm_up, warm_up_calculators, warm_up_page
from engine.messages import refuse

THREADS = lanes.PLACES + 32  # the rest are for jobs, which mostly wait, and for sliders
_STOP_SECONDS = 30  # that requests under way are given to end
_SWITCH_SECONDS = 0.0005  # a frame gives up the interpreter's lock many times, and by default waits 5 ms for it back


def serve(settings: Settings, *, open_browser: bool) -> None:
    has_workers = bool(settings.workers) and sys.platform != "win32"
    with _bind(settings) as listener, _workers_folder(is_needed=has_workers) as folder:
        from app.server.factory import create_app  # only now, since the metrics look for their folder when imported

        logs.start(with_requests=settings.logs_requests)
        sys.setswitchinterval(_SWITCH_SECONDS)
        complete = _with_tokens(settings)
        warm_up()
        application = create_app(complete)
        warm_up_page()
        if has_workers:  # a person at their own machine would sooner see the page
            warm_up_calculators()
        listener.listen()
        host = "localhost" if settings.host in ("0.0.0.0", "::") else settings.host
        address = f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}{settings.base_path}"
        print(
            f"Burdenscope is ready at {address} (Ctrl+C stops it)",
            *_how_to_enter(settings, complete, address),
            sep="\n",
            flush=True,
        )
        if open_browser:
            link = f"{address}?token={complete.analyst_token}" if settings.admission == "token" else address
            threading.Thread(target=webbrowser.open, args=[link], daemon=True).start()
        if has_workers:
            _run_gunicorn(application, listener, settings, folder)
        else:
            _run_waitress(application, listener)


def _with_tokens(settings: Settings) -> Settings:
    if settings.admission != "token":
        return settings
    analyst, viewer = (token or secrets.token_hex(24) for token in (settings.analyst_token, settings.viewer_token))
    return replace(settings, analyst_token=analyst, viewer_token=viewer)


def _how_to_enter(given: Settings, complete: Settings, address: str) -> list[str]:
    """The lines that tell how to get in. A token that the operator set is not printed, since output is logged."""
    if given.admission == "open" and not given.is_local:
        return ["It is open: anyone who can reach it can upload, save and delete."]
    if given.admission != "token":
        return []
    analyst = "<BURDENSCOPE_ANALYST_TOKEN>" if given.analyst_token else complete.analyst_token
    viewer = "<BURDENSCOPE_VIEWER_TOKEN>" if given.viewer_token else complete.viewer_token
    lines = [f"  For analysts: {address}?token={analyst}", f"  For viewers:  {address}?token={viewer}"]
    if not given.is_local:
        lines.append("  Before the path, put the address at which people reach this server.")
    if not (given.analyst_token and given.viewer_token):
        lines.append("  To keep tokens after a restart, set BURDENSCOPE_ANALYST_TOKEN and BURDENSCOPE_VIEWER_TOKEN.")
    return lines


def _bind(settings: Settings) -> socket.socket:
    """Take the port before the slow part, so that a busy one is reported at once."""
    listener = socket.socket(socket.AF_INET6 if ":" in settings.host else socket.AF_INET)
    if sys.platform != "win32":  # there this option would share a port that is in use
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    # gunicorn sets this too late for the first connections, whose every answer would then wait 40 ms.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    try:
        listener.bind((settings.host, settings.port))
    except OSError as error:
        listener.close()
        raise refuse(
            f"{settings.host}:{settings.port}",
            "The server cannot listen here ({reason}). Choose another --port or --host.",
            reason=error.strerror,
        ) from None
    return listener


@contextmanager
def _workers_folder(*, is_needed: bool) -> Iterator[str | None]:
    """A folder for the workers' metrics and heartbeats: in memory if possible, as a full disk would stop both."""
    if not is_needed:
        yield None
        return
    supervisor = os.getpid()
    folder = tempfile.mkdtemp(prefix="burdenscope-", dir="/dev/shm" if os.access("/dev/shm", os.W_OK) else None)
    os.environ["PROMETHEUS_MULTIPROC_DIR"] = folder
    try:
        yield folder
    finally:
        if os.getpid() == supervisor:  # a forked worker ends here too
            shutil.rmtree(folder, ignore_errors=True)


def _run_waitress(application: Flask, listener: socket.socket) -> None:
    from waitress import create_server, wasyncore

    channels: dict[int, Any] = {}
    server = create_server(
        application,
        map=channels,
        sockets=[listener],
        threads=THREADS,
        connection_limit=500,  # a browser opens six; Windows can watch 512
        inbuf_overflow=MAX_UPLOAD_BYTES + 1,  # a cohort stays in memory
        max_request_body_size=2 * MAX_UPLOAD_BYTES,
        clear_untrusted_proxy_headers=False,  # `app/server/access` decides whom to believe
    )
    deadlines: list[float] = []
    signal.signal(signal.SIGTERM, lambda *_details: deadlines.append(time.monotonic() + _STOP_SECONDS))

    def is_answering() -> bool:
        stages = ("request", "requests", "total_outbufs_len")  # arriving, at work, leaving
        return any(getattr(channel, stage, None) for channel in channels.values() for stage in stages)

    with suppress(KeyboardInterrupt):
        while not deadlines or (is_answering() and time.monotonic() < deadlines[0]):
            server.accepting = not deadlines
            wasyncore.loop(timeout=0.2, use_poll=True, map=channels, count=1)
    server.task_dispatcher.shutdown(timeout=1)


def _run_gunicorn(application: Flask, listener: socket.socket, settings: Settings, folder: str | None) -> None:
    from gunicorn.app.base import BaseApplication
    from prometheus_client.multiprocess import mark_process_dead

    options = {
        "bind": f"fd://{listener.detach()}",
        "workers": settings.workers,
        "threads": THREADS,
        "graceful_timeout": _STOP_SECONDS,
        "keepalive": 75,  # longer than nginx keeps a connection, so that it never writes to one that is closing
        "limit_request_line": 0,  # a link holds a whole scenario
        "forwarder_headers": "",
        "loglevel": "warning",
        "worker_tmp_dir": folder,
        "control_socket_disable": True,  # it would need a writable home folder
        "post_worker_init": lambda _worker: application.extensions["interval_process"].warm_up(),
        "child_exit": lambda _supervisor, worker: mark_process_dead(worker.pid),  # type: ignore[no-untyped-call]
    }

    class Server(BaseApplication):  # type: ignore[misc]
        def load_config(self) -> None:
            for name in options.keys() & self.cfg.settings.keys():
                self.cfg.set(name, options[name])

        def load(self) -> Any:
            return application

    gc.freeze()  # or each full collection would stop a worker to go through every library
    Server().run()
