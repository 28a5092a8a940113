"""The one gate through which all text passes on its way to the page, so that no name can reorder the words near it."""

import json
import re
from typing import Any

from flask import Flask, Response, request

from app.text.user_text import printable

_SHOWN = {"texts", "charts", "children", "title", "error", "notice", "linkProblem", "refused"}  # never sent back
# What `printable` may change, as JSON writes it or in UTF-8. Most answers hold none of it, and are not parsed again.
_SUSPECT = re.compile(
    rb"\\[rtbf]|\\u(?:00[0189]|007f|0[5-8]|200f|202[89a-e]|206|[df])"
    rb"|[\x7f\xd6-\xdf\xef\xf0]|\xc2[\x80-\x9f]|\xe0[\xa0-\xa3]|\xe2\x80[\x8f\xa8-\xae]|\xe2\x81[\xa6-\xaf]"
)


def register(server: Flask, base: str) -> None:
    """Register it after the compression of responses, so that it runs before."""

    @server.after_request
    def make_printable(response: Response) -> Response:
        is_for_page = request.path.startswith(f"{base}_") and response.is_json and not response.direct_passthrough
        if is_for_page and _SUSPECT.search(response.get_data()):
            response.set_data(json.dumps(_printable(json.loads(response.get_data()), is_shown=False)))
        return response


def _printable(node: Any, *, is_shown: bool) -> Any:
    """Values that come back to the server, such as a column's name in a menu, must stay as they are."""
    if isinstance(node, dict):
        return {
            key: _printable(item, is_shown=key in _SHOWN or (is_shown and key != "props")) for key, item in node.items()
        }
    if isinstance(node, list):
        return [_printable(item, is_shown=is_shown) for item in node]
    return printable(node) if is_shown and isinstance(node, str) else node
