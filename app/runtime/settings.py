"""How this installation runs."""

import os
from dataclasses import dataclass, field
from ipaddress import IPv4Network, IPv6Network, ip_address
from pathlib import Path
from typing import Literal

from platformdirs import user_data_path

ASSETS = Path(__file__).parents[2] / "assets"
Network = IPv4Network | IPv6Network
Admission = Literal["token", "proxy", "open"]


def default_data_dir() -> Path:
    return user_data_path("burdenscope", appauthor=False)


def is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _variable(name: str) -> str | None:
    return os.environ.get(f"BURDENSCOPE_{name}") or None


@dataclass(frozen=True)
class Settings:
    host: str = "127.0.0.1"
    port: int = 8050
    data_dir: Path = field(default_factory=default_data_dir)
    workers: int | None = None  # none: one process, with no supervisor
    url_prefix: str = "/"
    access: Admission | None = None  # none: see `admission`
    allowed_hosts: tuple[str, ...] = ()  # in lower case
    trusted_proxies: tuple[Network, ...] = ()
    user_header: str = "X-Forwarded-User"
    groups_header: str = "X-Forwarded-Groups"
    analyst_groups: tuple[str, ...] = ()
    viewer_groups: tuple[str, ...] = ()  # none: everyone whom the proxy names
    rate_limit: int = 300  # a second: enough for a room of thirty, with five of them dragging a slider
    log_requests: bool | None = None  # none: see `logs_requests`
    # These are secrets, or may hold one, so they are neither options, which `ps` shows, nor in the repr.
    analyst_token: str | None = field(default_factory=lambda: _variable("ANALYST_TOKEN"), repr=False)
    viewer_token: str | None = field(default_factory=lambda: _variable("VIEWER_TOKEN"), repr=False)
    redis_url: str | None = field(default_factory=lambda: _variable("REDIS_URL"), repr=False)
    database_url: str | None = field(default_factory=lambda: _variable("DATABASE_URL"), repr=False)

    @property
    def is_local(self) -> bool:
        """Whether it serves this machine alone. A proxy, or a public name, lets others reach even loopback."""
        return all(map(is_loopback, (self.host, *self.allowed_hosts))) and not self.trusted_proxies

    @property
    def admission(self) -> Admission:
        has_token = self.analyst_token or self.viewer_token
        return self.access or ("open" if self.is_local and not has_token else "token")

    @property
    def logs_requests(self) -> bool:
        return bool(self.workers or not self.is_local) if self.log_requests is None else self.log_requests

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
