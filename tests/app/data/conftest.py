"""Fixtures for the tools, on a server with a store of its own."""

import io

import pytest
from werkzeug.datastructures import FileStorage
from werkzeug.test import stream_encode_multipart

from app.runtime.settings import Settings
from app.server.factory import create_app


@pytest.fixture
def application(tmp_path):
    application = create_app(Settings(data_dir=tmp_path))
    yield application
    application.extensions["services"].cache.close()


@pytest.fixture
def tool(client):
    def send(name, step, form, language="en"):
        files = {
            k: [FileStorage(io.BytesIO(data), file) for file, data in v] for k, v in form.items() if isinstance(v, list)
        }
        body, _length, boundary = stream_encode_multipart(form | files, use_tempfile=False)
        kind, headers = f"multipart/form-data; boundary={boundary}", {"Accept-Language": language}
        return client.post(f"/_tools/{name}/{step}", data=body.read(), content_type=kind, headers=headers)

    return send


@pytest.fixture
def save(tool):
    def finish(name, form):
        response = tool(name, "finish", form)
        assert response.status_code == 200, response.text
        return response.json["edits"][0][1]

    return finish
