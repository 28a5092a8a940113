"""The whole store in one file, whichever database holds it. Later releases must read what is written here.

Format 1 is a ZIP archive of `backup.json` and `store.sqlite`. The archive's checksums reveal damage, and its store
names its own revision, so an old backup passes through the same migrations as an old store.
"""

import json
import os
import zipfile
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from sqlalchemy import Connection, delete, insert, select

from app.store.database import Database, LaterStoreError, StoreError
from app.store.schema import metadata
from engine.messages import InputError, refuse

Contents = dict[str, list[dict[str, Any]]]  # the rows of each table
_FORMAT = 1
_LABEL, _STORE = "backup.json", "store.sqlite"
_DAMAGED = ("is not a database", "is malformed")  # in SQLite's words


def back_up(database: Database, file: Path) -> Contents:
    """Write the store to a file as it stood at one moment, though others go on saving."""
    if not database.exists:
        raise refuse(str(database), "There is no store here to back up. Check --data-dir.")
    with database.transaction() as connection:
        contents = _contents(connection)
    _write(file, contents)
    return contents


def restore(database: Database, file: Path, set_aside: Path | None = None) -> Contents:
    """Restore a backup, wholly or not at all. What the store held must first be safe in the backup `set_aside`."""
    contents = _read(file)
    try:
        with database.transaction(writes=True) as connection:
            _make_way(str(database), _contents(connection), set_aside)
            _replace(connection, contents)
    except StoreError as error:
        if error.reason.endswith(_DAMAGED):
            raise refuse(str(database), "The store is damaged. Move this file elsewhere, and restore again.") from None
        raise
    return contents


def _make_way(place: str, present: Contents, set_aside: Path | None) -> None:
    if set_aside:
        _write(set_aside, present)
    elif any(present.values()):
        raise refuse(
            place,
            "The store is not empty, so nothing was changed. Add --set-aside FILE to move what it holds to a new "
            "backup first.",
        )


def _contents(connection: Connection) -> Contents:
    return {
        table.name: [dict(row) for row in connection.execute(select(table).order_by(*table.primary_key)).mappings()]
        for table in metadata.sorted_tables
    }


def _replace(connection: Connection, contents: Contents) -> None:
    for table in reversed(metadata.sorted_tables):
        connection.execute(delete(table))
    for table in metadata.sorted_tables:
        if rows := contents[table.name]:
            connection.execute(insert(table), rows)


def _write(file: Path, contents: Contents) -> None:
    """Write a backup, which takes its name only when it is whole and on the disk."""
    if os.path.lexists(file):
        raise refuse(str(file), "This file exists, and a backup never overwrites one. Choose another name.")
    label = {"format": _FORMAT, "burdenscope": version("burdenscope"), "made_at": datetime.now(UTC).isoformat()}
    try:
        with TemporaryDirectory(dir=file.parent, prefix=".backup-") as folder:
            store, draft = Path(folder, _STORE), Path(folder, "draft")
            with Database(store).transaction(writes=True) as connection:
                _replace(connection, contents)
            draft.touch(mode=0o600)
            with draft.open("wb") as stream:
                with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
                    archive.writestr(_LABEL, json.dumps(label))
                    archive.write(store, _STORE)
                stream.flush()
                os.fsync(stream.fileno())
            draft.rename(file)
    except (OSError, StoreError) as error:
        raise refuse(str(file), "The file cannot be written ({reason}). Choose another.", reason=_why(error)) from None


def _read(file: Path) -> Contents:
    store = _unpacked(file)
    try:
        with TemporaryDirectory() as folder:
            (copy := Path(folder, _STORE)).write_bytes(store)
            with Database(copy).transaction() as connection:
                return _contents(connection)
    except LaterStoreError:
        raise _later(file) from None
    except (OSError, StoreError) as error:
        raise refuse(
            str(file),
            "The backup cannot be unpacked ({reason}), and nothing was changed. Check that the temporary folder has "
            "room, or use another backup.",
            reason=_why(error),
        ) from None


def _unpacked(file: Path) -> bytes:
    try:
        stream = file.open("rb")
    except OSError as error:
        raise refuse(str(file), "The file cannot be read ({reason}). Check its path.", reason=error.strerror) from None
    try:
        with stream, zipfile.ZipFile(stream) as archive:
            if json.loads(archive.read(_LABEL))["format"] <= _FORMAT:
                return archive.read(_STORE)
    except Exception:  # a damaged archive can fail in any way
        raise refuse(
            str(file), "This file is damaged, or is not a backup. Nothing was changed. Use another backup."
        ) from None
    raise _later(file)


def _later(file: Path) -> InputError:
    return refuse(str(file), "This backup was made by a later version. Nothing was changed. Upgrade Burdenscope.")


def _why(error: OSError | StoreError) -> str | None:
    return error.reason if isinstance(error, StoreError) else error.strerror
