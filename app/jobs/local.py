"""Jobs in processes of this machine. They are started afresh, never forked, so threads are safe around them."""

import os
import queue
import subprocess
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import IO, cast

from app.jobs.orders import HEARTBEAT_SECONDS, WAITING, WORKING, Answers, Order, StoppedError, is_last


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Processes:
    """Runs up to `places` jobs at once. A fit's process ends with its rows; any other is kept for the next job."""

    def __init__(self, places: int) -> None:
        self._count = places
        self._places = threading.BoundedSemaphore(places)
        self._idle: queue.LifoQueue[_Process] = queue.LifoQueue()

    def room(self) -> int:
        return self._count

    def answers(self, order: Order) -> Answers:
        while not self._places.acquire(timeout=HEARTBEAT_SECONDS):
            yield WAITING
        process = None
        try:
            process = (order.kind != "fit" and self._take_idle()) or _Process()
            process.send(order.parts)
            while not is_last(line := process.next_line()):
                yield line
            if order.kind != "fit":
                self._idle.put(process)
                process = None
        finally:
            if process:
                process.close()
            self._places.release()
        yield line

    def close(self) -> None:
        while process := self._take_idle():
            process.close()

    def _take_idle(self) -> "_Process | None":
        with suppress(queue.Empty):
            return self._idle.get_nowait()
        return None


class _Process:
    """`app/server/job_process.py`, with a thread on each pipe so that nobody else blocks on one."""

    def __init__(self) -> None:
        paths = [str(Path(__file__).parents[2]), *filter(None, [os.environ.get("PYTHONPATH")])]
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(paths), "OPENBLAS_NUM_THREADS": "1"}
        command = [sys.executable, "-P", "-m", "app.server.job_process"]
        try:
            self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment)
        except OSError:  # no memory, or too many processes
            raise StoppedError from None
        self._orders: queue.Queue[Sequence[bytes]] = queue.Queue()
        self._lines: queue.Queue[bytes] = queue.Queue()
        self._threads = [threading.Thread(target=work, daemon=True) for work in (self._write, self._read)]
        for thread in self._threads:
            thread.start()

    def send(self, parts: Sequence[bytes]) -> None:
        self._orders.put(parts)

    def next_line(self) -> bytes:
        try:
            line = self._lines.get(timeout=HEARTBEAT_SECONDS)
        except queue.Empty:
            return WORKING
        if not line.endswith(b"\n"):
            raise StoppedError
        return line

    def close(self) -> None:
        self._process.kill()
        self._orders.put(())
        for thread in self._threads:
            thread.join()
        self._process.wait()

    def _write(self) -> None:
        with suppress(OSError), cast(IO[bytes], self._process.stdin) as pipe:  # the job was cancelled, or has died
            while parts := self._orders.get():
                pipe.writelines(parts)
                pipe.flush()

    def _read(self) -> None:
        with cast(IO[bytes], self._process.stdout) as pipe:
            for line in pipe:
                self._lines.put(line)
        self._lines.put(b"")
