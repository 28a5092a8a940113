"""Saved data never pass for built-in data, nor for each other."""

import pytest

from app.pages.components.fields import Fields
from app.pages.components.menus import population_options
from app.pages.context import Context
from app.pages.explore.sidebar import _subject
from app.text import locales
from app.text.wording import saved_name
from engine.scenario.saved import use_shelf
from tests.app.data.test_data import TABLES, TYPED, listed
from tests.app.meeting import edited


@pytest.mark.parametrize("name", ["France", "brazil", "Brésil", "ETATS UNIS", "Dementia", "Maladie de Parkinson"])
def test_a_built_in_name_is_marked_in_any_language_and_letter_case(name):
    assert saved_name(name) == f"{name} (own data)"


@pytest.mark.parametrize("name", ["France 2007", "Île-de-France", "Vascular dementia", "75"])
def test_any_other_name_stays(name):
    assert saved_name(name) == name


def test_the_mark_is_in_menus_headlines_and_exports(application, client, save):
    ids = save("population", TABLES | {"name": "France"}), save("disease", TYPED | {"name": "Dementia"})
    use_shelf(services := application.extensions["services"])
    locales.choose(["en"])
    state = edited(("choose_policy:", None), *(("use_saved", id) for id in ids))
    options = population_options(services)
    assert (options[ids[0]], options["France"]) == ("France (own data)", "France")
    assert "Dementia (own data)" in str(_subject(Context(state, Fields(1, state.scenario), services, {}))[0])
    headline = client.post("/_page/frame", json={"link": state.link}).json["texts"]["headline"]
    picture = client.post("/_page/export/svg", json={"link": state.link, "address": "http://localhost/"}).text
    assert "Dementia (own data)" in headline
    assert "France (own data)" in headline
    assert "France (own data)" in picture


def test_data_that_come_back_after_their_name_was_taken_get_a_number(application, client, save):
    form = TABLES | {"name": "Census"}
    undo = client.post(f"/_data/{save('population', form)}/delete").json["undo"]
    save("population", form)
    assert client.post(f"/{undo}").json["notice"] == "“Census (2)” is restored."
    assert listed(application) == ["Census", "Census (2)"]
