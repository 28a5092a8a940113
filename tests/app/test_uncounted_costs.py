"""A policy that began before the first year gets no verdict on its cost."""

import pytest

import engine
from engine.messages import is_warning
from engine.projection.notes import is_contradiction, uncounted_start
from tests.app.meeting import edited

PRICED = [("interventions.0.cost", 900), ("interventions.0.year", 2027)]


def test_the_warning_comes_exactly_when_spending_is_lost():
    def spent(first):
        projection = engine.project(edited(*PRICED).scenario.replace(years=[first, 2035]))
        return projection.series("programme_cost", "difference").value.sum(), projection

    whole = spent(2025)[0]
    at_launch, projection = spent(2027)
    assert at_launch == pytest.approx(whole)
    assert uncounted_start(projection.scenario) is None
    assert not any(map(is_warning, projection.notes))
    after_launch, projection = spent(2028)
    assert after_launch < 0.9 * whole
    assert uncounted_start(projection.scenario) == 2027
    assert is_warning(projection.notes[0])
    assert not is_contradiction(projection.notes[0])


def test_the_api_warns_of_the_missing_cost(client):
    scenario = edited(*PRICED).scenario.replace(years=[2030, 2031])
    notes = client.post("/api/v1/project", json=scenario.model_dump(mode="json", exclude_none=True)).json["notes"]
    assert notes[0].startswith("Warning: part of the policy's cost is not counted. The policy began in 2027, but")


@pytest.mark.parametrize("cost", [0, 900])
def test_the_page_withholds_the_verdict_and_says_what_to_do(frame, cost):
    link = edited(*PRICED, ("interventions.0.cost", cost), ("years.0", 2030)).link
    answer = frame(("view.show", "cumulative_total_cost"), link=link)
    texts = answer["texts"]
    assert texts["headline"].endswith(
        "began in 2027, but costs count from 2030: for its net cost, set First year to 2027."
    )
    assert (texts["figure-1-value"], texts["figure-3-value"], answer["charts"]) == ("–", "–", [])
    assert "part of its cost is missing" in texts["empty"]
    assert texts["warning"] == ""  # the disease's rates contradict nothing
    mended = frame(("years.0", 2027), link=answer["link"])
    assert "€" in mended["texts"]["figure-1-value"]
    assert mended["charts"]
