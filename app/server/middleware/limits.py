"""How large a request may be, and how often one may come. `app/runtime/lanes.py` limits heavy work."""

import re
import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Hashable
from itertools import accumulate

from flask import request

from app.runtime.refusal import RefusalError
from app.server.middleware.transfer import route
from engine.messages import Message, refuse

MAX_BODY_BYTES = 1_000_000
MAX_DEPTH = 32
BURST_SECONDS = 3  # of unused allowance, that a sender may spend at once
_MOST_SENDERS = 10_000
_ALL_BUT_BRACKETS = re.compile(rb'"(?:[^"\\]++|\\.)*+"?|[^"\[\]{}]+', re.DOTALL)


def check_body() -> None:
    if request.headers.get("Content-Encoding", "identity") != "identity":  # Dash would unpack it, to any size
        raise RefusalError(415, Message("The request is compressed. Send it uncompressed."))
    if request.method == "POST" and not route().startswith(("_tools/", "_library/upload", "_sign-in")):
        check_nesting(request.get_data())


def check_nesting(json: bytes) -> None:
    depths = accumulate(1 if bracket in b"[{" else -1 for bracket in _ALL_BUT_BRACKETS.sub(b"", json))
    if any(depth > MAX_DEPTH for depth in depths):
        reason = Message("it is nested more than {limit} levels deep", limit=MAX_DEPTH)
        raise refuse("", "This is not valid JSON ({reason}). Correct it.", reason=reason)


class Rate:
    """A token bucket for each sender. A limit of 0 is none."""

    def __init__(self, per_second: int, clock: Callable[[], float] = time.monotonic) -> None:
        self._per_second, self._clock = per_second, clock
        self._buckets: OrderedDict[Hashable, tuple[float, float]] = OrderedDict()  # what was left, and when
        self._lock = threading.Lock()

    def count(self, sender: Hashable) -> None:
        if self._per_second and not self._take(sender):
            text = Message("More than {limit} requests a second came from you. Slow down.", limit=self._per_second)
            raise RefusalError(429, text, retry_after=1)

    def _take(self, sender: Hashable) -> bool:
        with self._lock:
            now, full = self._clock(), self._per_second * BURST_SECONDS
            left, then = self._buckets.pop(sender, (full, now))
            left = min(full, left + (now - then) * self._per_second)
            self._buckets[sender] = (left - 1 if left >= 1 else left, now)
            if len(self._buckets) > _MOST_SENDERS:
                self._buckets.popitem(last=False)
            return left >= 1
