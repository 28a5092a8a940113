"""Every refusal, as `{"error": ...}`: in English for programs, and in the reader's language for the page."""

import json

from dash.exceptions import DependencyException
from flask import Flask, Response, jsonify, request
from werkzeug.exceptions import HTTPException, InternalServerError, NotFound, RequestEntityTooLarge

from app.runtime.refusal import RefusalError
from app.runtime.roles import current_role
from app.server.middleware.transfer import discard_upload
from app.store.database import StoreError
from app.text import number_formats
from app.text.locales import _, explained
from engine import InputError
from engine.messages import refuse


def register(server: Flask, base: str) -> None:
    def is_for_page() -> bool:
        return request.path.startswith(f"{base}_")

    @server.after_request
    def let_refusal_arrive(response: Response) -> Response:
        if response.status_code >= 400 and is_for_page() and current_role():
            discard_upload()
        return response

    @server.errorhandler(InputError)
    def bad_input(error: InputError) -> tuple[Response, int]:
        return jsonify(error=explained(error) if is_for_page() else str(error)), 400

    @server.errorhandler(StoreError)
    def no_store(error: StoreError) -> tuple[Response, int]:
        return jsonify(error=_(error.message) if is_for_page() else str(error)), 503

    @server.errorhandler(RecursionError)
    def too_deep(_error: RecursionError) -> tuple[Response, int]:
        """Refuse a link or a file whose values nest too deeply, where `limits.py` does not look."""
        return bad_input(refuse("", "The values are nested too deeply. Correct them."))

    @server.errorhandler(RefusalError)
    def not_let_in(error: RefusalError) -> tuple[Response, int]:
        response = jsonify(error=_(error.message) if is_for_page() else str(error))
        if error.retry_after:
            response.headers["Retry-After"] = str(error.retry_after)
        if error.status == 401:
            response.headers["WWW-Authenticate"] = "Bearer"
        return response, error.status

    @server.errorhandler(DependencyException)
    def no_such_script(_error: DependencyException) -> Response:
        return bad_request(NotFound())

    @server.errorhandler(HTTPException)
    def bad_request(error: HTTPException) -> Response:
        text, limit = error.description, request.max_content_length or 0
        if isinstance(error, RequestEntityTooLarge):
            text = f"The request is larger than {limit:,} bytes. Send a smaller scenario."
            if is_for_page():
                text = _(
                    "The file is larger than {limit} MB. Make it smaller.", limit=number_formats.exact(limit / 1e6)
                )
        if isinstance(error, InternalServerError) and is_for_page():
            text = _("The server failed at this. Try again, and tell the administrator if it fails again.")
        headers = [(name, value) for name, value in error.get_headers() if name != "Content-Type"]
        return Response(json.dumps({"error": text}), error.code, headers, mimetype="application/json")
