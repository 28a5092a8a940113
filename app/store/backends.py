"""All that differs between SQLite and PostgreSQL.

Each transaction has a connection of its own, so forked workers share none, and none is stale after an outage.
"""

import os
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import urlsplit

from engine.messages import Message

if TYPE_CHECKING:
    from sqlalchemy import Connection, Engine

_LOCK_SECONDS = 15
_WRITERS_LOCK = int.from_bytes(b"burden")  # any number, so long as every release takes the same
_PATIENCE = {  # for a machine that has dropped off the network; the URL's own parameters come first
    "connect_timeout": "3",
    "keepalives_idle": "5",
    "keepalives_interval": "2",
    "keepalives_count": "3",
    "tcp_user_timeout": "10000",
}


class SQLite:
    def __init__(self, file: Path) -> None:
        self._file = file

    def __str__(self) -> str:
        return str(self._file)

    @property
    def exists(self) -> bool:
        return os.path.exists(self._file)  # noqa: PTH110 (Path.exists raises where a folder may not be read)

    def engine(self) -> "Engine":
        from sqlalchemy import URL, NullPool, create_engine

        self._file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        return create_engine(
            URL.create("sqlite", database=str(self._file)),
            poolclass=NullPool,
            connect_args={"timeout": _LOCK_SECONDS, "isolation_level": None},
            hide_parameters=True,
        )

    def begin(self, connection: "Connection", writes: bool) -> None:
        connection.exec_driver_sql("BEGIN IMMEDIATE" if writes else "BEGIN")

    def failure(self, reason: str) -> Message:
        return Message(
            "The library cannot be used ({reason}), and nothing was changed. "
            "Ask the administrator to check the server's data folder.",
            reason=reason,
        )


class PostgreSQL:
    exists = True

    def __init__(self, url: str) -> None:
        self._url = url

    def __str__(self) -> str:
        return f"the PostgreSQL database {urlsplit(self._url).path[1:]}".strip()

    def engine(self) -> "Engine":
        from sqlalchemy import NullPool, create_engine, make_url

        url = make_url(self._url).set(drivername="postgresql+psycopg")
        url = url.set(query={**_PATIENCE, **url.query, "client_encoding": "utf8"})
        return create_engine(url, poolclass=NullPool, hide_parameters=True)

    def begin(self, connection: "Connection", writes: bool) -> None:
        """Begin as SQLite does: a reader sees one moment, and writers take turns. One that hangs loses its turn."""
        steps = [
            f"SET TRANSACTION ISOLATION LEVEL {'READ COMMITTED' if writes else 'REPEATABLE READ'}",
            f"SET LOCAL lock_timeout = '{_LOCK_SECONDS}s'",
            "SET LOCAL idle_in_transaction_session_timeout = '2min'",
        ]
        connection.exec_driver_sql("; ".join(steps + [f"SELECT pg_advisory_xact_lock({_WRITERS_LOCK})"] * writes))

    def failure(self, reason: str) -> Message:
        """Say what failed, but not that nothing changed: a connection may break during a commit."""
        return Message(
            "The library cannot be used ({reason}). Try again in a moment, or ask the administrator to check the "
            "database.",
            reason=reason,
        )
