"""What a server keeps between requests. It is also the engine's shelf of saved data."""

import time
from contextlib import suppress
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING

from app.runtime.service_urls import check_urls
from app.runtime.settings import Settings
from app.store.database import Database, StoreError
from app.store.packing import Provenance, unpack_disease, unpack_population
from engine.cache import ResultCache
from engine.scenario.presets import Preset
from engine.scenario.saved import SavedPopulation

if TYPE_CHECKING:  # SQLAlchemy is slow to import, and a server that stores nothing never needs it
    from app.store.datasets import Dataset, Datasets, Kind
    from app.store.library import Library

_MENUS_REST_SECONDS = 10


class _NotSavedError(Exception):
    """Raised so that `lru_cache` forgets the question: a backup may yet bring the data back."""


class Services:
    def __init__(self, settings: Settings) -> None:
        check_urls(settings)
        self.cache = ResultCache(settings.redis_url or settings.cache_dir)
        self.database = Database(settings.database_url or settings.store_file)
        self._menus_rest_until = 0.0
        self._population = lru_cache(maxsize=16)(lambda id: unpack_population(*self._read("population", id)))
        self._disease = lru_cache(maxsize=64)(lambda id: unpack_disease(id, *self._read("disease", id)))

    @cached_property
    def library(self) -> "Library":
        from app.store.library import Library

        return Library(self.database)

    @cached_property
    def datasets(self) -> "Datasets":
        from app.store.datasets import Datasets

        return Datasets(self.database)

    def offered(self) -> list["Dataset"]:
        """List the saved data for menus. A store that is absent or broken gives none, and is left alone for a while."""
        if self.database.exists and time.monotonic() >= self._menus_rest_until:
            try:
                return self.datasets.listed()
            except StoreError:
                self._menus_rest_until = time.monotonic() + _MENUS_REST_SECONDS
        return []

    def population(self, id: str) -> SavedPopulation | None:
        with suppress(_NotSavedError):
            return self._population(id)
        return None

    def disease(self, id: str) -> Preset | None:
        with suppress(_NotSavedError):
            return self._disease(id)
        return None

    def _read(self, kind: "Kind", id: str) -> tuple[str, Provenance, bytes]:
        if self.database.exists and (found := self.datasets.read(kind, id)):
            return found
        raise _NotSavedError
