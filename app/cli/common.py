"""What the commands share."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from app.runtime.settings import ASSETS, Settings, default_data_dir
from app.text.user_text import printable

if TYPE_CHECKING:
    from app.store.services import Services

DataDir = Annotated[
    Path | None,
    typer.Option(
        envvar="BURDENSCOPE_DATA_DIR", help="Folder for the library and the cache. Default: your user data folder."
    ),
]


def say(text: str) -> None:
    typer.echo(printable(text), err=True)


def comma_separated(text: str) -> list[str]:
    return [part.strip() for part in text.split(",") if part.strip()]


def flag(name: str) -> str:
    """The option for a keyword: `--female-code` for `female_code`."""
    return "--" + name.replace("_", "-")


@contextmanager
def reporting() -> Iterator[None]:
    """Say when the model compiles, and turn bad input into a message and status 2."""
    from app.server.startup import announcing_compilation
    from app.store.database import StoreError
    from engine import InputError

    try:
        with announcing_compilation(say):
            yield
    except (InputError, StoreError) as error:
        say(f"Error: {error}")
        raise typer.Exit(2) from None


@contextmanager
def opened(data_dir: Path | None) -> Iterator["Services"]:
    """Open the store and the cache, so that a scenario may name a saved population or disease."""
    from app.store.services import Services
    from engine.scenario.saved import use_shelf

    use_shelf(services := Services(Settings(data_dir=data_dir or default_data_dir())))
    try:
        yield services
    finally:
        use_shelf(None)
        services.cache.close()


def keep_kernels(data_dir: Path | None) -> None:
    """Keep the compiled model in the data folder if the install is read-only. Call it before importing numba."""
    if not os.access(ASSETS.parent, os.W_OK):
        os.environ.setdefault("NUMBA_CACHE_DIR", str((data_dir or default_data_dir()) / "kernels"))


def write_file(path: Path, content: bytes) -> None:
    from engine.messages import refuse

    try:
        path.write_bytes(content)
    except OSError as error:
        reason = error.strerror
        raise refuse(str(path), "The file cannot be written ({reason}). Choose another.", reason=reason) from None
