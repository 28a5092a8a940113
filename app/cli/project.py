"""The command `burdenscope project`, which prints a scenario's result table."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from app.cli.common import DataDir, opened, reporting, say, write_file


def project(
    file: Annotated[Path, typer.Argument(help="A scenario, in TOML or JSON.")],
    draws: Annotated[int, typer.Option(help="Draws for 95% intervals.")] = 0,
    seed: Annotated[int, typer.Option(help="Seed of the draws.")] = 0,
    intervals_by_age: Annotated[
        bool, typer.Option("--intervals-by-age", help="Give the counts at single ages intervals too.")
    ] = False,
    explanations: Annotated[
        bool, typer.Option("--explain", help="Print the explanations in place of the result.")
    ] = False,
    output: Annotated[Path | None, typer.Option("--output", "-o", help="Write the table to this file.")] = None,
    data_dir: DataDir = None,
) -> None:
    """Print a scenario's result table as CSV. Notes go to standard error."""
    with reporting(), opened(data_dir) as services:
        from app.text.spreadsheets import csv_of_table
        from engine import InputError, explain, load_scenario

        scenario = load_scenario(file)
        try:
            projection = services.cache.project(scenario, draws, seed, intervals_by_age=intervals_by_age)
            table = explain(projection) if explanations else projection.table
        except InputError as error:
            raise error.within(file) from None
        for note in projection.notes:
            say(note)
        text = csv_of_table(table)
        if output is None:
            sys.stdout.write(text)
        else:
            write_file(output, text.encode())
