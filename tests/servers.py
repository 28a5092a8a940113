"""A private Redis and a private PostgreSQL, on free loopback ports and in temporary folders."""

import itertools
import os
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from contextlib import contextmanager, suppress
from importlib.util import find_spec
from pathlib import Path

from tests.support import require

PASSWORD = "never-print-this"


def free_port():
    with socket.socket() as listener:
        listener.bind(("127.0.0.1", 0))
        return listener.getsockname()[1]


class Server:
    """It keeps its port and its folder when it is stopped and started again."""

    def __init__(self, folder):
        self.folder, self.port, self.process = folder, free_port(), None

    def start(self):
        log = self.folder / "log"
        with log.open("a") as output:
            self.process = self._launch(stdin=subprocess.DEVNULL, stdout=output, stderr=output, cwd=self.folder)
        deadline = time.monotonic() + 60
        while not self._answers():
            assert self.process.poll() is None, log.read_text()
            assert time.monotonic() < deadline, log.read_text()
            time.sleep(0.02)

    def stop(self):
        if self.process is not None:
            self.process.send_signal(signal.SIGQUIT)  # both end at once, saving nothing, as in a crash
            self.process.wait()

    @contextmanager
    def away(self):
        self.stop()
        try:
            yield
        finally:
            self.start()

    @contextmanager
    def frozen(self):
        """Connections stay open and nothing answers, as when a machine drops off the network."""
        import psutil

        (main := psutil.Process(self.process.pid)).suspend()
        children = main.children()
        try:
            _signal(children, signal.SIGSTOP)
            yield
        finally:
            _signal([main, *children], signal.SIGCONT)


def _signal(processes, number):
    for process in processes:
        with suppress(ProcessLookupError):
            os.kill(process.pid, number)


class Redis(Server):
    """It keeps nothing on disk, so it comes back empty."""

    @property
    def url(self):
        return f"redis://:{PASSWORD}@127.0.0.1:{self.port}/0"

    def client(self):
        import redis

        return redis.Redis.from_url(self.url, retry=None)

    def stop(self):
        if self.process is not None:
            self.process.kill()
            self.process.wait()

    def _launch(self, **how):
        options = ["--bind", "127.0.0.1", "--port", str(self.port), "--save", "", "--requirepass", PASSWORD]
        return subprocess.Popen(["redis-server", *options], **how)

    def _answers(self):
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0


class PostgreSQL(Server):
    def __init__(self, folder, programs):
        super().__init__(folder)
        self._programs, self._numbers = programs, itertools.count()
        self._owner = {"user": "postgres"} if os.geteuid() == 0 else {}  # it refuses to run as root
        if self._owner:
            shutil.chown(folder, "postgres")
        (folder / "password").write_text(PASSWORD)
        options = ["--username=burdenscope", "--pwfile=password", "--auth=password", "--encoding=UTF8", "--no-locale"]
        command = [programs / "initdb", *options, "--no-sync", "data"]
        subprocess.run(command, cwd=folder, check=True, capture_output=True, **self._owner)

    def url(self, database):
        return f"postgresql://burdenscope:{PASSWORD}@127.0.0.1:{self.port}/{database}"

    def connect(self, url=None):
        import psycopg

        return psycopg.connect(url or self.url("postgres"), autocommit=True)

    def new_database(self):
        """The URL of an empty one."""
        name = f"store_{next(self._numbers)}"
        with self.connect() as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return self.url(name)

    def _launch(self, **how):
        options = ["-h", "127.0.0.1", "-p", str(self.port), "-k", "", "-c", "fsync=off", "-c", "shared_buffers=16MB"]
        return subprocess.Popen([self._programs / "postgres", "-D", "data", *options], **how, **self._owner)

    def _answers(self):
        import psycopg

        with suppress(psycopg.OperationalError), self.connect():
            return True
        return False


@contextmanager
def _running(make, *arguments):
    with tempfile.TemporaryDirectory() as folder:  # pytest's own folders are closed to the user `postgres`
        server = make(Path(folder), *arguments)
        try:
            server.start()
            yield server
        finally:
            server.stop()


def running_redis():
    require(shutil.which("redis-server"), "Redis is not installed: no `redis-server` is on the PATH.")
    require(find_spec("redis"), "The `cluster` extra is not installed.")
    return _running(Redis)


def running_postgresql():
    found = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
    require(found, "PostgreSQL is not installed: no `initdb` is on the PATH or under /usr/lib/postgresql.")
    require(find_spec("psycopg"), "The `cluster` extra is not installed.")
    return _running(PostgreSQL, Path(found).resolve().parent)
