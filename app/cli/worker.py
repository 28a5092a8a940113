"""The command `burdenscope worker`, which takes jobs from Redis."""

from typing import Annotated

import typer

from app.cli.common import DataDir, keep_kernels, reporting
from app.runtime.settings import Settings


def worker(
    processes: Annotated[
        int | None,
        typer.Option(envvar="BURDENSCOPE_PROCESSES", min=1, max=256, help="Jobs at once. Default: one for each core."),
    ] = None,
    data_dir: DataDir = None,
) -> None:
    """Run the fits and sweeps of every machine that has the same BURDENSCOPE_REDIS_URL."""
    keep_kernels(data_dir)
    with reporting():
        from app.jobs.local import cores
        from app.runtime.service_urls import check_urls
        from engine.messages import refuse

        check_urls(settings := Settings())
        if not (url := settings.redis_url):
            raise refuse("", "A worker gets its jobs from Redis. Set BURDENSCOPE_REDIS_URL to its address.")
        from app.jobs.worker import work

        places = processes or cores()
        work(url, places, lambda: print(f"The worker is ready. Jobs at once: {places} (Ctrl+C stops it)", flush=True))
