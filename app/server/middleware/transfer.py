"""Files on their way to and from the browser."""

import io
import re
from contextlib import suppress
from typing import IO, Any

from flask import Request, Response, current_app, request, send_file

from engine.messages import refuse
from engine.tables import Source
from engine.tables.limits import MAX_BYTES

FORM_BYTES = 2_000_000  # beside the files
MAX_UPLOAD_BYTES = MAX_BYTES + FORM_BYTES


class InMemoryRequest(Request):
    """A request whose uploads never go to a temporary file, since a cohort's rows must not reach a disk."""

    def _get_file_stream(self, *_details: Any, **_named: Any) -> IO[bytes]:
        return io.BytesIO()


def route() -> str:
    """The rule that this request matched, without the prefix. Unlike its address, it holds nothing of the sender's."""
    if request.url_rule is None:
        return "<unknown>"
    return request.url_rule.rule.removeprefix(current_app.config["BASE_PATH"]).removeprefix("/")


def is_for_static_file() -> bool:
    return route().startswith(("assets/", "_dash-component-suites/", "plotly-"))


def carries_file() -> bool:
    """Whether a tool's request holds a file. One that is too large for a form alone is not read to find out."""
    request.max_content_length, request.max_form_memory_size = MAX_UPLOAD_BYTES, FORM_BYTES
    if request.content_length is None:
        return "Transfer-Encoding" in request.headers
    return request.content_length > FORM_BYTES or bool(request.files)


def discard_upload() -> None:
    """Read a refused upload to its end, or its sender would see a broken connection and not the reason."""
    if 0 < (request.content_length or 0) <= MAX_UPLOAD_BYTES:
        with suppress(OSError):
            while request.input_stream.read(2**16):
                pass


def uploaded(field: str) -> list[Source]:
    files = [Source((file.filename or "?")[:120], file.read()) for file in request.files.getlist(field)]
    if not files:
        raise refuse("", "Choose a file.")
    return files


def attachment(content: bytes, name: str, suffix: str, mimetype: str) -> Response:
    """Send a download. `name` is a user's text, so it loses what a header or a file system would misread."""
    stem = " ".join(re.sub(r"(?!(?<=\d)\.\d)[^\w()+,%'’«»−-]", " ", name).split())[:80].lstrip("+- ") or "burdenscope"
    return send_file(io.BytesIO(content), mimetype, as_attachment=True, download_name=f"{stem}.{suffix}")
