import doctest
import re

import pytest

import engine
from app.state.reading import open_link
from engine.cohorts.simulation import example_csv
from engine.scenario import parts
from tests.support import REPOSITORY

PAGES = [REPOSITORY / "README.md", *sorted((REPOSITORY / "docs").rglob("*.md"))]


def example(page, language):
    return re.search(rf"```{language}\n(.*?)```", (REPOSITORY / "docs" / page).read_text("utf-8"), re.DOTALL)[1]


@pytest.fixture
def documented(tmp_path):
    (tmp_path / "scenario.toml").write_text(example("scenario-file.md", "toml"))
    return engine.project(engine.load_scenario(tmp_path / "scenario.toml"), draws=2)


def test_the_python_examples_run(monkeypatch):
    monkeypatch.chdir(REPOSITORY)
    exec(example("interfaces.md", "python"), names := {})
    assert names["lower"][-1] < names["value"][-1] < names["upper"][-1]
    assert doctest.testmod(engine).failed == 0


def test_the_calibration_example_runs():
    exec(example("methods/calibration.md", "python"), names := {})
    assert names["found"].converged
    assert not names["found"].warnings


def test_the_link_opens():
    assert open_link(example("meeting.md", "text").strip("/\n")).scenario.interventions[0].delay_onset_years == 2


def test_every_indicator_is_described(documented):
    text = (REPOSITORY / "docs" / "interfaces.md").read_text("utf-8")
    assert [name for name in documented.indicators if f"`{name.removeprefix('cumulative_')}`" not in text] == []


def test_every_key_is_described():
    text = (REPOSITORY / "docs" / "scenario-file.md").read_text("utf-8")
    sections = [engine.Scenario, *(item for item in vars(parts).values() if hasattr(item, "model_fields"))]
    keys = {key for section in sections for key in section.model_fields}
    assert [key for key in keys if not re.search(rf"`{key}`|\b{key} =", text)] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.name)
def test_links_lead_to_files(page):
    assert [
        link for link in re.findall(r"\]\((.*?)\)", page.read_text("utf-8")) if not (page.parent / link).exists()
    ] == []


def test_the_cohort_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "cohort.csv").write_text(example_csv(500))
    exec(example("data/cohorts.md", "python"), names := {})
    assert names["scenario"].factor_names == ["hypertension"]
    exec(example("methods/cohort-regression.md", "python"), names)
    assert names["effects"].query("term == 'body-mass index'")["at"].nunique() == 41
