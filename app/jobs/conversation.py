"""A job's sender and its worker talk over Redis's channels, which pass messages on and store none.

They take turns, so one message at most is on its way, and the limits on Redis's buffers are never near.
"""

import time
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Literal, cast

from app.jobs.orders import HEARTBEAT_SECONDS, StoppedError
from engine.messages import Message

if TYPE_CHECKING:
    from redis import Redis

# A worker says "offer". The sender says "part" until it can say "fit" or "sweep", and then "more" until the end.
# The worker replies "part" each time. Either ends it early with "stopped".
Word = Literal["offer", "part", "fit", "sweep", "more", "stopped"]

SILENCE_SECONDS = 30.0  # after which the other machine is taken to be gone
_CHUNK_BYTES = 2**20
_WORD_BYTES = 128  # Redis's log of slow commands keeps this much of a message, so no data stands in it


class Conversation:
    """One side of the exchange, which hears on the channel `own` and speaks on `other`."""

    def __init__(self, redis: "Redis", own: str, other: str = "") -> None:
        self.own, self.other = own, other
        self._redis = redis
        self._channel = redis.pubsub()
        try:
            self._channel.subscribe(_channel(own))
            self._channel.get_message(timeout=SILENCE_SECONDS)  # the confirmation: nothing is missed after it
        except BaseException:
            self.close()
            raise

    def say(self, word: Word, data: bytes = b"", *, to: str = "") -> None:
        if not self._redis.publish(_channel(to or self.other), word.encode().ljust(_WORD_BYTES) + data):
            raise _gone()

    def listen(self) -> tuple[Word, bytes] | None:
        """Return the next message, or none if none comes within one heartbeat."""
        message = self._channel.get_message(ignore_subscribe_messages=True, timeout=HEARTBEAT_SECONDS)
        if message is None:
            return None
        return cast(Word, message["data"][:_WORD_BYTES].decode().strip()), message["data"][_WORD_BYTES:]

    def hear(self) -> tuple[Word, bytes]:
        deadline = time.monotonic() + SILENCE_SECONDS
        while (heard := self.listen()) is None:
            if time.monotonic() > deadline or not self._redis.pubsub_numsub(_channel(self.other))[0][1]:
                if heard := self.listen():  # its last words may have come in the meantime
                    break
                raise _gone()
        return heard

    def close(self) -> None:
        self._channel.close()


def chunks(parts: Iterable[bytes]) -> Iterator[bytes]:
    return (part[start : start + _CHUNK_BYTES] for part in parts for start in range(0, len(part), _CHUNK_BYTES))


def _channel(name: str) -> str:
    return f"burdenscope.job.{name}"


def _gone() -> StoppedError:
    return StoppedError(Message("The worker that was doing this has stopped. Try again."))
