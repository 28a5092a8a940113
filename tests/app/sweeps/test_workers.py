"""Sweeps and fits on real Celery workers, with a real Redis on loopback."""

import base64
import io
import json
import os
import re
import subprocess
import sys
import threading
import time
from contextlib import closing, contextmanager, suppress
from itertools import dropwhile

import psutil
import pytest
from typer.testing import CliRunner

from app import jobs
from app.cli import cli
from app.jobs import conversation
from app.jobs.orders import WAITING, Order, StoppedError, is_last
from app.jobs.sweeps import batches, solving
from app.pages.data.cohort.job import Result
from tests import servers
from tests.app.data.test_cohort import CHOICES, MARK, ROWS, fitted, start
from tests.app.sweeps.conftest import GRID
from tests.app.sweeps.test_resuming import left


@contextmanager
def running_worker(url):
    command = [sys.executable, "-m", "app", "worker", "--processes", "1"]
    environment = os.environ | {"BURDENSCOPE_REDIS_URL": url}
    with psutil.Popen(command, stdout=subprocess.PIPE, text=True, env=environment) as worker:
        try:
            assert worker.stdout.readline().startswith("The worker is ready.")
            yield worker
        finally:
            kill(worker)


def kill(worker):
    with suppress(psutil.NoSuchProcess):
        for process in [worker, *worker.children()]:
            process.kill()


def until(condition):
    deadline = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


@pytest.fixture(scope="module")
def redis():
    """Of its own, since other tests empty the shared one."""
    with servers.running_redis() as server:
        yield server


@pytest.fixture(scope="module")
def worker(redis):
    with running_worker(redis.url) as worker:
        yield worker
        worker.terminate()
        assert worker.wait(60) == 0


@pytest.fixture
def cluster(redis, worker, monkeypatch):
    """The runner that a web process's fits go to as well."""
    from app.jobs.cluster import Cluster

    with closing(Cluster(redis.url)) as cluster:
        monkeypatch.setattr(jobs, "_shared_runner", lambda url, _places: url and cluster)
        monkeypatch.setenv("BURDENSCOPE_REDIS_URL", redis.url)
        yield cluster


def empty_batch():
    return Order.of("sweep", {"version": solving.version(), "carried": {}, "keep": {}, "cells": {}})


def started(answers):
    next(dropwhile(WAITING.__eq__, answers))
    return answers


def test_two_workers_give_the_local_table_also_when_one_is_killed(sweep, expected, redis, worker, midway, monkeypatch):
    with running_worker(redis.url) as second:
        assert sweep(GRID, "two.csv", redis_url=redis.url).table.read_bytes() == expected
        assert worker.children()
        (solver,) = second.children()  # so both took part
        solver.suspend()  # so that its worker is sure to hold a batch when it is killed
        stops, after_stop = [], batches._after_stop
        monkeypatch.setattr(batches, "_after_stop", lambda *state: stops.append(1) or after_stop(*state))
        midway(lambda _checkpoints: kill(second))
        result = sweep(GRID, "killed.csv", redis_url=redis.url)
    assert (result.exit_code, len(stops), result.table.read_bytes()) == (0, 1, expected)


def test_redis_going_away_stops_a_sweep_that_then_resumes(sweep, expected, redis, worker, midway):
    midway(lambda _checkpoints: redis.stop())
    try:
        stopped = sweep(GRID, redis_url=redis.url)
    finally:
        redis.start()
    assert (stopped.exit_code, stopped.table.exists(), servers.PASSWORD in stopped.stderr) == (2, False, False)
    assert "resume.\nError: Redis cannot be used (ConnectionError). Check that it runs" in stopped.stderr
    with redis.client() as client:
        until(lambda: client.exists("burdenscope.workers"))  # the same worker comes back by itself
    resumed = sweep(GRID, redis_url=redis.url)
    assert (0 < left(resumed) < 57, resumed.table.read_bytes()) == (True, expected)


def test_with_no_worker_a_sweep_and_a_fit_are_refused(sweep, client, redis_url, monkeypatch):
    result = sweep(GRID, redis_url=redis_url)
    assert (result.exit_code, "Error: No worker is running. Start one with" in result.stderr) == (2, True)
    with closing(jobs.runner_for(redis_url, 1)) as runner:
        monkeypatch.setattr(jobs, "_shared_runner", lambda *_settings: runner)
        refused = start(client, CHOICES)
    assert (refused.status_code, refused.json["error"][:21], jobs.counts()) == (503, "No worker is running.", (0, 0))


def test_a_fit_gives_the_local_result_and_leaves_no_row_in_redis(client, cluster, redis):
    """Every command that could change a key is in the append-only file, and every command in the slow log."""
    notes = f"{MARK}," * 4_000_000  # 40 MB, past the 32 MB that Redis lets a listener fall behind
    with redis.client() as admin:
        admin.config_set("slowlog-log-slower-than", 0, "slowlog-max-len", 10**6, "appendonly", "yes")
        until(lambda: not admin.info("persistence")["aof_rewrite_in_progress"])
        files = {"cohort": (io.BytesIO(ROWS), "c.csv"), "more": (io.BytesIO(notes.encode()), "more.csv")}
        response = client.post("/_tools/cohort/job", data=CHOICES | files)
        response.request.environ["wsgi.input"].close()
        *progress, last = (json.loads(line) for line in response.data.splitlines() if line)
        logged = b"".join(entry["command"] for entry in admin.slowlog_get(10**6))
        admin.config_set("slowlog-log-slower-than", 10_000, "appendonly", "no")
    found, local = (Result.parse(text).fit.log_likelihood for text in (last["result"], fitted(CHOICES)))
    assert (found, {"progress": "Reading the cohort", "share": 0} in progress) == (local, True)
    written = b"".join(path.read_bytes() for path in redis.folder.rglob("*") if path.is_file())
    body = re.search(rb'"body": "(.*?)"', written)[1]
    assert [len(job) for job in json.loads(base64.b64decode(body))[0]] == [32]  # a task holds an id alone
    assert b"PUBLISH" in logged
    assert MARK.encode() not in written + logged
    assert len(written) < 100_000


def test_closing_the_request_ends_the_workers_process(client, cluster, worker):
    before = set(worker.children())
    with start(client, CHOICES) as response:
        lines = iter(response.response)
        (process,) = until(lambda: next(lines) and set(worker.children()) - before)
        process.suspend()  # it cannot end by itself
        assert jobs.counts() == (1, 0)
    until(lambda: not process.is_running())
    assert jobs.counts() == (0, 0)


def test_a_fit_whose_process_dies_ends_in_a_message(client, cluster, worker):
    before = set(worker.children())
    with start(client, CHOICES) as response:
        lines = iter(response.response)
        until(lambda: next(lines) and set(worker.children()) - before).pop().kill()
        assert json.loads(list(lines)[-1])["error"].startswith("The work stopped unexpectedly.")


def test_a_fit_goes_before_the_batches_that_were_waiting(cluster):
    served = []

    def wait_for_turn(kind, answers):
        with closing(started(answers)):
            served.append(kind)

    with closing(started(cluster.answers(empty_batch()))):  # it holds the only place
        waiting = [(kind, cluster.answers(Order.of(kind, {}))) for kind in ("sweep", "sweep", "fit")]
        assert [next(answers) for _, answers in waiting] == [WAITING] * 3
        threads = [threading.Thread(target=wait_for_turn, args=job) for job in waiting]
        for thread in threads:
            thread.start()
    for thread in threads:
        thread.join()
    assert served == ["fit", "sweep", "sweep"]


def test_a_task_that_redis_lost_is_sent_again(cluster, redis, monkeypatch):
    monkeypatch.setattr("app.jobs.cluster._REQUEUE_SECONDS", 0.5)
    with closing(started(cluster.answers(empty_batch()))), redis.client() as client:
        assert next(answers := cluster.answers(empty_batch())) == WAITING
        assert client.delete("burdenscope.sweeps")
    assert is_last(list(answers)[-1])


def test_a_worker_that_falls_silent_is_given_up(cluster, worker, monkeypatch):
    answers = started(cluster.answers(empty_batch()))
    monkeypatch.setattr(conversation, "SILENCE_SECONDS", 0.3)
    worker.suspend()
    try:
        with pytest.raises(StoppedError, match="The worker that was doing this has stopped"):
            list(answers)
    finally:
        worker.resume()


def test_a_worker_says_what_it_lacks(monkeypatch):
    def told(url):
        result = CliRunner().invoke(cli, ["worker"], env={"BURDENSCOPE_REDIS_URL": url}, catch_exceptions=False)
        assert (result.exit_code, "secret" in result.stderr) == (2, False)
        return result.stderr

    assert "Set BURDENSCOPE_REDIS_URL" in told(None)
    assert "cannot be read" in told("redis://:secret/x@127.0.0.1")
    with servers.running_redis() as server:
        assert "Redis cannot be used (AuthenticationError)" in told(server.url.replace(servers.PASSWORD, "secret"))
    monkeypatch.setitem(sys.modules, "celery", None)
    for name in ("app.jobs.broker", "app.jobs.worker"):
        monkeypatch.delitem(sys.modules, name)
    assert ".[cluster]" in told(server.url)
