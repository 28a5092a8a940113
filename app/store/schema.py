"""The tables. A change here needs a migration; a test compares the two."""

from datetime import UTC, datetime

from sqlalchemy import Column, DateTime, Dialect, LargeBinary, MetaData, String, Table, Text, TypeDecorator


class _Id(TypeDecorator[str]):
    """An id from a link. One with a character that a database would refuse simply matches nothing."""

    impl = String(32)
    cache_ok = True

    def process_bind_param(self, value: str | None, dialect: Dialect) -> str | None:
        return value if value and value.isprintable() else None


metadata = MetaData()

scenarios = Table(
    "scenarios",
    metadata,
    Column("id", _Id, primary_key=True),
    Column("name", Text, nullable=False),
    Column("document", Text, nullable=False),  # a whole scenario file, as JSON
    Column("saved_at", DateTime, nullable=False),  # UTC, as are all times
    Column("deleted_at", DateTime),
)

datasets = Table(
    "datasets",
    metadata,
    Column("id", _Id, primary_key=True),
    Column("kind", String(16), nullable=False),  # "population" or "disease"
    Column("name", Text, nullable=False),
    Column("provenance", Text, nullable=False),  # JSON
    Column("content", LargeBinary, nullable=False),  # as `app/store/packing.py` writes it
    Column("saved_at", DateTime, nullable=False),
    Column("deleted_at", DateTime),
)


def now() -> datetime:
    return datetime.now(UTC).replace(tzinfo=None)
