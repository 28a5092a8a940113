"""Handing cells to a runner in batches, and handing them out again where a process or a worker has died."""

import json
import threading
from collections import Counter, deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import closing
from itertools import islice
from typing import NamedTuple

from app.jobs.orders import JobError, Order, Runner, StoppedError
from app.jobs.sweeps.outcome import Note, Outcome
from engine.messages import InputError, Message, refuse
from engine.scenario.documents import Document

Batch = dict[str, Document]  # by the cell's key

_MOST_OPEN = 256  # batches, each with a thread and a connection
_TRIES = 3  # for a cell at which the work stops
_MOST_GIVEN_UP = 3  # cells; past that, the fault is hardly theirs
_LOOKING_SECONDS = 1.0  # for new workers


class _Answer(NamedTuple):
    outcomes: list[Outcome]
    unsolved: Batch
    error: InputError | None


def solve_all(
    cells: Iterator[tuple[str, Document]],
    size: int,
    runner: Runner,
    order_of: Callable[[Batch], Order],
    say: Callable[[str], None],
) -> Generator[list[Outcome], None, None]:
    """Yield an outcome for every cell, as batches of `size` end. Closing it cancels those that are open."""
    again, stops, stopping = deque[Batch](), Counter[str](), threading.Event()
    running: set[Future[_Answer]] = set()
    with ThreadPoolExecutor(_MOST_OPEN) as threads:
        try:
            while (batch := again.popleft() if again else dict(islice(cells, size))) or running:
                if batch and len(running) < min(runner.room(), _MOST_OPEN):
                    running.add(threads.submit(_ask, runner, order_of(batch), batch, stopping, say))
                    continue
                again.extendleft(filter(None, [batch]))
                ended, running = wait(running, _LOOKING_SECONDS, FIRST_COMPLETED)
                answers = [future.result() for future in ended]
                yield [outcome for answer in answers for outcome in answer.outcomes]
                for _, unsolved, error in answers:
                    if error and not isinstance(error, StoppedError):
                        raise error
                    if unsolved:
                        yield _after_stop(unsolved, stops)
                        again.extend(filter(None, [unsolved]))
        finally:
            stopping.set()


def _after_stop(unsolved: Batch, stops: Counter[str]) -> list[Outcome]:
    """Takes the cell at which the work stopped out of the batch, if it has had its tries."""
    stops[key := next(iter(unsolved))] += 1
    if stops[key] < _TRIES:
        return []
    if sum(count >= _TRIES for count in stops.values()) > _MOST_GIVEN_UP:
        raise JobError(Message("The work keeps stopping. Check the memory and the log of the machines that do it."))
    del unsolved[key]
    reason = Message("The work stopped {count} times at this cell. It may need more memory.", count=_TRIES)
    return [Outcome(key, [Note("refused", reason)])]


def _ask(runner: Runner, order: Order, batch: Batch, stopping: threading.Event, say: Callable[[str], None]) -> _Answer:
    outcomes: list[Outcome] = []
    error: InputError | None = None
    try:
        with closing(runner.answers(order)) as lines:
            for line in lines:
                if stopping.is_set():
                    break
                match json.loads(line.strip() or b"{}"):
                    case {"cell": cell}:
                        outcomes.append(Outcome.restored(*cell))
                    case {"progress": text}:
                        say(text)
                    case {"error": text}:
                        error = refuse("", "The work was refused: {reason}", reason=text)
    except JobError as stop:
        error = stop
    return _Answer(outcomes, dict(islice(batch.items(), len(outcomes), None)), error)
