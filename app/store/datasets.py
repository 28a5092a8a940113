"""Saved populations and diseases. They never change, and a deleted one is only hidden, so links keep working."""

import json
import secrets
from datetime import UTC, datetime
from typing import Literal, NamedTuple

from sqlalchemy import Connection, insert, select, update

from app.state.names import tidy_name, unused_name
from app.store.database import Database
from app.store.packing import Provenance
from app.store.schema import datasets, now, scenarios
from app.text.locales import listing
from engine.messages import refuse
from engine.scenario.documents import Document
from engine.scenario.saved import PREFIX

Kind = Literal["population", "disease"]
_MOST_NAMED = 5


class Dataset(NamedTuple):
    id: str
    kind: Kind
    name: str
    saved_at: datetime


class Datasets:
    def __init__(self, database: Database) -> None:
        self._database = database

    def listed(self) -> list[Dataset]:
        """List the populations and diseases that are not deleted, the newest first.

        One that came back after its name was taken is listed with a number, so that no two look alike in a menu."""
        columns = datasets.c.id, datasets.c.kind, datasets.c.name, datasets.c.saved_at
        query = select(*columns).where(datasets.c.deleted_at.is_(None)).order_by(datasets.c.saved_at.desc())
        with self._database.transaction() as connection:
            rows = connection.execute(query).all()
        taken = {row.name.casefold() for row in rows}
        listed: dict[str, Dataset] = {}
        for id, kind, name, saved_at in rows:
            shown = unused_name(name, [*taken, *listed]) if name.casefold() in listed else name
            listed[shown.casefold()] = Dataset(id, kind, shown, saved_at.replace(tzinfo=UTC))
        return list(listed.values())

    def read(self, kind: Kind, id: str) -> tuple[str, Provenance, bytes] | None:
        with self._database.transaction() as connection:
            row = connection.execute(select(datasets).where(datasets.c.id == id, datasets.c.kind == kind)).first()
        return None if row is None else (row.name, Provenance.loads(row.provenance), row.content)

    def save(self, kind: Kind, name: object, provenance: Provenance, content: bytes) -> str:
        """Save a population or a disease, and return its id. A name that is taken gets a number."""
        id, name = PREFIX + secrets.token_hex(8), tidy_name(name)
        with self._database.transaction(writes=True) as connection:
            taken = connection.scalars(select(datasets.c.name).where(datasets.c.deleted_at.is_(None)))
            values = {"name": unused_name(name, taken), "provenance": provenance.dumps(), "content": content}
            connection.execute(insert(datasets).values(id=id, kind=kind, saved_at=now(), **values))
        return id

    def delete(self, id: str) -> str:
        """Hide a population or a disease, and return its name. Refuse if a saved scenario uses it."""
        with self._database.transaction(writes=True) as connection:
            saved = connection.execute(select(scenarios).where(scenarios.c.deleted_at.is_(None)))
            if users := [f"“{row.name}”" for row in saved if id in _used_by(json.loads(row.document))]:
                raise refuse(
                    "",
                    "It cannot be deleted, since saved scenarios use it: {names}. Delete those first.",
                    names=listing(users[:_MOST_NAMED] + ["…"] * (len(users) > _MOST_NAMED)),
                )
            connection.execute(update(datasets).where(datasets.c.id == id).values(deleted_at=now()))
            return _name(connection, id)

    def restore(self, id: str) -> str:
        with self._database.transaction(writes=True) as connection:
            _show(connection, [id])
            name = _name(connection, id)
        return next((item.name for item in self.listed() if item.id == id), name)


def keep_for(connection: Connection, document: Document) -> None:
    """Bring back any deleted data that a scenario uses, as it enters the library."""
    _show(connection, _used_by(document))


def _name(connection: Connection, id: str) -> str:
    if (name := connection.scalar(select(datasets.c.name).where(datasets.c.id == id))) is None:
        raise refuse("", "This control is out of date. Reload the page.")
    return name


def _show(connection: Connection, ids: list[str]) -> None:
    connection.execute(update(datasets).where(datasets.c.id.in_(ids)).values(deleted_at=None))


def _used_by(document: Document) -> list[str]:
    return list(filter(None, [document["population"].get("saved"), document["disease"].get("preset")]))
