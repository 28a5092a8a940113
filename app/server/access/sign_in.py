"""Exchanging a token for a cookie, and the page for those who have neither."""

import re
from pathlib import Path
from urllib.parse import quote

from flask import Response, make_response, render_template_string, request

from app.runtime.refusal import RefusalError
from app.runtime.settings import Settings
from app.server.access import identity
from app.text.locales import _, language
from engine.messages import Message

_PAGE = Path(__file__).with_suffix(".html")


def refusal(settings: Settings) -> RefusalError:
    """The refusal for a stranger, which says how to get in."""
    if identity.proxy_user(settings):
        return RefusalError(403, Message("Your account has no access to this server. Ask the administrator for it."))
    if settings.admission == "proxy":
        return RefusalError(403, Message("Open this server through your organisation's sign-in page."))
    if request.path.startswith(f"{settings.base_path}_"):
        return RefusalError(401, Message("You are not signed in. Reload the page to sign in."))
    return RefusalError(401, Message("This server needs a token. Send it as “Authorization: Bearer TOKEN”."))


def page(settings: Settings, *, has_failed: bool = False) -> Response:
    """The sign-in page. It stands at the address that was asked for, and its form leads back there."""
    refused = refusal(settings)
    asks = settings.admission == "token"
    how = _("Paste the access link or the token that the administrator gave you. You will then see what you asked for.")
    html = render_template_string(
        _PAGE.read_text(encoding="utf-8"),
        language=language(),
        title=_("Sign in"),
        text=how if asks else _(refused.message),
        action=f"{settings.base_path}_sign-in{_query()}" if asks else "",
        label=_("Access link or token"),
        fault=_("This token is not valid. It may have changed: ask the administrator.") if has_failed else "",
    )
    return make_response(html, refused.status, {"WWW-Authenticate": "Bearer"} if asks else {})


def with_token(settings: Settings, text: str, *, is_known: bool) -> Response:
    """Sign in with a token, or a link that holds one. Redirect without it, so that no shared link carries it."""
    token = in_link[1] if (in_link := re.search(r"[?&]token=([\w-]+)", text)) else text.strip()
    is_valid = bool(identity.role_of_token(settings, token))
    if not (is_valid or is_known):
        return page(settings, has_failed=True)
    response = Response(status=303, headers={"Location": settings.base_path + _query()})
    if is_valid:
        identity.remember(response, settings, token)
    return response


def _query() -> str:
    """The request's query, without the token."""
    parts = [part for part in request.query_string.split(b"&") if part and part.partition(b"=")[0] != b"token"]
    return "?" + quote(b"&".join(parts), safe="%&=+,:/;?@!$'()*") if parts else ""
