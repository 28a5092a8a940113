"""Checking the URLs of Redis and PostgreSQL. They hold passwords, so no message quotes any part of one."""

from collections.abc import Callable
from importlib.util import find_spec
from urllib.parse import urlsplit

from app.runtime.settings import Settings
from engine.messages import refuse


def check_urls(settings: Settings) -> None:
    if url := settings.redis_url:
        _check("BURDENSCOPE_REDIS_URL", url, "redis", _suits_redis, "redis://:PASSWORD@HOST:6379/0")
    if url := settings.database_url:
        _check("BURDENSCOPE_DATABASE_URL", url, "psycopg", _suits_postgresql, "postgresql://USER:PASSWORD@HOST/NAME")


def _check(variable: str, url: str, driver: str, suits: Callable[[str], bool], example: str) -> None:
    if not find_spec(driver):
        raise refuse(variable, "This needs the cluster extra. In a clone, run: pip install '.[cluster]'")
    try:
        is_readable = _is_unambiguous(url) and suits(url)
    except ValueError:
        is_readable = False
    if not is_readable:
        raise refuse(
            variable,
            "This URL cannot be read. Write it as {example}, and percent-encode any punctuation in the password.",
            example=example,
        )


def _is_unambiguous(url: str) -> bool:
    """Whether the password is free of a bare @, / or #, which would leak part of it into a driver's errors."""
    parts = urlsplit(url)
    return url.count("@") == parts.netloc.count("@") <= 1 and parts.port != 0 and url.split() == [url]


def _suits_redis(url: str) -> bool:
    from redis import ConnectionPool

    return url.startswith(("redis://", "rediss://", "unix://")) and ConnectionPool.from_url(url) is not None


def _suits_postgresql(url: str) -> bool:
    from sqlalchemy import make_url

    return url.startswith(("postgresql://", "postgres://", "postgresql+psycopg://")) and make_url(url) is not None
