import json

import pytest
from typer.testing import CliRunner

from app import jobs
from app.cli import cli
from app.jobs.local import Processes
from app.jobs.sweeps.checkpoints import Checkpoints

BASE = {"years": [2025, 2030], "ages": [65, 80], "disease": {"preset": "dementia"}}
GRID = {"countries": "g20", "policies": ["halve-hypertension", "delay-onset", "slow-death"], "keep": {"years": [2030]}}


@pytest.fixture(scope="package")
def processes():
    """Shared, since starting one takes longer than most of these sweeps."""
    processes = Processes(1)
    processes.close = lambda: None
    yield processes
    Processes.close(processes)


@pytest.fixture
def sweep(tmp_path, monkeypatch, processes):
    """Runs the command on a file of these keys. The result has the table's path as `.table`."""
    real = jobs.runner_for
    monkeypatch.setattr(jobs, "runner_for", lambda url, places: real(url, places) if url else processes)
    monkeypatch.delenv("BURDENSCOPE_REDIS_URL", raising=False)

    def run(keys, output="out.csv", *, redis_url=None):
        file = tmp_path / "sweep.toml"
        file.write_text(keys if isinstance(keys, str) else json.dumps({"format": 1, "scenario": BASE} | keys))
        arguments = ["sweep", str(file), "-o", str(tmp_path / output), "--data-dir", str(tmp_path / "data")]
        result = CliRunner().invoke(cli, arguments, env={"BURDENSCOPE_REDIS_URL": redis_url}, catch_exceptions=False)
        result.table = tmp_path / output
        return result

    return run


@pytest.fixture
def expected(sweep):
    """The table of `GRID`, from a sweep on this machine that nothing disturbed."""
    return sweep(GRID, "expected.csv").table.read_bytes()


@pytest.fixture
def midway(monkeypatch):
    """Arranges for an action on the checkpoints, once, after a sweep has kept its first cells."""

    def arrange(action):
        add, actions = Checkpoints.add, [action]

        def add_and_act(checkpoints, outcomes):
            add(checkpoints, outcomes)
            if outcomes and actions:
                actions.pop()(checkpoints)

        monkeypatch.setattr(Checkpoints, "add", add_and_act)

    return arrange
