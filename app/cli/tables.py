"""The commands `burdenscope trend` and `burdenscope template`."""

import json
import sys
from pathlib import Path
from typing import Annotated

import typer

from app.cli.common import reporting, say
from app.cli.questions import given, naming_options


def trend(
    file: Annotated[Path, typer.Argument(help="A table of incidence by age and year.")],
    sex: Annotated[str | None, typer.Option(help="female, male or both, where the table holds several.")] = None,
    female_code: Annotated[str | None, typer.Option(help="The code for female, where sex is a number.")] = None,
    decimal: Annotated[str | None, typer.Option(help="The decimal mark, where in doubt: point or comma.")] = None,
) -> None:
    """Print the yearly change in incidence, with its 95% interval, as JSON."""
    with reporting(), naming_options():
        from engine import InputError
        from engine.calibration.incidence_trend import drift_of
        from engine.tables import Source
        from engine.tables.incidence import read_incidence

        reading = read_incidence(Source.from_path(file), given(sex=sex, female_code=female_code, decimal=decimal))
        table = reading.settled()
        try:
            found = drift_of(table)
        except InputError as error:
            raise error.within(file) from None
        for note in (*reading.notes, *found.notes):
            say(note)
        print(json.dumps(found.drift._asdict()))


def template(name: Annotated[str, typer.Argument(help="Such as mortality, size, incidence or prevalence.")]) -> None:
    """Print an empty table to fill in."""
    with reporting():
        from engine.messages import unknown
        from engine.tables import templates

        if name not in templates.INPUTS:
            raise unknown("", name, templates.INPUTS)
        sys.stdout.write(templates.template(name))
