import re

import pytest
from typer.main import get_command

from app.cli import cli
from tests.support import REPOSITORY


@pytest.mark.parametrize("file", ["Dockerfile", "compose.yaml", "deploy/burdenscope.service", "docs/operations.md"])
def test_every_variable_that_it_names_is_read(file):
    """A misspelt one would be passed over in silence."""
    secrets = re.findall(r'_variable\("(\w+)"\)', (REPOSITORY / "app/runtime/settings.py").read_text("utf-8"))
    known = {option.envvar for command in get_command(cli).commands.values() for option in command.params}
    named = set(re.findall(r"BURDENSCOPE_\w+", (REPOSITORY / file).read_text("utf-8")))
    assert named
    assert named <= known | {f"BURDENSCOPE_{name}" for name in secrets}
