"""The command `burdenscope serve`, and the checks on its options."""

import re
from enum import StrEnum
from ipaddress import ip_network
from typing import Annotated, Any

import typer

from app.cli.common import DataDir, comma_separated, keep_kernels, reporting
from app.runtime.settings import Network, Settings, default_data_dir

_TOKEN = re.compile(r"[A-Za-z0-9_-]{16,}")


class Access(StrEnum):
    TOKEN = "token"
    PROXY = "proxy"
    OPEN = "open"


def _check_prefix(prefix: str) -> str:
    if not re.fullmatch(r"[A-Za-z0-9_/-]*", prefix):
        raise typer.BadParameter(f"Found {prefix!r}. Use letters, digits, hyphens and slashes, as in /burdenscope/.")
    return prefix


def _option(variable: str, help: str, **more: Any) -> Any:
    return typer.Option(envvar=f"BURDENSCOPE_{variable}", help=help, **more)


def serve(
    host: Annotated[str, _option("HOST", "Address to listen on.")] = Settings.host,
    port: Annotated[int, _option("PORT", "Port; 0 takes a free one.", min=0, max=65535)] = Settings.port,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", envvar="BURDENSCOPE_NO_BROWSER", help="Do not open a browser.")
    ] = False,
    data_dir: DataDir = None,
    workers: Annotated[int | None, _option("WORKERS", "Processes, run by gunicorn.", min=1, max=256)] = None,
    url_prefix: Annotated[
        str, _option("URL_PREFIX", "Path to serve under.", callback=_check_prefix)
    ] = Settings.url_prefix,
    access: Annotated[
        Access | None, _option("ACCESS", "How people get in. Default: open on this machine alone, else token.")
    ] = None,
    allowed_host: Annotated[str, _option("ALLOWED_HOST", "Names that people reach it by, with commas between.")] = "",
    trusted_proxy: Annotated[str, _option("TRUSTED_PROXY", "Addresses or networks of the reverse proxy.")] = "",
    user_header: Annotated[str, _option("USER_HEADER", "Where the proxy names the user.")] = Settings.user_header,
    groups_header: Annotated[str, _option("GROUPS_HEADER", "Where it lists their groups.")] = Settings.groups_header,
    analyst_group: Annotated[str, _option("ANALYST_GROUP", "Groups whose members are analysts.")] = "",
    viewer_group: Annotated[str, _option("VIEWER_GROUP", "Groups whose members are viewers. Default: all users.")] = "",
    rate_limit: Annotated[
        int, _option("RATE_LIMIT", "Requests a second from one sender to one process; 0 for no limit.", min=0)
    ] = Settings.rate_limit,
    log_requests: Annotated[
        bool | None, _option("LOG_REQUESTS", "Log each request. Default: unless it serves this machine alone.")
    ] = None,
) -> None:
    """Serve the dashboard. Set its tokens in BURDENSCOPE_ANALYST_TOKEN and BURDENSCOPE_VIEWER_TOKEN."""
    settings = Settings(
        host,
        port,
        data_dir or default_data_dir(),
        workers,
        url_prefix,
        access=access.value if access else None,
        allowed_hosts=tuple(map(_host_name, comma_separated(allowed_host))),
        trusted_proxies=tuple(map(_network, comma_separated(trusted_proxy))),
        user_header=user_header,
        groups_header=groups_header,
        analyst_groups=tuple(comma_separated(analyst_group)),
        viewer_groups=tuple(comma_separated(viewer_group)),
        rate_limit=rate_limit,
        log_requests=log_requests,
    )
    _check_access(settings)
    keep_kernels(data_dir)
    with reporting():
        from app.server import serving

        serving.serve(settings, open_browser=not no_browser)


def _host_name(text: str) -> str:
    if not re.fullmatch(r"[\w.-]+|[0-9a-fA-F]*(:[0-9a-fA-F]*){2,}", text):
        problem = f"Found {text!r}. Give a name with no scheme, port or wildcard, as in plans.example.org."
        raise typer.BadParameter(problem, param_hint="--allowed-host")
    return text.lower()


def _network(text: str) -> Network:
    try:
        return ip_network(text)
    except ValueError:
        problem = f"Found {text!r}. Give an address or a network, as in 127.0.0.1 or 192.0.2.0/24."
        raise typer.BadParameter(problem, param_hint="--trusted-proxy") from None


def _check_access(settings: Settings) -> None:
    if settings.access == "proxy" and not settings.trusted_proxies:
        raise typer.BadParameter("Name the proxy's address with --trusted-proxy.", param_hint="--access")
    if settings.access != "proxy" and (settings.analyst_groups or settings.viewer_groups):
        raise typer.BadParameter("Groups come from a proxy. Add --access proxy, or name no group.")
    for role, token in (("ANALYST", settings.analyst_token), ("VIEWER", settings.viewer_token)):
        if token and not _TOKEN.fullmatch(token):
            problem = "Use 16 or more letters, digits, hyphens or underscores, as `openssl rand -hex 24` gives."
            raise typer.BadParameter(problem, param_hint=f"BURDENSCOPE_{role}_TOKEN")
    if settings.analyst_token and settings.analyst_token == settings.viewer_token:
        raise typer.BadParameter("It is the analysts' token too. Use another.", param_hint="BURDENSCOPE_VIEWER_TOKEN")
