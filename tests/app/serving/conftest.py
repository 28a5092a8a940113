import pytest

from app.runtime.settings import Settings
from app.server.factory import create_app


@pytest.fixture(scope="module")
def serve(tmp_path_factory):
    """Makes an application with these settings, and gives its client, which keeps no cookie."""
    made = []

    def make(**settings):
        made.append(create_app(Settings(data_dir=tmp_path_factory.mktemp("data"), **settings)))
        return made[-1].test_client(use_cookies=False)

    yield make
    for application in made:
        application.extensions["services"].cache.close()
