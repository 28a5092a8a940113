"""A Celery worker. Its tasks only carry bytes between Redis and the same processes that run jobs locally."""

import secrets
import signal
import socket
import threading
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from typing import Any

from app.jobs.broker import QUEUES, TASK, Broker, reaching
from app.jobs.conversation import Conversation, chunks
from app.jobs.local import Processes
from app.jobs.orders import WORKING, JobError, Order, StoppedError

_SIGNING_SECONDS = 1.0
_WAKING_SECONDS = 0.02


def work(redis_url: str, places: int, on_ready: Callable[[], None]) -> None:
    """Run jobs until SIGTERM or Ctrl+C, then take no more and finish those that are under way."""
    from celery.signals import worker_ready, worker_shutting_down

    name, stopping = f"{socket.gethostname()}.{secrets.token_hex(4)}", threading.Event()
    with closing(Broker(redis_url)) as broker, closing(Processes(places)) as processes:

        def do_job(job: str) -> None:
            with suppress(JobError), reaching():  # the sender has gone, or will learn of this by itself
                _serve(broker, processes, job)

        def announce(sender: Any, **_details: Any) -> None:
            # Celery's loop would sleep for up to a second before it noticed that a thread is free.
            sender.timer.call_repeatedly(_WAKING_SECONDS, lambda: None)
            if hasattr(signal, "SIGUSR1"):  # on which Celery would log each thread's variables, a cohort among them
                signal.signal(signal.SIGUSR1, signal.SIG_IGN)
            on_ready()

        broker.celery.task(do_job, name=TASK, shared=False)
        worker_ready.connect(announce)
        worker_shutting_down.connect(lambda **_details: stopping.set(), weak=False)
        with _on_the_roll(broker, [f"{name}.{place}" for place in range(places)], stopping):
            broker.celery.Worker(
                hostname=f"burdenscope@{name}",
                pool_cls="threads",
                concurrency=places,
                queues=list(QUEUES.values()),
                loglevel="WARNING",
                quiet=True,
                redirect_stdouts=False,
                without_gossip=True,
                without_mingle=True,
                without_heartbeat=True,
            ).start()


def _serve(broker: Broker, processes: Processes, job: str) -> None:
    with closing(Conversation(broker.redis, secrets.token_hex(16), job)) as conversation:
        conversation.say("offer", conversation.own.encode())
        if (order := _receive(conversation)) is None:
            return
        try:
            with closing(processes.answers(order)) as answers:
                for index, chunk in enumerate(chunks(line or WORKING for line in answers)):
                    if index:
                        conversation.hear()
                    conversation.say("part", chunk)
        except StoppedError:
            conversation.say("stopped")


def _receive(conversation: Conversation) -> Order | None:
    """Read the sender's order, or return none if another worker has the job."""
    parts = []
    while (heard := conversation.hear())[0] == "part":
        parts.append(heard[1])
        conversation.say("part")
    word = heard[0]
    return Order(word, parts) if word == "fit" or word == "sweep" else None


@contextmanager
def _on_the_roll(broker: Broker, places: list[str], stopping: threading.Event) -> Iterator[None]:
    def keep_signing() -> None:
        while not stopping.wait(_SIGNING_SECONDS):
            with suppress(JobError), reaching():  # Celery logs it, and both carry on when Redis is back
                broker.sign(places)
        with suppress(JobError), reaching():
            broker.sign_off(places)

    with reaching():
        broker.sign(places)
    (signing := threading.Thread(target=keep_signing, daemon=True)).start()
    try:
        yield
    finally:
        stopping.set()
        signing.join()
