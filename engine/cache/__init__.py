"""Projections kept on disk or in Redis, shared between processes. A broken cache costs time, never an answer."""

import hashlib
import json
import zlib
from contextlib import suppress
from functools import cache
from pathlib import Path

import numpy as np

from engine.cache.in_redis import RedisStorage
from engine.cache.on_disk import DiskStorage
from engine.messages import flattened, restored
from engine.projection.model import demography_of
from engine.projection.result import Projection
from engine.projection.run import project
from engine.projection.sums import Sums
from engine.scenario import Scenario

DEFAULT_SIZE_LIMIT = 256 * 2**20


class ResultCache:
    """`project`, remembered in a folder of `size_limit` bytes, or in the Redis at a URL."""

    def __init__(self, place: Path | str, size_limit: int = DEFAULT_SIZE_LIMIT) -> None:
        self._storage = DiskStorage(place, size_limit) if isinstance(place, Path) else RedisStorage(place)
        self._largest_entry = size_limit // 8

    def project(
        self, scenario: Scenario, draws: int = 0, seed: int = 0, *, intervals_by_age: bool = False
    ) -> Projection:
        key = _key(scenario, draws, seed, intervals_by_age)
        if (found := self._kept(scenario, key)) is not None:
            return found
        projection = project(scenario, draws, seed, intervals_by_age=intervals_by_age)
        if len(data := _encode(key, projection)) <= self._largest_entry:
            self._storage.set(key, data)
        return projection

    def find(self, scenario: Scenario, draws: int) -> Projection | None:
        """What `project` would give, if it is already here."""
        return self._kept(scenario, _key(scenario, draws, 0, False))

    def close(self) -> None:
        """Release this thread's connection. The cache opens again when it is next used."""
        self._storage.close()

    def _kept(self, scenario: Scenario, key: str) -> Projection | None:
        with suppress(LookupError, TypeError, ValueError):  # a right checksum on something that we did not write
            return _decode(scenario, key, self._storage.get(key))
        return None


@cache
def _engine_version() -> str:
    """Any change to the engine's code or data makes new keys, released or not."""
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parents[1].rglob("*")):
        if path.suffix in (".py", ".toml"):
            digest.update(path.read_bytes())
    return digest.hexdigest()


def _key(scenario: Scenario, *options: object) -> str:
    data = [(sex, n.mortality.digest, n.size.digest) for sex, n in demography_of(scenario).items()]
    return hashlib.sha256(repr((_engine_version(), scenario.model_dump(), data, options)).encode()).hexdigest()


def _encode(key: str, projection: Projection) -> bytes:
    """A checksum, a line of JSON, and the arrays' bytes."""
    sums, intervals = projection._sums, projection._intervals
    arrays = {"counts": np.array(sums.counts), "outlook": np.array(sums.outlook)} | intervals
    header = {
        "key": key,
        "sexes": sums.sexes,
        "notes": [flattened(note) for note in projection.notes],
        "shapes": {name: array.shape for name, array in arrays.items()},
    }
    body = b"".join([json.dumps(header).encode(), b"\n", *(array.tobytes() for array in arrays.values())])
    return zlib.crc32(body).to_bytes(4) + body


def _decode(scenario: Scenario, key: str, data: bytes | None) -> Projection | None:
    if not data or zlib.crc32(memoryview(data)[4:]).to_bytes(4) != data[:4]:
        return None
    offset = data.index(b"\n", 4) + 1
    header, arrays = json.loads(data[4:offset]), {}
    if header["key"] != key:
        return None
    for name, shape in header["shapes"].items():
        arrays[name] = np.frombuffer(data, np.float64, np.prod(shape), offset).reshape(shape).copy()
        offset += arrays[name].nbytes
    sums = Sums(tuple(header["sexes"]), list(arrays.pop("counts")), list(arrays.pop("outlook")))
    return Projection(scenario, sums, arrays, tuple(map(restored, header["notes"])))
