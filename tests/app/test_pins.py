import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.pages.links import default_state, open_link
from app.state.edits import Edit, apply
from app.state.names import tidy_name, unused_name
from engine import InputError
from tests.app.meeting import AWKWARD, edited, three_policies


def names(state):
    return [pin.name for pin in state.pins]


def refusal(state, path, value=None):
    return apply(state, [Edit(path=path, value=value, scale="text")]).refused[path]


def test_a_pin_keeps_its_scenario_while_the_open_one_changes():
    state = edited(("pin", "Half"), ("interventions.0.remove", 0.8), ("reset", None), ("choose_country", "Japan"))
    assert state.pins == (("Half", default_state().scenario),)


def test_a_link_restores_six_pins_and_stays_short():
    policies = ["halve-smoking", "vascular-programme", "prevent-a-fifth"]
    state = three_policies(*((f"pin_policy:{name}", None) for name in policies), ("go_to", "compare"))
    assert open_link(state.link) == state
    assert names(state)[:4] == [*AWKWARD, "Halve smoking"]
    assert len(state.link) < 1200
    assert refusal(state, "pin", "Seventh") == "6 scenarios are pinned already. Remove one first."


def test_a_link_that_was_written_down_still_opens():
    state = open_link(
        "population.country=France&disease.preset=dementia&years.0=2025&years.1=2050&ages.0=65&ages.1=75&ages.2=85&ec"
        "onomics.preset=dementia-western-europe&interventions.0.year=2027&interventions.0.coverage=0.7&interventions."
        "0.ramp_years=5&interventions.0.ill_mortality=0.8&view.page=compare&view.compare.show=plane&view.present.them"
        "e=dark&pins=eNrdUstOwzAQ_JVqTyBccCKFtlHhyA9wLKjaOFuwFD9kO0VR1X9nnRQpAn4ATnFmd8czs96d4OCCwQR1IcA733eYtLNQn0C5"
        "3qYwQA1PAa0iOAtodSSMlMs-UCSeg5YM2aQx1wfCEKHelbKsRCkr-SoA3yhD95VYVWJdMULKWWe0ir_yLD8oJgp2SX1wfrz2gCq5kXjW_z54"
        "ColszHrPTKstjx0zh7NT7zT3vXeSCTWLXAkIZNyRHcnbSrDnyNQbKTOfRcM4PBQ3BYv4G0n9zGDutaUOhz1XKO0vAsqZ021UQfv0iB2HdVVc"
        "b-8uwD-xr3jRgW_Jy86bR-O_YuDd667bGxcSdjoNuWU9i-ZZvfRS0sZi0G6Rz9gsJihNn_GvafglfgKeixtC&format=1"
    )
    assert names(state) == AWKWARD
    assert state.pins[0].scenario.interventions[0].cost == 900
    assert (state.view.page, state.view.compare.show, state.view.present.theme) == ("compare", "plane", "dark")


@pytest.mark.parametrize("damage", [lambda text: text[:-9], lambda text: text[:40] + "A" + text[41:], lambda _: "é"])
def test_damaged_pins_are_refused_and_not_misread(damage):
    start, rest = three_policies().link.split("pins=")
    with pytest.raises(InputError, match="pins: This part of the link is damaged"):
        open_link(f"{start}pins={damage(rest.removesuffix('&format=1'))}&format=1")


def test_a_fault_in_a_pin_is_named_by_its_place():
    state = three_policies()
    state.document["pins"][1]["population"] = {"mortality": "rates.csv", "size": "people.csv"}
    with pytest.raises(InputError, match=r"pins\.1\.population\.mortality: The server reads no file"):
        open_link(state.link)


def test_pins_are_renamed_reordered_updated_and_removed():
    state = three_policies(
        ("open_pin:1", None), ("rank", "2"), (f"raise_pin:{AWKWARD[2]}", None), *[("drop_pin:=1+1", None)] * 2
    )
    assert names(state) == [AWKWARD[2], AWKWARD[1]]
    assert (state.view.pin, state.ranked.name, state.name) == (1, AWKWARD[2], AWKWARD[1])

    state = edited(("interventions.0.delay_onset_years", 5), state=state)
    assert state.name == "Delay onset 5 years"
    state = edited(("update_pin", None), ("rename_pin:0", AWKWARD[1].upper()), state=state)
    assert state.pins[1].scenario.interventions[0].delay_onset_years == 5
    assert names(state) == [f"{AWKWARD[1].upper()} (2)", AWKWARD[1]]


@pytest.mark.parametrize(
    ("name", "message"), [("  ", "Enter a name."), ("x" * 81, "at most 80 characters"), ("a\x07", "control character")]
)
def test_a_bad_name_is_refused(name, message):
    assert message in refusal(default_state(), "pin", name)


@given(st.lists(st.sampled_from(["A", "a", "A (2)", "b" * 80]), max_size=12))
def test_names_end_up_distinct_and_valid(wanted):
    taken = []
    for name in wanted:
        taken.append(unused_name(name, taken))
    assert len({tidy_name(name).casefold() for name in taken}) == len(wanted)


def test_slides_run_from_the_unpinned_scenario_through_the_pins_to_the_comparison():
    state = three_policies(("choose_country", "Japan"), ("go_to", "present"))
    unpinned, seen = state.scenario, []
    for _ in range(6):
        seen.append(state.slide)
        state = open_link(edited(("step", 1), state=state).link)
    assert seen == ["unpinned", 0, 1, 2, "comparison", "comparison"]
    assert edited(("step", -99), state=state).scenario == unpinned
    assert edited(("go_to", "explore"), state=state).scenario == unpinned


def test_a_slider_on_a_slide_leaves_the_pin_as_it_was(frame):
    state = three_policies(("go_to", "present"), ("step", -2), ("interventions.0.remove", 0.9))
    texts = frame(link=state.link)["texts"]
    assert (texts["slide-name"], texts["slide-state"], texts["slide-number"]) == ("=1+1", "Adjusted", "1 / 4")
    assert edited(("step", 1), ("step", -1), state=state).scenario.interventions[0].remove == 0.5


def test_only_a_change_of_scenario_is_a_step_to_undo():
    state = three_policies()
    assert edited(("view.sex", "male"), ("go_to", "compare"), state=state).substance == state.substance
    assert edited(("drop_pin:=1+1", None), state=state).substance != state.substance


@pytest.mark.parametrize("opening", [("choose_policy:halve-smoking", None), ("open_pin:1", None)])
def test_the_ranking_slide_keeps_to_its_scenario(opening):
    state = three_policies(opening, ("go_to", "compare"), ("view.compare.show", "countries"))
    assert edited(("go_to", "present"), ("step", -1), ("step", -2), ("step", 99), state=state).ranked == state.ranked
