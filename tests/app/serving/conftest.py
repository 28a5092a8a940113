import pytest

from app.server import create_app
from app.settings import Settings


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
