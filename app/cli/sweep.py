"""The command `burdenscope sweep`, which solves a grid of scenarios."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from app.cli.common import DataDir, keep_kernels, opened, reporting, say
from app.runtime.settings import Settings

if TYPE_CHECKING:
    from app.jobs.sweeps.checkpoints import Checkpoints
    from app.jobs.sweeps.plan import Plan

_RESUMING = "What was solved is kept. Run the same command again to resume."


def sweep(
    file: Annotated[Path, typer.Argument(help="A sweep file, in TOML.")],
    output: Annotated[Path, typer.Option("--output", "-o", help="The table to write: .parquet or .csv.")],
    processes: Annotated[
        int | None,
        typer.Option(
            min=1,
            max=256,
            help="Use this many processes of this machine. Default: the workers if BURDENSCOPE_REDIS_URL is set, "
            "or else one for each core.",
        ),
    ] = None,
    data_dir: DataDir = None,
) -> None:
    """Solve a grid of countries, policies and settings. An interrupted sweep resumes when it is run again."""
    keep_kernels(data_dir)
    with reporting(), opened(data_dir) as services:
        from app.jobs.sweeps.checkpoints import checkpoints_in
        from app.jobs.sweeps.plan import Plan
        from engine.messages import refuse

        if output.suffix.casefold() not in (".parquet", ".csv") or output.is_dir():
            raise refuse(str(output), "Name a file that ends in .parquet or .csv.")
        plan = Plan(file, services)
        kept, notes = (output.with_name(f"{output.name}.{suffix}") for suffix in ("checkpoints", "notes.csv"))
        with checkpoints_in(kept) as checkpoints, _resumable():
            _solve(plan, checkpoints, processes)
            say(f"Writing {output}")
            plan.write(checkpoints, output, notes)
            remarks = plan.remarks(checkpoints)
        for note, cell, cells in remarks:
            lead = "Refused" if note.kind == "refused" else "Noted"
            say(f"{lead} in {cells:,} of {plan.grid.size:,} cells{f', first in {cell}' if cell else ''}: {note.text}")
        say(f"The table is in {output}, and each cell's notes are in {notes}.")
        if any(remark.note.kind == "refused" for remark in remarks):
            raise typer.Exit(1)  # the checkpoints stay, so that a corrected sweep solves only the rest
        kept.unlink(missing_ok=True)


@contextmanager
def _resumable() -> Iterator[None]:
    from sqlite3 import OperationalError

    from engine import InputError

    try:
        yield
    except KeyboardInterrupt:
        say(f"Interrupted. {_RESUMING}")
        raise typer.Exit(130) from None
    except (InputError, OperationalError):
        say(_RESUMING)
        raise


def _solve(plan: "Plan", checkpoints: "Checkpoints", processes: int | None) -> None:
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn, TimeRemainingColumn

    from app.jobs import runner_for
    from app.jobs.local import cores
    from app.jobs.sweeps.batches import solve_all

    size, left = plan.grid.size, sum(1 for _ in plan.unsolved(checkpoints))
    if left < size:
        say(f"Resuming: {left:,} of {size:,} cells are left.")
    if not left:
        return
    redis_url, places = None if processes else Settings().redis_url, processes or cores()
    threads = 1 if redis_url else max(1, places // left)  # only cores that no cell takes go to a cell's draws
    columns = "Cells", BarColumn(), MofNCompleteColumn(), TimeElapsedColumn(), TimeRemainingColumn()
    with closing(runner_for(redis_url, places)) as runner, Progress(*columns, console=Console(stderr=True)) as bar:
        task = bar.add_task("", total=size, completed=size - left)
        batch_size = max(1, min(plan.batch_size, left // runner.room()))
        order, say_once = partial(plan.order, threads=threads), cache(partial(bar.console.print, markup=False))
        with closing(solve_all(plan.unsolved(checkpoints), batch_size, runner, order, say_once)) as batches:
            for outcomes in batches:
                checkpoints.add(outcomes)
                bar.advance(task, len(outcomes))
