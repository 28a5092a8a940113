"""How this installation runs."""

import os
from dataclasses import dataclass, field
from pathlib import Path

from platformdirs import user_data_path

ASSETS = Path(__file__).parent.parent / "assets"


def default_data_dir() -> Path:
    return user_data_path("burdenscope", appauthor=False)


def _variable(name: str) -> str | None:
    return os.environ.get(f"BURDENSCOPE_{name}") or None


@dataclass(frozen=True)
class Settings:
    host: str = "127.0.0.1"
    port: int = 8050
    data_dir: Path = field(default_factory=default_data_dir)
    workers: int | None = None  # none: one process, with no supervisor
    url_prefix: str = "/"
    # These two may hold passwords, so they are neither options, which `ps` shows, nor in the repr.
    redis_url: str | None = field(default_factory=lambda: _variable("REDIS_URL"), repr=False)
    database_url: str | None = field(default_factory=lambda: _variable("DATABASE_URL"), repr=False)

    @property
    def base_path(self) -> str:
        """The prefix, between slashes."""
        return "/".join(["", *filter(None, self.url_prefix.split("/")), ""])

    @property
    def store_file(self) -> Path:
        return self.data_dir / "store.sqlite"

    @property
    def cache_dir(self) -> Path:
        return self.data_dir / "cache"
