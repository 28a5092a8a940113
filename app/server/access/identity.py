"""From a request to its sender's role: by a token, or by the word of a trusted proxy."""

import hmac
import re
from contextlib import suppress
from ipaddress import ip_address

from flask import Response, request

from app.runtime.roles import Role
from app.runtime.settings import Settings

_COOKIE_SECONDS = 30 * 86400


def role_of_sender(settings: Settings) -> Role:
    if settings.admission == "open":
        return Role.ANALYST
    if proxy_user(settings):
        return _role_of_groups(settings)
    scheme, _space, token = request.headers.get("Authorization", "").partition(" ")
    if scheme.lower() == "bearer" and (role := role_of_token(settings, token.strip())):
        return role
    cookies = {role: _cookie_for(token) for role, token in _tokens(settings).items()}
    return _match(request.cookies.get(_cookie_name(), ""), cookies)


def role_of_token(settings: Settings, token: str) -> Role:
    return _match(token, _tokens(settings))


def remember(response: Response, settings: Settings, token: str) -> None:
    response.set_cookie(
        _cookie_name(),
        _cookie_for(token),
        max_age=_COOKIE_SECONDS,
        path=settings.base_path,
        secure=request.is_secure or request.headers.get("X-Forwarded-Proto") == "https",
        httponly=True,
        samesite="Lax",  # with Strict, a link in a mail would arrive without it
    )


def proxy_user(settings: Settings) -> str:
    is_vouched = settings.admission == "proxy" and _is_from_proxy(settings)
    return request.headers.get(settings.user_header, "").strip() if is_vouched else ""


def sender_address(settings: Settings) -> str:
    """The sender's address. A proxy puts the one that it saw last; any before are the sender's own claim."""
    forwarded = request.headers.get("X-Forwarded-For", "") if _is_from_proxy(settings) else ""
    return forwarded.rpartition(",")[2].strip() or request.remote_addr or ""


def _is_from_proxy(settings: Settings) -> bool:
    with suppress(ValueError):
        address = ip_address(request.remote_addr or "")
        address = getattr(address, "ipv4_mapped", None) or address
        return any(address in network for network in settings.trusted_proxies)
    return False


def _role_of_groups(settings: Settings) -> Role:
    # WSGI reads a header as Latin-1, and proxies write UTF-8.
    listed = request.headers.get(settings.groups_header, "").encode("latin-1", "replace").decode(errors="replace")
    groups = {name.strip() for name in listed.split(",")}
    if groups.intersection(settings.analyst_groups):
        return Role.ANALYST
    return Role.VIEWER if not settings.viewer_groups or groups.intersection(settings.viewer_groups) else Role.STRANGER


def _tokens(settings: Settings) -> dict[Role, str]:
    tokens = {Role.ANALYST: settings.analyst_token, Role.VIEWER: settings.viewer_token}
    return {role: token for role, token in tokens.items() if token}


def _match(given: str, secrets: dict[Role, str]) -> Role:
    claim = given.encode(errors="replace")
    matches = [role for role, secret in secrets.items() if hmac.compare_digest(claim, secret.encode())]
    return max(matches, default=Role.STRANGER)


def _cookie_for(token: str) -> str:
    """Derive a cookie from a token, so that any process can check it and a new token signs everybody out."""
    return hmac.new(token.encode(), b"cookie", "sha256").hexdigest()


def _cookie_name() -> str:
    """Name the cookie after the port, since browsers send a host's cookies to every server on it."""
    return "burdenscope" + "".join(re.findall(r":(\d+)$", request.host))
