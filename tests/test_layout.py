"""Data flows one way, so a package imports only those before it."""

import ast

from tests.support import REPOSITORY

FLOW = ["locales", "evidence", "words", "state", "figures", "headlines", "components", "pages", "exports", "routes"]


def imported_by(package):
    for path in (REPOSITORY / "app" / package).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("app"):
                yield from ((path.name, f"{node.module}.{name.name}".split(".")[1]) for name in node.names)


def test_no_package_of_the_application_imports_a_later_one():
    assert ("frame.py", "state") in set(imported_by("pages"))
    backwards = {
        (package, file, other)
        for place, package in enumerate(FLOW)
        for file, other in imported_by(package)
        if other in FLOW[place + 1 :]
    }
    assert backwards == set()
