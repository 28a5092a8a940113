from contextlib import ExitStack, closing, contextmanager

import pytest

from app.runtime.settings import Settings
from app.server.factory import create_app


@pytest.fixture
def start(tmp_path):
    """Start a web application with a data folder of its own, and give its client and its services."""
    with ExitStack() as stack:

        def started(name="data", **settings):
            application = create_app(Settings(data_dir=tmp_path / name, **settings))
            services = application.extensions["services"]
            stack.enter_context(closing(services.cache))
            return application.test_client(), services

        yield started


@pytest.fixture
def full_disk():
    """The system refuses to write any file past `room` bytes. That needs no right to mount a small disk."""

    resource = pytest.importorskip("resource", reason="Windows has no limit on the size of files.")

    @contextmanager
    def full(room):
        before = resource.getrlimit(resource.RLIMIT_FSIZE)
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, before[1]))
        try:
            yield
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, before)

    return full
