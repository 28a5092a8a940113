"""Keeping out the pages of other sites, which can make a visitor's browser send requests here."""

import re
from contextlib import suppress
from ipaddress import ip_address

from flask import request

from app.runtime.refusal import RefusalError
from app.runtime.settings import Settings, is_loopback
from engine.messages import Message, quote

_SAFE_METHODS = ("GET", "HEAD", "OPTIONS")


def check_host(settings: Settings) -> None:
    """Refuse an unknown host name. Another site could point its own here, and so count as the same origin."""
    name = re.sub(r":\d*$", "", request.headers.get("Host", "localhost")).strip("[]").lower()
    if is_loopback(name) or name in settings.allowed_hosts:
        return
    if not is_loopback(settings.host) and (not settings.allowed_hosts or _is_address(name)):
        return
    raise RefusalError(
        403,
        Message(
            "This server does not answer to the name {name}. The administrator can add it with --allowed-host.",
            name=quote(name),
        ),
    )


def check_origin() -> None:
    """Refuse a POST from another site. Over plain HTTP browsers send only Origin; programs send neither header."""
    if request.method in _SAFE_METHODS:
        return
    if site := request.headers.get("Sec-Fetch-Site"):
        is_ours = site in ("same-origin", "none")
    else:
        origin = request.headers.get("Origin")
        is_ours = origin is None or origin.partition("://")[2].lower() == request.headers.get("Host", "?").lower()
    if not is_ours:
        raise RefusalError(403, Message("A page of another site may not send this request."))


def _is_address(name: str) -> bool:
    with suppress(ValueError):
        ip_address(name)
        return True
    return False
