"""A job carries the saved data and the population files that it names. So a worker needs no store and no path."""

import hashlib
from base64 import b64decode, b64encode
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from app.store.packing import Provenance, pack_population, unpack_disease, unpack_population
from engine.demography.files import read_demography
from engine.messages import Message
from engine.scenario.documents import Document
from engine.scenario.presets import Preset
from engine.scenario.saved import PREFIX, SavedPopulation

if TYPE_CHECKING:
    from app.store.services import Services

Carried = dict[str, list[str]]  # by id: the kind, the name, the provenance, and the content in base 64


class Packer:
    def __init__(self, services: "Services") -> None:
        self._services = services
        self._packed: dict[str, list[str] | None] = {}
        self._ids_of_files: dict[tuple[str, str], str] = {}

    def without_paths(self, document: Document) -> Document:
        """Replace population files by a saved population, whose id follows from their content."""
        population = dict(document.get("population") or {})
        if not {"mortality", "size"} <= population.keys():
            return document
        files = population.pop("mortality"), population.pop("size")
        if files not in self._ids_of_files:
            self._ids_of_files[files] = self._pack_files(*map(Path, files))
        return document | {"population": population | {"saved": self._ids_of_files[files]}}

    def carried(self, documents: list[Document]) -> Carried:
        ids = set(_ids_in(documents))
        for id in ids - self._packed.keys():
            self._packed[id] = self._pack_saved(id)
        return {id: packed for id in ids if (packed := self._packed[id])}

    def _pack_saved(self, id: str) -> list[str] | None:
        services = self._services
        if services.population(id) and (found := services.datasets.read("population", id)):
            return _packed("population", *found)
        if services.disease(id) and (found := services.datasets.read("disease", id)):
            return _packed("disease", *found)
        return None

    def _pack_files(self, mortality: Path, size: Path) -> str:
        demography = read_demography(mortality, size)
        digests = [(sex, nation.mortality.digest, nation.size.digest) for sex, nation in demography.items()]
        id = PREFIX + hashlib.sha256(repr(digests).encode()).hexdigest()
        provenance = Provenance(Message("Population"), None, [])
        self._packed[id] = _packed("population", size.name, provenance, pack_population(demography))
        return id


class CarriedShelf:
    def __init__(self, carried: Carried) -> None:
        self._populations: dict[str, SavedPopulation] = {}
        self._diseases: dict[str, Preset] = {}
        for id, (kind, name, provenance, content) in carried.items():
            stored = name, Provenance.loads(provenance), b64decode(content)
            if kind == "population":
                self._populations[id] = unpack_population(*stored)
            else:
                self._diseases[id] = unpack_disease(id, *stored)

    def population(self, id: str) -> SavedPopulation | None:
        return self._populations.get(id)

    def disease(self, id: str) -> Preset | None:
        return self._diseases.get(id)


def _packed(kind: str, name: str, provenance: Provenance, content: bytes) -> list[str]:
    return [kind, name, provenance.dumps(), b64encode(content).decode()]


def _ids_in(value: Any) -> Iterator[str]:
    if isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _ids_in(item)
    elif isinstance(value, str) and value.startswith(PREFIX):
        yield value.partition("/")[0]  # a saved factor is named after its disease
