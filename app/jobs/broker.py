"""Redis, as a job's sender and its worker both use it: Celery's queues, and the roll of workers."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from app.jobs.orders import JobError
from engine.messages import Message

try:
    import celery
    import kombu.exceptions
    import redis
except ImportError:
    raise JobError(Message("This needs the cluster extra. In a clone, run: pip install '.[cluster]'")) from None

TASK = "burdenscope.job"
QUEUES = {"fit": "burdenscope.fits", "sweep": "burdenscope.sweeps"}  # served in alphabetical order: fits first
_ROLL = "burdenscope.workers"
_ROLL_SECONDS = 15  # a worker that has not signed for so long is taken to be gone
_TIMEOUTS: dict[str, Any] = {"socket_timeout": 10, "socket_connect_timeout": 3}


@contextmanager
def reaching() -> Iterator[None]:
    """Turn a failure of Redis into a `JobError`, without the library's text, which may quote the password."""
    try:
        yield
    except (redis.RedisError, kombu.exceptions.KombuError, OSError) as error:
        raise JobError(
            Message(
                "Redis cannot be used ({reason}). Check that it runs and that BURDENSCOPE_REDIS_URL is right, "
                "then try again.",
                reason=type(error).__name__,
            )
        ) from None


class Broker:
    def __init__(self, url: str) -> None:
        self.redis = redis.Redis.from_url(url, retry=None, **_TIMEOUTS)
        self.celery = celery.Celery("burdenscope", set_as_current=False, fixups=[])
        self.celery.conf.update(
            broker_read_url=url,
            broker_write_url=url,
            # Left to itself, Celery would accept any certificate.
            broker_use_ssl={"ssl_cert_reqs": "required"} if url.startswith("rediss:") and "ssl_" not in url else None,
            # A sender repeats a lost task itself. And a worker that failed to write an acknowledgement to Redis
            # would count that place as taken for ever.
            broker_transport_options=_TIMEOUTS | {"queue_order_strategy": "sorted", "ack_emulation": False},
            broker_connection_max_retries=None,
            accept_content=["json"],
            task_serializer="json",
            task_ignore_result=True,
            task_acks_late=True,  # with the next line: a worker takes a task only when it has a place for it
            worker_prefetch_multiplier=1,
            worker_enable_remote_control=False,
            worker_cancel_long_running_tasks_on_connection_loss=False,
        )

    def queue(self, kind: str, job: str) -> None:
        """Put a task in the queue. It holds the job's id and nothing else."""
        with self.celery.connection_for_write(transport_options={"max_retries": 0}) as connection:
            self.celery.send_task(TASK, [job], queue=QUEUES[kind], connection=connection, retry=False)

    def sign(self, places: list[str]) -> None:
        now = self._now()
        self.redis.zremrangebyscore(_ROLL, 0, now - _ROLL_SECONDS)
        self.redis.zadd(_ROLL, dict.fromkeys(places, now))

    def sign_off(self, places: list[str]) -> None:
        self.redis.zrem(_ROLL, *places)

    def places(self) -> int:
        """Count the jobs that all the workers together can run at once."""
        return self.redis.zcount(_ROLL, self._now() - _ROLL_SECONDS, "+inf")

    def close(self) -> None:
        self.celery.close()
        self.redis.close()

    def _now(self) -> int:
        return self.redis.time()[0]  # the machines' own clocks may disagree
