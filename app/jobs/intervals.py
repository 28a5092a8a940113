"""The page's intervals, drawn in a process beside the web worker.

Drawn in a thread, they would take the interpreter's lock from a room's sliders. The process puts them in the cache. If
it dies or the cache fails, the web worker finds none there and draws them itself.
"""

import threading
from collections import deque
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from app.jobs.local import Processes
from app.jobs.orders import Order, StoppedError
from app.jobs.saved_data import CarriedShelf, Packer
from app.runtime.settings import Settings
from app.state.reading import default_document
from app.store.services import Services
from engine import Scenario
from engine.cache import ResultCache
from engine.scenario.files import untrusted_scenario
from engine.scenario.saved import use_shelf


class IntervalProcess:
    def __init__(self, settings: Settings, services: Services) -> None:
        self._cache = {"redis": settings.redis_url, "folder": str(settings.cache_dir)}
        self._services = services
        self._process = Processes(1)  # it starts on use, so after any fork

    def __call__(self, scenario: Scenario, draws: int) -> None:
        document = scenario.model_dump(mode="json")
        keys = {"scenario": document, "draws": draws, "carried": Packer(self._services).carried([document])}
        with suppress(StoppedError):
            deque(self._process.answers(Order.of("intervals", keys | self._cache)), maxlen=0)

    def warm_up(self) -> None:
        """Start the process in the background, since it takes a few seconds to load the model."""
        threading.Thread(target=self, args=[untrusted_scenario(default_document()), 1], daemon=True).start()

    def close(self) -> None:
        self._process.close()


def fill_cache(order: dict[str, Any]) -> None:
    """Draw a scenario's intervals into the cache. This runs in the job's process."""
    use_shelf(CarriedShelf(order["carried"]))
    _cache_at(order["redis"] or Path(order["folder"])).project(untrusted_scenario(order["scenario"]), order["draws"])


_cache_at = cache(ResultCache)
