import io
import json
import os
import socket
import subprocess
import sys
from urllib.request import urlopen

import pandas as pd
import pytest
from typer.testing import CliRunner

import engine
from app.cli import cli
from tests import running
from tests.support import REPOSITORY

EXAMPLES = sorted((REPOSITORY / "examples").glob("*.*"))
FRANCE = REPOSITORY / "examples" / "france.toml"


@pytest.fixture
def run(tmp_path):
    environment = {"BURDENSCOPE_DATA_DIR": str(tmp_path / "data")}
    return lambda *arguments: CliRunner().invoke(cli, list(map(str, arguments)), env=environment)


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.name)
def test_each_example_prints_the_engines_table(run, example):
    result, projection = run("project", example), engine.project(engine.load_scenario(example))
    table = pd.read_csv(io.StringIO(result.stdout), dtype=projection.table.dtypes.to_dict())
    pd.testing.assert_frame_equal(table, projection.table, rtol=1e-11)
    assert result.stderr.splitlines() == list(projection.notes)


def test_the_explanations_add_up_to_the_result(run):
    example = REPOSITORY / "examples" / "japan-prevention.toml"
    result, parts = (pd.read_csv(io.StringIO(run("project", example, *flag).stdout)) for flag in ([], ["--explain"]))
    last = "arm == 'difference' and sex == 'both' and year == 2060 and age.isna()"
    assert parts.query(last).value.sum() == pytest.approx(result.query(f"{last} and indicator == 'cases'").value.item())
    assert {"growth_from_ageing", "attributable_cases:smoking", "attributable_cases_net"} < set(parts.indicator)


def test_single_ages_get_intervals_on_request(run):
    for flag, complete in ([], False), (["--intervals-by-age"], True):
        table = pd.read_csv(io.StringIO(run("project", FRANCE, "--draws", 5, *flag).stdout))
        assert table.lower.notna().all() == complete


def test_draws_go_to_a_file_and_repeat_with_their_seed(run, tmp_path):
    texts = []
    for seed in (1, 1, 2):
        assert run("project", FRANCE, "--draws", 30, "--seed", seed, "-o", tmp_path / "out.csv").stdout == ""
        texts.append((tmp_path / "out.csv").read_text())
    assert texts[0] == texts[1] != texts[2]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2050", "2150", "bad.toml: years: Found 2025–2150"),
        ('"France"', '"Atlantis"', "bad.toml: population.country: 'Atlantis' is not known"),
        ("ages =", "ages", "bad.toml: This is not valid TOML"),
    ],
)
def test_bad_input_exits_with_status_2(run, tmp_path, old, new, message):
    (tmp_path / "bad.toml").write_text(FRANCE.read_text().replace(old, new))
    result = run("project", tmp_path / "bad.toml")
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_files_that_cannot_be_used_are_named(run, tmp_path):
    assert "absent.toml: The file cannot be read" in run("project", tmp_path / "absent.toml").stderr
    assert "out.csv: The file cannot be written" in run("project", FRANCE, "-o", tmp_path / "no" / "out.csv").stderr


def test_no_command_serves_with_the_environments_settings():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        result = subprocess.run(
            running.COMMAND,
            env=os.environ | {"BURDENSCOPE_PORT": str(port)},
            capture_output=True,
            text=True,
            timeout=120,
        )
    assert result.returncode == 2
    assert f"127.0.0.1:{port}: The server cannot listen here" in result.stderr


@pytest.mark.skipif(sys.platform == "win32", reason="gunicorn does not run on Windows")
def test_workers_serve_intervals_under_a_prefix(tmp_path):
    body = engine.load_scenario(FRANCE).model_dump_json().encode()
    with running.server(tmp_path, "--workers", "2", "--url-prefix", "health/plans") as server:
        assert server.url.endswith("/health/plans/")
        with urlopen(f"{server.url}api/v1/project?draws=200", body) as response:
            row = json.load(response)["rows"][26 * 46]
    assert row["indicator"] == "cases"
    assert row["lower"] < row["value"] < row["upper"]
