"""A store, a backup and a sweep file from the release open whole, and give the same figures."""

import re

import pytest

from tests.baseline import links, records, stored


@pytest.fixture(params=["released_store", "restored_backup"])
def server(request):
    return request.getfixturevalue(request.param)


@pytest.mark.parametrize("name", stored.SCENARIOS)
def test_a_saved_scenario_is_whole_and_gives_the_same_figures(server, name):
    records.hold(stored.saved_scenario(server, name), records.read("stored")[name])


@pytest.mark.parametrize("name", ["saved population", "saved disease", "saved data"])
def test_saved_data_come_back_from_the_backup(restored_backup, name):
    assert links.no_longer_plotted(name, links.frame(restored_backup, name), records.read("charts")[name]) == []


def test_names_are_kept_and_the_deleted_scenario_is_still_deleted(server):
    def is_taken(name):  # a name that the library lists gets a number
        return bool(re.search(r"\d", server.ask("/_library/save", {"link": "", "text": name}).json["notice"]))

    assert [is_taken(name) for name in ("Halve hypertension", "Données « à nous »", "Thrown away")] == [
        True,
        True,
        False,
    ]
    assert "Thrown away" in server.ask(f"/_library/{stored.SCENARIOS['deleted']}/restore", {}).json["notice"]


def test_the_sweep_file_gives_the_same_figures(tmp_path):
    records.hold(stored.swept(tmp_path), records.read("stored")["sweep"])
