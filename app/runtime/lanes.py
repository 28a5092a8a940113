"""Heavy work waits its turn in a lane, so that threads and cores are always left for sliders.

Each kind has its own lane in each process: a long upload holds up no export.
"""

import os
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from contextvars import copy_context
from typing import TypeVar

from app.runtime.refusal import RefusalError
from engine.messages import Message

T = TypeVar("T")
_NICENESS = 5  # any lower in priority, and a thread that holds the interpreter's lock would keep the others waiting
_RETRY_SECONDS = 2


class BusyError(RefusalError):
    def __init__(self) -> None:
        super().__init__(503, Message("The server is busy with other work. Try again in a moment."), _RETRY_SECONDS)


class Lane:
    def __init__(self, *, at_work: int, waiting: int, patience: float = 20) -> None:
        """Do `at_work` pieces of work at once. Up to `waiting` more may wait, for `patience` seconds each."""
        self.at_work, self.places, self.patience = at_work, at_work + waiting, patience
        self._free = threading.BoundedSemaphore(self.places)
        self._pool = ThreadPoolExecutor(at_work, initializer=_give_way)  # its threads start on use, so after any fork

    def run(self, work: Callable[[], T], *, first: Callable[[], object] = tuple, waits: bool = True) -> T:
        """Do `work` in its turn, or raise `BusyError`. `first`, which may be slow, runs once there is a place."""
        if not self._free.acquire(blocking=False):
            raise BusyError
        try:
            first()
            turn = self._pool.submit(copy_context().run, work)
            if not wait([turn], self.patience if waits else 0.1).done and turn.cancel():
                raise BusyError
            return turn.result()
        finally:
            self._free.release()


def _give_way() -> None:
    """Lower this thread's priority. On Linux a thread has its own, and hands it on to those that it starts."""
    if sys.platform == "linux":
        with suppress(OSError):
            os.nice(_NICENESS)


INTERVALS = Lane(at_work=1, waiting=4, patience=5)
ANALYSES = Lane(at_work=2, waiting=30)  # a whole room may open the same ranking
EXPORTS = Lane(at_work=1, waiting=6)
DRAWS = Lane(at_work=1, waiting=8)
UPLOADS = Lane(at_work=2, waiting=4)
PLACES = sum(lane.places for lane in (INTERVALS, ANALYSES, EXPORTS, DRAWS, UPLOADS))
