"""The cache's bytes in Redis, shared by several machines."""

import logging
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from redis import Redis

logger = logging.getLogger(__name__)
PREFIX = "burdenscope:result:"
LIFE_SECONDS = 6 * 3600  # since an entry was last used
_PATIENCE_SECONDS = 0.5
_PROBE_SECONDS = 2.0


class RedisStorage:
    """Every entry expires, so a `volatile-lru` policy evicts these and never a queue that shares the server.

    Once Redis fails to answer, nobody waits for it again: a thread of its own finds out when it is back.
    """

    def __init__(self, url: str) -> None:
        from redis import Redis

        patience = {"socket_timeout": _PATIENCE_SECONDS, "socket_connect_timeout": _PATIENCE_SECONDS}
        self._client = Redis.from_url(url, retry=None, **patience)  # it connects on first use, and again after a fork
        self._next_probe: float | None = None  # none while Redis answers
        self._has_warned = False

    def get(self, key: str) -> bytes | None:
        return self._attempt(lambda client: client.getex(PREFIX + key, ex=LIFE_SECONDS))

    def set(self, key: str, data: bytes) -> None:
        self._attempt(lambda client: client.set(PREFIX + key, data, ex=LIFE_SECONDS))

    def close(self) -> None:
        self._client.connection_pool.disconnect(inuse_connections=False)

    def _attempt(self, action: Callable[["Redis"], Any]) -> Any:
        from redis import ResponseError

        if (next_probe := self._next_probe) is not None:
            if time.monotonic() >= next_probe:
                self._next_probe = time.monotonic() + _PROBE_SECONDS
                threading.Thread(target=self._probe, daemon=True).start()
            return None
        try:
            return action(self._client)
        except Exception as error:  # whatever is at that address can fail in any way
            if not isinstance(error, ResponseError):  # a Redis that is full still answers, and can still be read
                self._next_probe = time.monotonic() + _PROBE_SECONDS
            if not self._has_warned:
                self._has_warned = True
                logger.warning("The result cache in Redis failed (%s); results are unaffected.", error)
            return None

    def _probe(self) -> None:
        with suppress(Exception):
            self._client.ping()
            logger.warning("The result cache in Redis answers again.")
            self._next_probe, self._has_warned = None, False
