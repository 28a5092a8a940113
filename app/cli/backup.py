"""The commands `burdenscope backup` and `burdenscope restore`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from app.cli.common import DataDir, opened, reporting, say

if TYPE_CHECKING:
    from app.store.backup import Contents


_NAMES = {"datasets": "populations and diseases"}


def backup(
    file: Annotated[Path, typer.Argument(help="A new file, such as backup.zip.")], data_dir: DataDir = None
) -> None:
    """Write every saved scenario, population and disease to one file. The server may be running."""
    with reporting(), opened(data_dir) as services:
        from app.store import backup

        say(f"Backed up {services.database} to {file}: {_counted(backup.back_up(services.database, file))}.")


def restore(
    file: Annotated[Path, typer.Argument(help="A file that `burdenscope backup` wrote.")],
    set_aside: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Move what the store holds to this new backup first. Needed unless empty."),
    ] = None,
    data_dir: DataDir = None,
) -> None:
    """Put the store back as it was at a backup. The server may be running."""
    with reporting(), opened(data_dir) as services:
        from app.store import backup

        contents = backup.restore(services.database, file, set_aside)
        say(f"Restored {services.database} from {file}: {_counted(contents)}.")
        if set_aside:
            say(f"What it held before is in {set_aside}.")


def _counted(contents: "Contents") -> str:
    return ", ".join(
        f"{_NAMES.get(table, table)} {len(rows):,} ({sum(bool(row.get('deleted_at')) for row in rows):,} deleted)"
        for table, rows in contents.items()
    )
