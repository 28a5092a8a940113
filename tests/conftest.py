import gc
import os

import pytest
from hypothesis import HealthCheck, settings

from app.text import locales
from engine.scenario.saved import use_shelf
from tests.servers import running_postgresql, running_redis
from tests.support import REPOSITORY, require

# The same examples on every run, and nothing that depends on the machine's speed.
settings.register_profile(
    "quick",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=100,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("quick")

for name in ("BURDENSCOPE_REDIS_URL", "BURDENSCOPE_DATABASE_URL"):  # no test may reach a real installation
    os.environ.pop(name, None)

gc.set_threshold(10_000)


def pytest_collection_finish():
    """Modules and tests live to the end, so the garbage collector need not go through them again and again."""
    gc.freeze()


@pytest.fixture(autouse=True)
def nothing_left_behind():
    """A request or a command leaves its language and its saved data in the thread, where the next test would run."""
    yield
    locales.choose([])
    use_shelf(None)


@pytest.fixture(scope="session")
def shared():
    """The folder of reference data that may not be redistributed with the code."""
    folder = REPOSITORY.parent / "shared"
    require(folder.is_dir(), "The reference data are absent: no folder `shared` stands beside the repository.")
    return folder


@pytest.fixture(scope="session")
def redis_server():
    with running_redis() as server:
        yield server


@pytest.fixture
def redis_url(redis_server):
    """An empty Redis."""
    with redis_server.client() as client:
        client.flushall()
    return redis_server.url


@pytest.fixture(scope="session")
def postgresql_server():
    with running_postgresql() as server:
        yield server


@pytest.fixture
def postgresql_url(postgresql_server):
    """An empty database."""
    return postgresql_server.new_database()


@pytest.fixture(params=["sqlite", "postgresql"])
def either_database(request, monkeypatch):
    """Run a test twice. The second time, new settings and new processes keep their store in PostgreSQL."""
    if request.param == "postgresql":
        monkeypatch.setenv("BURDENSCOPE_DATABASE_URL", request.getfixturevalue("postgresql_url"))
