"""The `burdenscope` command. Heavy libraries load inside the commands, so that help is quick."""

import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path
from typing import Annotated

import typer

from app.settings import Settings, default_data_dir

cli = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)

DataDir = Annotated[
    Path | None,
    typer.Option(envvar="BURDENSCOPE_DATA_DIR", help="Folder for the result cache. Default: your user data folder."),
]


def _say(text: str) -> None:
    typer.echo(text, err=True)


@contextmanager
def _reporting() -> Iterator[None]:
    """Say when the model compiles, and turn bad input into a message and status 2."""
    from app.startup import announcing_compilation
    from engine import InputError

    try:
        with announcing_compilation(_say):
            yield
    except InputError as error:
        _say(f"Error: {error}")
        raise typer.Exit(2) from None


def _check_prefix(prefix: str) -> str:
    if not re.fullmatch(r"[A-Za-z0-9_/-]*", prefix):
        raise typer.BadParameter(f"Found {prefix!r}. Use letters, digits, hyphens and slashes, as in /burdenscope/.")
    return prefix


@cli.callback(invoke_without_command=True)
def main(
    context: typer.Context,
    show_version: Annotated[bool, typer.Option("--version", help="Show the version and exit.")] = False,
) -> None:
    """Project a chronic disease, and what a policy would change. With no command, open the dashboard."""
    if show_version:
        typer.echo(f"burdenscope {version('burdenscope')}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        cli(["serve"])  # parsed afresh, so that its environment variables apply


@cli.command()
def serve(
    host: Annotated[str, typer.Option(envvar="BURDENSCOPE_HOST", help="Address to listen on.")] = Settings.host,
    port: Annotated[
        int, typer.Option(envvar="BURDENSCOPE_PORT", min=0, max=65535, help="Port; 0 takes a free one.")
    ] = Settings.port,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", envvar="BURDENSCOPE_NO_BROWSER", help="Do not open a browser.")
    ] = False,
    data_dir: DataDir = None,
    workers: Annotated[
        int | None, typer.Option(envvar="BURDENSCOPE_WORKERS", min=1, max=256, help="Processes, run by gunicorn.")
    ] = None,
    url_prefix: Annotated[
        str, typer.Option(envvar="BURDENSCOPE_URL_PREFIX", callback=_check_prefix, help="Path to serve under.")
    ] = Settings.url_prefix,
) -> None:
    """Serve the dashboard."""
    settings = Settings(host, port, data_dir or default_data_dir(), workers, url_prefix)
    with _reporting():
        from app import serving

        serving.serve(settings, open_browser=not no_browser)


@cli.command()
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
    with _reporting():
        from engine import InputError, explain, load_scenario
        from engine.cache import ResultCache
        from engine.messages import refuse

        scenario = load_scenario(file)
        cache = ResultCache(Settings(data_dir=data_dir or default_data_dir()).cache_dir)
        try:
            projection = cache.project(scenario, draws, seed, intervals_by_age=intervals_by_age)
            table = explain(projection) if explanations else projection.table
        except InputError as error:
            raise error.within(file) from None
        finally:
            cache.close()
        for note in projection.notes:
            _say(note)
        text = table.to_csv(index=False, float_format="%.12g", lineterminator="\n")
        if output is None:
            sys.stdout.write(text)
            return
        try:
            output.write_text(text, encoding="utf-8")
        except OSError as error:
            reason = error.strerror
            raise refuse(str(output), "The file cannot be written ({reason}). Choose another.", reason=reason) from None
