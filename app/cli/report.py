"""The command `burdenscope report`, which writes the page's exports from files or from a link."""

import re
from pathlib import Path
from typing import Annotated

import typer

from app.cli.common import DataDir, opened, reporting, say, write_file
from app.runtime.settings import Settings


def report(
    output: Annotated[
        list[Path],
        typer.Option("--output", "-o", help="A file to write: .pptx, .html, .xlsx, .csv or .svg. Repeat it."),
    ],
    files: Annotated[list[Path] | None, typer.Argument(help="One scenario, or up to six to compare.")] = None,
    link: Annotated[str | None, typer.Option(help="A link from the page, in place of files.")] = None,
    language: Annotated[str, typer.Option(help="The language, such as en or fr.")] = "en",
    year: Annotated[int | None, typer.Option(help="The year to report on. Default: the last.")] = None,
    sex: Annotated[str | None, typer.Option(help="female, male or both.")] = None,
    address: Annotated[
        str, typer.Option(envvar="BURDENSCOPE_ADDRESS", help="The server that the files link to.")
    ] = f"http://{Settings.host}:{Settings.port}/",
    data_dir: DataDir = None,
) -> None:
    """Write slides, a briefing, a workbook, a table or a chart, as the page's Export does."""
    with reporting(), opened(data_dir) as services:
        from app.exports.formats import FORMATS
        from app.exports.report import Report
        from app.pages.links import REGISTRY, open_link
        from app.pages.solving import Solver
        from app.state.link import ADDRESS
        from app.state.scenario_files import state_of_files, with_choices
        from app.text import locales
        from engine.messages import quote, refuse, unknown

        kinds = [path.suffix.removeprefix(".").casefold() for path in output]
        for path, kind in zip(output, kinds, strict=True):
            if kind not in FORMATS:
                names = ", ".join(f".{name}" for name in FORMATS)
                raise refuse(
                    str(path), "This kind of file cannot be written. End its name with one of: {names}.", names=names
                )
        if language not in locales.languages():
            raise unknown("--language", language, locales.languages())
        if bool(files) == bool(link):
            raise refuse("", "Give either scenario files or --link.")
        locales.choose([language])
        before, _mark, query = (link or "").rpartition("?")
        if not re.fullmatch(ADDRESS, address := before or address):
            raise refuse("--address", "Found {found}. Enter an address that starts with http.", found=quote(address))
        state = with_choices(state_of_files(files, REGISTRY) if files else open_link(query), year, sex)
        has_link = not any(scenario.population.mortality for scenario in state.on_screen)
        of_pins = state.is_comparing and not state.is_ranking and len(state.pins) > 1
        found = Report(state, Solver(services.cache, intervals=True), address * has_link, of_pins)
        contents = [FORMATS[kind].write(found) for kind in kinds]
        for path, content in zip(output, contents, strict=True):
            write_file(path, content)
        for note in [*found.caveats, *found.notes]:
            say(note)
