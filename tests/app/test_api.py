import json

import pandas as pd
import pytest

import engine

SCENARIO = {
    "format": 1,
    "years": [2025, 2030],
    "ages": [65],
    "population": {"country": "France"},
    "disease": {"preset": "dementia"},
    "policy": "halve-hypertension",
}
URL = "/api/v1/project"


def test_health(client):
    assert client.get("/healthz").json["status"] == "ok"


@pytest.mark.parametrize("options", [{}, {"draws": 40, "seed": 3}])
def test_the_rows_are_the_engines_table(client, options):
    answer = client.post(URL, json=SCENARIO, query_string=options).json
    projection = engine.project(engine.Scenario(**SCENARIO), **options)
    found = pd.DataFrame(answer["rows"]).astype(projection.table.dtypes)
    pd.testing.assert_frame_equal(found, projection.table, rtol=1e-12)
    assert answer["notes"] == list(projection.notes)
    assert answer["rows"][0]["age"] is None
    assert (answer["rows"][0]["lower"] is None) == (not options)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            {"factors": [{"name": "x", "prevalence": 1.4}], "policy": None},
            "factors.0.prevalence: Found 1.4. Enter at most 1.",
        ),
        ({"trend": {"annual_change": float("nan")}}, "trend.annual_change: Found nan. Enter a number."),
        ({"yeras": [2025, 2030]}, "yeras: 'yeras' is not known. Did you mean 'years'?"),
        ({"self": 1}, "self: 'self' is not known"),
        ({"population": {"country": "Frnace"}}, "population.country: 'Frnace' is not known. Did you mean 'France'?"),
        ({"years": [2025, 2150]}, "years: Found 2025–2150, but the population is known from 1950 to 2100."),
        ({"population": {"mortality": "m.csv", "size": "s.csv"}}, "population.mortality: The server reads no file"),
    ],
)
def test_a_bad_scenario_is_named(client, change, message):
    response = client.post(URL, data=json.dumps(SCENARIO | change))
    assert response.status_code == 400
    assert message in response.json["error"]


@pytest.mark.parametrize(
    ("body", "status", "message"),
    [
        (b"", 400, "not valid JSON"),
        (b"\xff\xfe{", 400, "not valid JSON"),
        (b"[1]", 400, "Enter a table of keys and values"),
        (b"[" * 100_000, 400, "not valid JSON"),
        (b'{"format": 1, "format": 1}', 400, "'format' is listed twice"),
        (b" " * 1_000_001, 413, "larger than 1,000,000 bytes"),
    ],
    ids=["empty", "binary", "list", "deep", "repeated", "large"],
)
def test_a_bad_body_is_named(client, body, status, message):
    response = client.post(URL, data=body)
    assert response.status_code == status
    assert message in response.json["error"]


@pytest.mark.parametrize(
    ("query", "message"),
    [("draws=many", "draws: Found 'many'"), ("draws=-1", "draws: Found -1"), ("draw=5", "Did you mean 'draws'?")],
)
def test_a_bad_option_is_named(client, query, message):
    assert message in client.post(f"{URL}?{query}", json=SCENARIO).json["error"]


def test_get_says_to_post(client):
    response = client.get(URL)
    assert (response.status_code, response.json) == (405, {"error": "Send the scenario with POST."})
