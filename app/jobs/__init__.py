"""Long work, in a process of its own at low priority, so that it never holds up anybody's slider.

The request that starts a job stays open and receives its progress, a line of JSON at a time. Closing it cancels the
job. So no web process needs to know of another's jobs, and a cohort passes through pipes and never touches a disk.
With Redis in the settings, the job's process is on a worker's machine.
"""

import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from contextvars import copy_context
from functools import cache
from typing import NamedTuple

from app.jobs.local import Processes
from app.jobs.orders import WAITING, JobError, Order, Runner, line_of
from app.jobs.saved_data import Carried
from app.runtime.refusal import RefusalError
from app.runtime.settings import Settings
from app.text.locales import _, language
from engine.messages import Message
from engine.tables import Source

# For each web process. A job holds one of its threads even while it waits, and the server leaves room for that.
MOST_JOBS, MOST_WAITING = 2, 2
_RETRY_SECONDS = 30

_has_started: dict[object, bool] = {}  # for each open job
_lock = threading.Lock()


class Counts(NamedTuple):
    running: int
    waiting: int


def counts() -> Counts:
    """The jobs that this web process has open, wherever they run."""
    with _lock:
        return Counts(running := sum(_has_started.values()), len(_has_started) - running)


def run(
    tool: str, fields: Mapping[str, str], files: Mapping[str, Sequence[Source]], carried: Carried | None = None
) -> Iterator[bytes]:
    """Start a tool's job, and yield lines with `progress` and `share`, then one with the `result` or an `error`.

    A job that can neither start nor wait is refused at once, with status 503.
    """
    sizes = {field: [(file.name, len(file.data)) for file in sources] for field, sources in files.items()}
    keys = {"tool": tool, "language": language(), "fields": dict(fields), "files": sizes, "carried": carried or {}}
    lines = _lines(Order.of("fit", keys, *(file.data for sources in files.values() for file in sources)))
    try:
        next(lines)
    except JobError as error:
        raise RefusalError(503, error.message, _RETRY_SECONDS) from None
    return lines


def _lines(order: Order) -> Iterator[bytes]:
    """Yield a job's lines. The first is empty and says that it is admitted; closing them then frees its place."""
    waiting, context = line_of(progress=_("Waiting for other fits to end"), share=0), copy_context()
    with _admitted() as note_start:
        with _lock:
            runner = _shared_runner(Settings().redis_url, MOST_JOBS)
        runner.room()  # refuses if there is no worker
        yield b""
        try:
            with closing(runner.answers(order)) as answers:
                for line in answers:
                    if line != WAITING:
                        note_start()
                    yield waiting if line == WAITING else line
        except JobError as error:
            yield line_of(error=context.run(_, error.message))  # the request's language may no longer be in place


@contextmanager
def _admitted() -> Iterator[Callable[[], None]]:
    with _lock:
        if len(_has_started) >= MOST_JOBS + MOST_WAITING:
            raise JobError(Message("Too many fits are running or waiting on this server. Try again in a minute."))
        _has_started[job := object()] = False
    try:
        yield lambda: _has_started.update({job: True})
    finally:
        with _lock:
            del _has_started[job]


def runner_for(redis_url: str | None, places: int) -> Runner:
    """Return the Celery workers, or with no Redis `places` processes of this machine."""
    if redis_url is None:
        return Processes(places)
    from app.jobs.cluster import Cluster

    return Cluster(redis_url)


_shared_runner = cache(runner_for)
