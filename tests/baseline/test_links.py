"""A link from the release opens, means the same, and shows the same numbers."""

import pytest

from tests.baseline import links, records


@pytest.mark.parametrize("name", links.LINKS)
def test_a_link_means_and_shows_the_same(released_store, name):
    answer = links.frame(released_store, name)
    records.hold(links.meaning(released_store, name, answer), records.read("links")[name], floor=1e-9)
    assert links.no_longer_plotted(name, answer, records.read("charts")[name]) == []
