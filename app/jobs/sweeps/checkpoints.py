"""The cells that are solved, kept beside the output until it is written. SQLite survives a kill and a full disk."""

import json
import sqlite3
import zlib
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from app.jobs.sweeps.outcome import Note, Outcome
from engine.messages import InputError, refuse


class Checkpoints:
    """Solved cells, each under a hash of all that its rows depend on, so that an edited sweep reuses them."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection
        connection.execute("PRAGMA locking_mode = EXCLUSIVE")  # held until it closes, against a second sweep
        with connection:
            connection.execute("BEGIN EXCLUSIVE")
            connection.execute("CREATE TABLE IF NOT EXISTS cells (key TEXT PRIMARY KEY, notes TEXT, packed BLOB)")
            connection.execute("DELETE FROM cells WHERE length(packed) = 0")  # a refused cell is tried again

    def __contains__(self, key: str) -> bool:
        return self._connection.execute("SELECT 1 FROM cells WHERE key = ?", [key]).fetchone() is not None

    def add(self, outcomes: Iterable[Outcome]) -> None:
        rows = ((key, json.dumps(notes), packed) for key, notes, packed in outcomes)
        with self._connection:
            self._connection.executemany("INSERT OR REPLACE INTO cells VALUES (?, ?, ?)", rows)

    def notes(self, key: str) -> list[Note]:
        return [Note._make(note) for note in json.loads(self._column("notes", key))]

    def packed(self, key: str) -> bytes:
        return bytes(self._column("packed", key))

    def _column(self, name: str, key: str) -> bytes:
        return self._connection.execute(f"SELECT {name} FROM cells WHERE key = ?", [key]).fetchone()[0]


@contextmanager
def checkpoints_in(file: Path) -> Iterator[Checkpoints]:
    try:
        with closing(sqlite3.connect(file, timeout=0, check_same_thread=False)) as connection:
            yield Checkpoints(connection)
    except (sqlite3.DatabaseError, zlib.error, json.JSONDecodeError) as error:
        name = getattr(error, "sqlite_errorname", "SQLITE_CORRUPT")
        if name.startswith("SQLITE_BUSY"):
            raise refuse(
                str(file), "Another sweep is writing to this output. Wait for it, or choose another."
            ) from None
        if name.startswith(("SQLITE_CORRUPT", "SQLITE_NOTADB")):
            raise refuse(
                str(file), "These checkpoints are damaged. Delete the file, and the sweep starts again."
            ) from None
        raise unwritable(file, str(error)) from None


def unwritable(file: Path, reason: str | None) -> InputError:
    return refuse(
        str(file), "The file cannot be written ({reason}). Check the folder, and the room on its disk.", reason=reason
    )
