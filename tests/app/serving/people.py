"""Who sends the requests."""

ANALYSTS_TOKEN, VIEWERS_TOKEN = "analyst-0123456789abcdef", "viewer-0123456789abcdef"
TOKENS = {"analyst_token": ANALYSTS_TOKEN, "viewer_token": VIEWERS_TOKEN}
ANALYST, VIEWER = ({"Authorization": f"Bearer {token}"} for token in TOKENS.values())
JAPAN = "population.country=Japan&disease.preset=dementia&years.0=2025&years.1=2030&ages.0=65&format=1"
SCENARIO = {
    "format": 1,
    "years": [2025, 2030],
    "ages": [65],
    "population": {"country": "Japan"},
    "disease": {"preset": "dementia"},
}
