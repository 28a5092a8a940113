"""The cache's bytes in a folder, shared by the processes of one machine."""

import logging
import os
import sqlite3
import threading
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import Any, TypeVar

import diskcache

logger = logging.getLogger(__name__)
T = TypeVar("T")
_LOCK_SECONDS = 0.25
# A file that is cut short while mapped into memory kills the process, and a write-ahead log's index is always mapped.
# Nothing waits for the disk, since a cache that a power cut has damaged is simply replaced.
_UNMAPPED = {"sqlite_mmap_size": 0, "sqlite_journal_mode": "delete", "sqlite_synchronous": 0}


class _BytesOnly(diskcache.Disk):  # type: ignore[misc]
    """Keeps bytes inside the database, and follows no pickle or file name that it finds there
    (CVE-2025-69872)."""

    def get(self, key: Any, raw: bool) -> Any:
        return key

    def store(self, value: bytes, read: bool, key: Any = None) -> tuple[int, int, None, memoryview]:
        return 0, diskcache.core.MODE_RAW, None, sqlite3.Binary(value)

    def fetch(self, mode: int, filename: str | None, value: Any, read: bool) -> bytes | None:
        return value if mode == diskcache.core.MODE_RAW and isinstance(value, bytes) else None

    def remove(self, file_path: str) -> None:
        """No entry of ours has a file."""


class DiskStorage:
    """The oldest entries give way past `size_limit` bytes."""

    def __init__(self, folder: Path, size_limit: int) -> None:
        self._folder = folder
        self._size_limit = size_limit
        self._store: diskcache.Cache | None = None
        self._lock = threading.Lock()
        self._has_warned = False

    def get(self, key: str) -> bytes | None:
        return self._attempt(lambda store: store.get(key))

    def set(self, key: str, data: bytes) -> None:
        self._attempt(lambda store: store.set(key, data))

    def close(self) -> None:
        with self._lock:
            store, self._store = self._store, None
        if store is not None:
            store.close()

    def _attempt(self, action: Callable[[diskcache.Cache], T]) -> T | None:
        try:
            return action(self._open())
        except Exception as error:  # a damaged database can fail in any way
            if not self._has_warned:
                self._has_warned = True
                logger.warning("The result cache in %s failed (%s); results are unaffected.", self._folder, error)
            fault = getattr(error, "sqlite_errorname", "")
            if fault not in ("", "SQLITE_BUSY"):  # the file may have been deleted or replaced
                self.close()
            if fault.startswith(("SQLITE_CORRUPT", "SQLITE_NOTADB")):
                self._remove()
            return None

    def _open(self) -> diskcache.Cache:
        with self._lock:
            if self._store is None:
                self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
                if self._has_log():  # from an earlier release; processes that all convert it would wait on each other
                    self._remove()
                self._check_unlocked()
                self._store = diskcache.Cache(
                    os.fspath(self._folder),
                    timeout=_LOCK_SECONDS,
                    disk=_BytesOnly,
                    size_limit=self._size_limit,
                    **_UNMAPPED,
                )
            return self._store

    def _has_log(self) -> bool:
        with closing(sqlite3.connect(self._folder / diskcache.core.DBNAME, timeout=_LOCK_SECONDS)) as connection:
            return connection.execute("PRAGMA journal_mode").fetchone() == ("wal",)

    def _check_unlocked(self) -> None:
        """diskcache would wait a minute for a locked database; computing the result is quicker."""
        connection = sqlite3.connect(self._folder / diskcache.core.DBNAME, timeout=_LOCK_SECONDS)
        try:
            connection.execute("PRAGMA auto_vacuum = 1")  # so that evicting shrinks it; only a new file takes this
            connection.execute("BEGIN IMMEDIATE")
        finally:
            connection.close()

    def _remove(self) -> None:
        try:
            for path in self._folder.glob(diskcache.core.DBNAME + "*"):
                path.unlink()
        except OSError:
            logger.debug("The damaged cache could not be removed.")
