"""The engine stands without the page."""

import subprocess
import sys

from tests.support import REPOSITORY

IMPORT_EVERYTHING = """
import importlib, pkgutil, sys
import engine

for module in pkgutil.walk_packages(engine.__path__, "engine."):
    importlib.import_module(module.name)
print(*sys.modules)
"""


def test_no_engine_module_imports_the_page_or_its_libraries():
    command = [sys.executable, "-c", IMPORT_EVERYTHING]
    modules = set(subprocess.run(command, cwd=REPOSITORY, capture_output=True, text=True, check=True).stdout.split())

    assert "engine.cache" in modules
    assert not modules & {"app", "dash", "flask", "plotly"}
