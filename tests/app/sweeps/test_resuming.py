"""A sweep that is cut short ends in a clear message, and resumes to the same table."""

import json
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from app.jobs.orders import JobError, Order, StoppedError, line_of
from app.jobs.sweeps import plan
from app.jobs.sweeps.batches import solve_all
from app.jobs.sweeps.checkpoints import checkpoints_in
from app.jobs.sweeps.outcome import Outcome
from tests.app.sweeps.conftest import BASE, GRID

# The command, which sends its own process group a signal once it has kept some cells.
SIGNALLED = """
import os, sys
from app.cli import cli
from app.jobs.sweeps.checkpoints import Checkpoints
add, number = Checkpoints.add, int(sys.argv.pop(1))
Checkpoints.add = lambda self, outcomes: (add(self, outcomes), outcomes and os.killpg(0, number))
cli()
"""


def interrupt(_checkpoints):
    raise KeyboardInterrupt


def left(result):
    return int(re.search(r"Resuming: (\d+) of 57 cells are left", result.stderr)[1])


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no process groups to signal.")
@pytest.mark.parametrize("name", ["SIGINT", "SIGKILL"])
def test_it_resumes_after_a_signal(sweep, expected, tmp_path, name):
    (file := tmp_path / "sweep.json").write_text(json.dumps({"format": 1, "scenario": BASE} | GRID))
    options = ["-o", tmp_path / "out.csv", "--processes", "1", "--data-dir", tmp_path]
    command = [sys.executable, "-c", SIGNALLED, str(int(getattr(signal, name))), "sweep", file, *options]
    ended = subprocess.run(command, capture_output=True, text=True, start_new_session=True)
    if name == "SIGINT":
        assert ended.stderr.endswith("Interrupted. What was solved is kept. Run the same command again to resume.\n")
    assert ended.returncode == {"SIGINT": 130, "SIGKILL": -9}[name]
    assert ("Traceback" in ended.stderr, ended.stdout, (tmp_path / "out.csv").exists()) == (False, "", False)
    resumed = sweep(GRID)
    assert (left(resumed), resumed.table.read_bytes()) == (37, expected)


@pytest.mark.parametrize("change", [{"seed": 1}, {"keep": {"years": [2029]}}, {"scenario": BASE | {"ages": [70]}}])
def test_checkpoints_of_another_question_are_not_used(sweep, midway, change):
    midway(interrupt)
    assert sweep(GRID | {"countries": ["Peru"]}).exit_code == 130
    result = sweep(GRID | {"countries": ["Peru"]} | change)
    assert (result.exit_code, "Resuming" in result.stderr) == (0, False)


def test_another_version_uses_neither_the_checkpoints_nor_the_workers(sweep, midway, monkeypatch):
    midway(interrupt)
    assert sweep(GRID).exit_code == 130
    monkeypatch.setattr(plan, "version", lambda: "later")
    result = sweep(GRID)
    assert (result.exit_code, "Resuming" in result.stderr) == (2, False)
    assert "A worker has another version of Burdenscope." in result.stderr


def test_a_killed_process_is_replaced(sweep, expected, midway, processes):
    def kill(_checkpoints):
        (process,) = (x for x in psutil.Process().children() if "app.server.job_process" in x.cmdline())
        process.kill()

    midway(kill)
    result = sweep(GRID)
    assert (result.exit_code, result.table.read_bytes()) == (0, expected)


def test_a_disk_that_fills_with_checkpoints(sweep, expected, midway):
    midway(lambda checkpoints: checkpoints._connection.execute("PRAGMA max_page_count = 1"))  # SQLite's own full disk
    full = sweep(GRID)
    assert full.exit_code == 2
    assert "out.csv.checkpoints: The file cannot be written (database or disk is full)" in full.stderr
    assert "Run the same command again to resume." in full.stderr
    resumed = sweep(GRID)
    assert (left(resumed), resumed.table.read_bytes()) == (37, expected)


@pytest.mark.skipif(not os.access("/dev/full", os.W_OK), reason="This system has no device that is always full.")
@pytest.mark.parametrize("output", ["out.csv", "out.parquet"])
def test_a_disk_that_fills_with_the_table_keeps_the_earlier_one(sweep, tmp_path, capfd, output):
    earlier = sweep(GRID, output).table.read_bytes()
    (tmp_path / f"{output}.part").symlink_to(Path("/dev/full"))
    full = sweep(GRID, output)
    assert (full.exit_code, full.table.read_bytes(), capfd.readouterr().err) == (2, earlier, "")
    assert f"{output}: The file cannot be written (No space left on device)" in full.stderr
    full.table.unlink()
    resumed = sweep(GRID, output)
    assert (left(resumed), resumed.table.read_bytes()) == (0, earlier)


@pytest.mark.parametrize("output", ["out.csv", "out.parquet"])
def test_damaged_checkpoints_never_reach_the_table(sweep, midway, tmp_path, output):
    midway(lambda kept: kept._connection.executescript("UPDATE cells SET packed = substr(packed, 1, 500)"))
    result = sweep(GRID, output)
    assert (result.exit_code, result.table.exists()) == (2, False)
    assert "These checkpoints are damaged. Delete the file" in result.stderr
    (tmp_path / f"{output}.checkpoints").write_text("something else" * 100)
    assert "These checkpoints are damaged." in sweep(GRID, output).stderr


def test_two_sweeps_cannot_share_an_output(sweep, tmp_path):
    with checkpoints_in(tmp_path / "out.csv.checkpoints"):
        assert "Another sweep is writing to this output." in sweep(GRID).stderr


class Fragile:
    """A runner whose process dies at the cells that are named `fatal`."""

    def room(self):
        return 2

    def answers(self, order):
        for key in json.loads(order.parts[0])["cells"]:
            if key.startswith("fatal"):
                raise StoppedError
            yield line_of(cell=Outcome(key, [], b"rows").flattened())


def solved_by_fragile(keys):
    batches = solve_all(((key, {}) for key in keys), 3, Fragile(), lambda x: Order.of("sweep", {"cells": x}), print)
    return sorted(outcome for batch in batches for outcome in batch)


def test_a_cell_that_kills_its_process_does_not_lose_the_rest():
    *rest, fatal = solved_by_fragile(["a", "fatal", "b", "c", "d"])
    assert rest == [(key, [], b"rows") for key in "abcd"]
    assert fatal.notes[0][:2] == ("refused", "The work stopped 3 times at this cell. It may need more memory.")
    with pytest.raises(JobError, match="The work keeps stopping"):
        solved_by_fragile([f"fatal {index}" for index in range(9)])
