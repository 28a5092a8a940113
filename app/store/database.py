"""The connection, its transactions, and bringing the tables up to date."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from app.runtime.roles import require_analyst
from app.store.backends import PostgreSQL, SQLite
from engine.messages import Message

if TYPE_CHECKING:
    from sqlalchemy import Connection, Engine

MIGRATIONS = Path(__file__).with_name("migrations")
_migrating = threading.Lock()  # Alembic keeps its state in a global


class StoreError(Exception):
    """The database cannot be used. No change is left half made."""

    def __init__(self, message: Message, reason: str = "") -> None:
        super().__init__(message)
        self.message = message
        self.reason = reason  # in the driver's words


class LaterStoreError(StoreError):
    """The store's tables are of a revision that this release does not know."""


class Database:
    """An SQLite file, or the PostgreSQL database at a URL. It opens on first use, so a server answers without it."""

    def __init__(self, place: Path | str) -> None:
        self._backend = SQLite(place) if isinstance(place, Path) else PostgreSQL(place)
        self._is_migrated = False

    def __str__(self) -> str:
        return str(self._backend)

    @property
    def exists(self) -> bool:
        return self._backend.exists

    @contextmanager
    def transaction(self, *, writes: bool = False) -> Iterator["Connection"]:
        """Open a transaction. One that `writes` waits for other writers first, so what it reads stays true."""
        from sqlalchemy.exc import DBAPIError

        if writes:
            require_analyst()
        try:
            with self._engine.connect() as connection:
                if not self._is_migrated:
                    self._migrate(connection)
                with connection.begin():
                    self._backend.begin(connection, writes)
                    yield connection
        except (DBAPIError, OSError) as error:
            said = str(error.orig if isinstance(error, DBAPIError) else error.strerror)
            reason = " ".join(said.partition("\n")[0].split())  # further lines may quote a row
            raise StoreError(self._backend.failure(reason), reason) from None

    @cached_property
    def _engine(self) -> "Engine":
        return self._backend.engine()

    def _migrate(self, connection: "Connection") -> None:
        from alembic import command
        from alembic.config import Config
        from alembic.util import CommandError

        config = Config(attributes={"connection": connection})
        config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
        try:
            with connection.begin():
                self._backend.begin(connection, writes=True)
                with _migrating:
                    command.upgrade(config, "head")
        except CommandError:
            raise LaterStoreError(Message("The library was written by a later version. Upgrade Burdenscope.")) from None
        self._is_migrated = True
