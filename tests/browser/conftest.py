import pytest

from tests import running
from tests.browser.explore import Explore
from tests.support import require


@pytest.fixture(scope="package")
def chromium():
    require(running.CHROMIUM, "Chromium is not on the PATH. Install it, or set CHROMIUM to its program.")
    with running.browser() as browser:
        yield browser


@pytest.fixture(scope="package")
def address(chromium, tmp_path_factory):
    """Under a prefix, so that any path that ignores it fails."""
    with running.server(tmp_path_factory.mktemp("data"), "--url-prefix", "/plans/") as server:
        yield server.url


@pytest.fixture
def visit(chromium, address):
    """Opens the page in a fresh browser. Any console error, or request to another origin, fails the test."""
    opened = []

    def open_page(query="", width=1366, height=768, locale="en-GB"):
        context = chromium.new_context(viewport={"width": width, "height": height}, locale=locale)
        opened.append(Explore(context.new_page(), address, query))
        return opened[-1]

    yield open_page
    for explore in opened:
        explore.page.context.close()
    assert [fault for explore in opened for fault in explore.faults] == []
