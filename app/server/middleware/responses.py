"""What every response gets: its security headers, how long it may be kept, and compression."""

import gzip
import hashlib
import threading
import zlib
from collections.abc import Iterable, Iterator

from dash import Dash
from flask import Flask, Response, request

from app.server.middleware.transfer import is_for_static_file, route

_YEAR_SECONDS = 365 * 86400
_SMALLEST_PACKED_BYTES = 1000
# A job's lines are not among these: they must arrive one by one.
_TEXTS = ("text/", "application/json", "application/javascript", "image/svg+xml")
_POLICY = (
    "default-src 'none'; script-src 'self' {hashes}; connect-src 'self'; font-src 'self'; img-src 'self' blob: data:; "
    "style-src 'self' 'unsafe-inline'; "  # Mantine and Plotly write their styles into the page
    "form-action 'self'; base-uri 'none'; frame-ancestors 'self'"
)
_packed_files: dict[bytes, bytes] = {}  # by the content's digest, so it holds no more than the files that we ship
_packing = threading.Lock()


def register(server: Flask, dashboard: Dash) -> None:
    headers = {
        "Content-Security-Policy": _POLICY.format(hashes=" ".join(dashboard.csp_hashes())),
        "Cross-Origin-Resource-Policy": "same-origin",
        # The address holds the whole scenario. Under no-referrer, a browser may also hide a POST's origin from us.
        "Referrer-Policy": "strict-origin",
        "X-Content-Type-Options": "nosniff",
    }

    @server.after_request
    def finish(response: Response) -> Response:
        response.headers.update(headers)
        response.headers["Cache-Control"] = _keeping(response)
        if response.status_code == 200 and (response.mimetype or "").startswith(_TEXTS):
            response.vary.add("Accept-Encoding")
            if request.accept_encodings["gzip"]:
                _pack(response)
        return response


def _keeping(response: Response) -> str:
    if not is_for_static_file() or response.status_code >= 400:
        return "no-store"
    # Dash adds the time of its last change to an asset's address, and a version to that of a library.
    is_versioned = response.cache_control.max_age or (route().startswith("assets/") and "m" in request.args)
    return f"private, max-age={_YEAR_SECONDS}, immutable" if is_versioned else "private, no-cache"


def _pack(response: Response) -> None:
    if response.content_length is None:
        response.response = _packed_stream(response.iter_encoded())
    elif response.content_length < _SMALLEST_PACKED_BYTES:
        return
    else:
        response.direct_passthrough = False
        data = response.get_data()
        response.set_data(_packed_file(data) if is_for_static_file() else gzip.compress(data, 1))
    response.content_encoding = "gzip"
    response.headers.pop("Accept-Ranges", None)
    if tag := response.get_etag()[0]:
        response.set_etag(tag, weak=True)


def _packed_file(data: bytes) -> bytes:
    key = hashlib.sha256(data).digest()
    with _packing:  # a room opens the page at the same moment
        if key not in _packed_files:
            _packed_files[key] = gzip.compress(data, 6)
        return _packed_files[key]


def _packed_stream(parts: Iterable[bytes]) -> Iterator[bytes]:
    packer = zlib.compressobj(1, wbits=31)  # 31: with gzip's header
    yield from filter(None, map(packer.compress, parts))
    yield packer.flush()
