"""The command line and the server, as a user reaches them."""

import json
import os
import re
import subprocess
import sys
from contextlib import contextmanager
from http.client import HTTPConnection
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from typer.testing import CliRunner

from app.cli import cli

ANALYST, VIEWER = "analyst-of-the-baseline", "viewer-of-the-baseline"


def _own_settings():
    return [name for name in os.environ if name.startswith("BURDENSCOPE_")]


def command(*words, status=0, **variables):
    """Run a command with none of this machine's settings, and away from the user's own data folder."""
    with TemporaryDirectory() as folder:
        settings = dict.fromkeys(_own_settings()) | {"BURDENSCOPE_DATA_DIR": folder} | variables
        result = CliRunner().invoke(cli, list(map(str, words)), env=settings, catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


class Answer(NamedTuple):
    status: int
    body: bytes

    @property
    def json(self):
        assert self.status == 200, self.body
        return json.loads(self.body)


class Server(NamedTuple):
    port: int
    data_dir: Path

    def ask(self, path, body=None, token=ANALYST):
        """Send a GET, or with a body a POST of JSON."""
        headers = {"Content-Type": "application/json"} | ({"Authorization": f"Bearer {token}"} if token else {})
        connection = HTTPConnection("127.0.0.1", self.port, timeout=120)
        try:
            connection.request(*(("GET", path, None) if body is None else ("POST", path, json.dumps(body))), headers)
            response = connection.getresponse()
            return Answer(response.status, response.read())
        finally:
            connection.close()


@contextmanager
def serving(data_dir):
    """Start a server on a free port of loopback. Its tokens and its folder come from the documented variables."""
    settings = {name: value for name, value in os.environ.items() if name not in _own_settings()}
    settings |= {"BURDENSCOPE_ANALYST_TOKEN": ANALYST, "BURDENSCOPE_VIEWER_TOKEN": VIEWER}
    settings |= {"BURDENSCOPE_DATA_DIR": str(data_dir)}
    words = [sys.executable, "-m", "app", "serve", "--no-browser", "--port", "0", "--rate-limit", "0"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True, env=settings) as process:
        try:
            ready = next(filter(None, (re.search(r"http://127\.0\.0\.1:(\d+)", line) for line in process.stdout)), None)
            assert ready, "The server did not start."
            yield Server(int(ready[1]), data_dir)
        finally:
            process.terminate()
