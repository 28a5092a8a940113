"""The checks that every request passes before its route sees it."""

from dash import Dash
from flask import Flask, Response, request

from app.runtime.refusal import RefusalError
from app.runtime.roles import Role, is_analyst, require_analyst, use_role
from app.runtime.settings import Settings
from app.server.access import identity, origins, sign_in
from app.server.access.permissions import ANALYSTS_TOOLS, CALLBACKS, ROUTES
from app.server.middleware import limits
from app.server.middleware.transfer import carries_file, is_for_static_file, route
from engine.messages import Message

_PAGES = ("", "<path:path>")


def register(server: Flask, dashboard: Dash, settings: Settings) -> None:
    rate = limits.Rate(settings.rate_limit)

    @server.before_request
    def admit() -> Response | None:
        use_role(role := identity.role_of_sender(settings))
        origins.check_host(settings)
        origins.check_origin()
        if route() != "healthz" and not is_for_static_file():
            # With the role, so that strangers behind a meeting room's address cannot use up its share.
            rate.count((role, identity.proxy_user(settings) or identity.sender_address(settings)))
        if route() in _PAGES and "token" in request.args:
            return sign_in.with_token(settings, request.args["token"], is_known=bool(role))
        needed = Role.VIEWER if request.url_rule is None else _declared(ROUTES.get(route()))
        if needed and not role:
            if route() in _PAGES:
                return sign_in.page(settings)
            raise sign_in.refusal(settings)
        if needed is Role.ANALYST or (not is_analyst() and _is_analysts_work()):
            require_analyst()
        limits.check_body()
        if route() == "_dash-update-component" and _declared(CALLBACKS.get(_callback(dashboard))) is Role.ANALYST:
            require_analyst()
        return None

    @server.teardown_request
    def forget_role(_error: BaseException | None) -> None:
        use_role(Role.ANALYST)

    @server.post(f"{settings.base_path}_sign-in")
    def submit_token() -> Response:
        return sign_in.with_token(settings, request.form.get("token", ""), is_known=False)


def _declared(role: Role | None) -> Role:
    if role is None:
        raise RefusalError(403, Message("This control is out of date. Reload the page."))
    return role


def _is_analysts_work() -> bool:
    return route().startswith("_tools/") and ((request.view_args or {})["name"] in ANALYSTS_TOOLS or carries_file())


def _callback(dashboard: Dash) -> str:
    """The name of the function that Dash would call."""
    match request.get_json():
        case {"output": str(output)}:
            return getattr(dashboard.callback_map.get(output, {}).get("callback"), "__name__", "")
    return ""
