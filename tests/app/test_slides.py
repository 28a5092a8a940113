"""A presentation: the order of its slides, its one year and age, and what it leaves behind."""

import pytest

import engine
from app.pages.links import open_link
from app.text.units import Unit
from tests.app.meeting import edited, three_policies

STRENGTH = "interventions.0.remove"


def talk(frame, state):
    """The texts of each slide, from the first."""
    answer = frame(("go_to", "present"), ("step", -99), link=state.link)
    slides = [answer["texts"]]
    while "step=1" not in answer["disabled"]:
        answer = frame(("step", 1), link=answer["link"])
        slides.append(answer["texts"])
    return slides


def test_slides_run_from_the_unpinned_scenario_through_the_pins_to_the_comparison():
    state = three_policies(("choose_country", "Japan"), ("go_to", "present"))
    unpinned, seen = state.scenario, []
    for _ in range(6):
        seen.append(state.slide)
        state = open_link(edited(("step", 1), state=state).link)
    assert seen == ["unpinned", 0, 1, 2, "comparison", "comparison"]
    assert edited(("step", -99), state=state).scenario == unpinned
    assert edited(("go_to", "explore"), state=state).scenario == unpinned


@pytest.mark.parametrize(
    ("opening", "name", "number"),
    [(("open_pin:0", None), "=1+1", "1 / 4"), (("choose_policy:halve-smoking", None), "Halve smoking", "1 / 5")],
)
def test_a_slider_marks_its_slide_as_adjusted_until_the_next_step(frame, opening, name, number):
    state = three_policies(opening, ("go_to", "present"), (STRENGTH, 0.9))
    texts = frame(link=state.link)["texts"]
    assert (texts["slide-name"], texts["slide-state"], texts["slide-number"]) == (name, "Adjusted", number)
    assert edited(("step", 1), ("step", -1), state=state).scenario.interventions[0].remove == 0.5


@pytest.mark.parametrize("steps", [[], [1], [99], [99, -1, -99]])
@pytest.mark.parametrize(
    "work",
    [
        [],
        [("choose_policy:halve-smoking", None)],
        [("open_pin:0", None)],
        [("open_pin:0", None), (STRENGTH, 0.7)],
    ],
    ids=["pinned", "unpinned", "a pin being edited", "a pin with changes"],
)
def test_explore_is_as_it_was_left_whatever_was_done_in_the_talk(work, steps):
    narrow = [("years.1", 2035), ("ages", [65]), ("economics", None), ("pin", "Narrow"), ("open_pin:2", None)]
    choices = [("view.year", 2045), ("view.age", 75), ("view.show", "care_cost")]
    before = three_policies(*narrow, ("pin", "Again"), *work, *choices)
    state = edited(("go_to", "present"), state=before)
    for by in [0, *steps]:
        tried = [("trend.annual_change", -0.01), ("view.present.year", 2030)]
        state = open_link(edited(("step", by), *tried, state=state).link)
    assert edited(("go_to", "explore"), state=state).document == before.document


def test_a_slide_without_costs_does_not_take_them_from_the_next():
    state = edited(("economics", None), ("pin", "Without"), ("reset", None), ("pin", "With"))
    state = edited(("view.show", "care_cost"), ("go_to", "present"), ("step", -1), ("step", 1), state=state)
    assert state.is_about_costs


@pytest.mark.parametrize(
    "choices",
    [
        [("view.year", 2035), ("view.age", 75)],
        [("view.year", 2040), ("go_to", "compare"), ("view.compare.year", 2035), ("view.compare.age", 75)],
        [("view.age", 75), ("go_to", "present"), ("view.present.year", 2035)],
    ],
    ids=["in Explore", "in Compare", "on a slide"],
)
def test_a_talk_keeps_to_the_year_and_age_that_were_on_screen(frame, choices):
    state = three_policies(*choices)
    *pins, comparison = talk(frame, state)
    for texts, pin in zip(pins, state.pins, strict=True):
        cases = engine.project(pin.scenario).series("cases", "intervention").value[2035 - 2025]
        assert texts["figure-0-value"] == Unit("count")(cases)
        assert texts["figure-1-label"].endswith("at 75, 2035")
    assert all(part in comparison["headline"] for part in ("dementia in 2035", "turning 75 in 2035"))


def test_a_talk_falls_back_on_the_last_year_that_all_its_slides_cover_and_says_so(frame):
    slides = talk(frame, edited(("years.1", 2035), ("pin", "Short"), ("years.1", 2050), ("pin", "Long")))
    assert ["2035" in texts["headline"] and "2050" not in texts["headline"] for texts in slides] == [True] * 3
    assert slides[1]["slide-about"].startswith("In 2035, since not every slide covers 2050")


def test_a_slide_that_shares_no_year_with_the_others_says_so(frame):
    slides = talk(frame, edited(("years", [2060, 2070]), ("pin", "Late"), ("years", [2025, 2050]), ("pin", "Soon")))
    assert slides[0]["slide-about"].startswith("In 2060, since this slide does not cover 2050")


@pytest.mark.parametrize("opening", [("choose_policy:halve-smoking", None), ("open_pin:1", None)])
def test_the_ranking_slide_keeps_to_its_scenario(opening):
    state = three_policies(opening, ("go_to", "compare"), ("view.compare.show", "countries"))
    assert edited(("go_to", "present"), ("step", -1), ("step", -2), ("step", 99), state=state).ranked == state.ranked


def test_a_pins_pending_edit_is_told_from_the_pin(frame):
    state = edited(
        ("years.1", 2028), ("pin", "Halve hypertension"), ("open_pin:0", None), ("factors.0.prevalence", 0.2)
    )
    marks = [(texts["slide-name"], texts["slide-state"]) for texts in talk(frame, state)]
    assert marks == [("Halve hypertension", "Adjusted"), ("Halve hypertension", "")]
