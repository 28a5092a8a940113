"""`python -m app` is the `burdenscope` command."""

from app.cli import cli

cli(prog_name="burdenscope")
