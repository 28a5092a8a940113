"""Data flows one way, so each folder imports only from those that are listed after it."""

import ast
import re
from graphlib import TopologicalSorter

import pytest

from tests.support import REPOSITORY

ORDER = {
    "app": ["cli", "server", "exports", "pages", "jobs", "store", "charts", "state", "text", "runtime"],
    "engine": [
        "evidence",
        "cohorts",
        "calibration",
        "analysis",
        "cache",
        "projection",
        "scenario",
        "demography",
        "tables",
        "stats",
        "kernel",
        "sexes",
        "words",
        "messages",
        "arrays",
    ],
}
SOURCES = {
    ".".join(path.relative_to(REPOSITORY).with_suffix("").parts).removesuffix(".__init__"): path
    for package in ORDER
    for path in (REPOSITORY / package).rglob("*.py")
}


def imported_by(module):
    """The project's modules that it names anywhere, inside functions and for type checking too."""
    found = set()
    for node in ast.walk(ast.parse(SOURCES[module].read_text("utf-8"))):
        if isinstance(node, ast.Import):
            found.update(name.name for name in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{module} has a relative import"
            found.update(x if (x := f"{node.module}.{name.name}") in SOURCES else node.module for name in node.names)
    return found & SOURCES.keys()


IMPORTS = {module: imported_by(module) for module in SOURCES}
FOLDERS = [f"{package}.{folder}" for package, folders in ORDER.items() for folder in folders]


def folder_of(module):
    return ".".join(module.split(".")[:2])


def test_every_module_stands_in_a_listed_folder():
    assert {folder_of(module) for module in SOURCES} == {*FOLDERS, "app", "app.__main__", "engine"}
    assert {path.name for path in (REPOSITORY / "app").glob("*.py")} == {"__init__.py", "__main__.py"}


@pytest.mark.parametrize("folder", FOLDERS)
def test_a_folder_imports_only_from_those_below_it(folder):
    above = FOLDERS[: FOLDERS.index(folder)] + ["engine"] * folder.startswith("engine")
    modules = [module for module in SOURCES if folder_of(module) == folder]

    assert modules
    assert {(module, other) for module in modules for other in IMPORTS[module] if folder_of(other) in above} == set()


def test_no_modules_import_each_other():
    assert "engine.scenario.presets" in IMPORTS["engine.scenario.saved"]
    TopologicalSorter(IMPORTS).prepare()  # its error names the cycle


def test_the_kernel_is_fed_from_the_prepared_model_alone():
    callers = {module for module in SOURCES if "engine.kernel.solver" in IMPORTS[module]}
    builders = [f"engine.projection.{name}" for name in ("reference", "inputs", "arms", "strata", "sampling")]

    assert callers <= {"engine.projection.reference", "engine.projection.notes", "engine.calibration.implied_rates"}
    for module in [*builders, "engine.calibration.implied_rates"]:
        assert not IMPORTS[module] & {"engine.scenario", "engine.scenario.model"}, module


def calls_in(module):
    nodes = ast.walk(ast.parse(SOURCES[module].read_text("utf-8")))
    return {node.func.id for node in nodes if isinstance(node, ast.Call) and isinstance(node.func, ast.Name)}


def test_the_arithmetic_of_evidence_is_apart_from_its_sentences():
    estimates, findings = ([x for x in SOURCES if f".{part}." in x] for part in ("estimates", "findings"))
    wording = {*findings, *(f"engine.evidence.{name}" for name in ("finding", "figures", "number_formats"))}

    assert len(estimates) > 20
    assert any("Message" in calls_in(module) for module in findings)
    assert [module for module in estimates if IMPORTS[module] & wording or "Message" in calls_in(module)] == []
    assert [x for x in findings if re.search("scipy|statsmodels", SOURCES[x].read_text("utf-8"))] == []


def test_no_file_is_drawn_from_plotlys_dictionaries():
    users = {module for module in SOURCES if "app.charts.plotly" in IMPORTS[module]}
    assert {folder_of(module) for module in users} == {"app.pages", "app.server"}
