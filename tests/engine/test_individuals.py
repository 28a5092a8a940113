"""The solver against simulated lives.

Each case also names a plausible misreading, as a scenario that has that meaning. The same sample must
reject it, which shows that the sample is large enough to matter.
"""

import pytest

import engine
from tests.engine.builders import FACTOR, OTHER_FACTOR, OUTLOOK, france, values, warnings_of, women
from tests.oracles import individuals

COHORT = 1955  # 65 in mid-2020, 75 in mid-2030
PEOPLE = 200_000
AGREES, DIFFERS = 4, 8  # standard errors

BY_DURATION = {"at": [0, 3, 10], "values": [0.01, 0.04, 0.16]}
STRONG = FACTOR | {"incidence": 4, "healthy_mortality": 2.5, "ill_mortality": 3}
REMOVE = {"factor": "smoking", "year": 2026, "remove": 0.8}
PREVENT = {"year": 2026, "incidence": 0.1}


def disease(**rates):
    return {"disease": women(closing_age=95, **rates), "factors": [STRONG], "interventions": [REMOVE]}


def policy(*interventions):
    return {"interventions": list(interventions)}


# name: (the scenario, what a misreading would change in it)
CASES = {
    "S1 is not a constant mortality of the ill": (
        disease(mortality_ratio=0, duration_mortality=BY_DURATION),
        disease(mortality_ratio=0, added_mortality=0.05),
    ),
    "S2 adds to the mortality of the healthy": (
        disease(duration_mortality=BY_DURATION),
        disease(mortality_ratio=0, duration_mortality=BY_DURATION),
    ),
    "a hybrid keeps all three terms": (
        disease(mortality_ratio=1.5, added_mortality=0.02, duration_mortality=BY_DURATION),
        disease(mortality_ratio=1.5, duration_mortality=BY_DURATION),
    ),
    "duration mortality under a ramp": (
        disease(duration_mortality=BY_DURATION) | policy({"year": 2030, "ramp_years": 15, "ill_mortality": 0.3}),
        policy({"year": 2030, "ill_mortality": 0.3}),
    ),
    "coverage is a mixture, not an averaged ratio": (
        policy(PREVENT | {"coverage": 0.5}),
        policy(PREVENT | {"incidence": 0.55}),
    ),
    "a ramp is not a start at its midpoint": (
        policy(PREVENT | {"ramp_years": 20}),
        policy(PREVENT | {"year": 2036}),
    ),
    "a ramp rises to the coverage over its whole length": (
        policy(REMOVE | {"ramp_years": 16, "coverage": 0.5}),
        policy(REMOVE | {"ramp_years": 8, "coverage": 0.5}),
    ),
    "a ramp under way reaches its share of entrants at once": (
        policy(PREVENT | {"year": 2010, "ramp_years": 25}),
        policy(PREVENT | {"year": 2020, "ramp_years": 25}),
    ),
    "until includes its own year": (
        policy(PREVENT | {"ramp_years": 8, "until": 2028}),
        policy(PREVENT | {"ramp_years": 8, "until": 2027}),
    ),
    "an age band includes its last age": (
        policy(REMOVE | {"ramp_years": 8, "ages": [72, 73]}),
        policy(REMOVE | {"ramp_years": 8, "ages": [72, 72]}),
    ),
    "an age band makes the younger wait": (
        policy(PREVENT | {"ages": [80, 84], "coverage": 0.7}),
        policy(PREVENT | {"coverage": 0.7}),
    ),
    "a measure for men leaves women alone": (
        policy(REMOVE | {"sexes": ["female"]}, PREVENT | {"sexes": ["male"]}),
        policy(REMOVE, PREVENT),
    ),
    "a delay for half is not half the delay": (
        policy({"year": 2026, "delay_onset_years": 12, "coverage": 0.5}),
        policy({"year": 2026, "delay_onset_years": 6}),
    ),
    "delays add": (
        policy({"year": 2024, "delay_onset_years": 3}, {"year": 2028, "delay_onset_years": 2.5, "coverage": 0.6}),
        policy({"year": 2024, "delay_onset_years": 3}),
    ),
    "two measures reach people independently": (
        policy(PREVENT | {"coverage": 0.5}, {"year": 2026, "incidence": 0.2, "coverage": 0.5}),
        policy(PREVENT | {"incidence": 0.02, "coverage": 0.5}),
    ),
    "the last to reach a person sets the ratio, not the last in the file": (
        policy(
            {"factor": "smoking", "year": 2022, "ramp_years": 12, "incidence": 1},
            {"factor": "smoking", "year": 2026, "incidence": 3},
        ),
        policy(
            {"factor": "smoking", "year": 2022, "ramp_years": 12, "until": 2025, "incidence": 1},
            {"factor": "smoking", "year": 2026, "incidence": 3},
        ),
    ),
    "several measures on two factors": (
        {"factors": [STRONG, OTHER_FACTOR]}
        | policy(
            REMOVE | {"ramp_years": 6, "coverage": 0.7, "remove": 0.5, "ill_mortality": 1.5},
            {"factor": "diabetes", "year": 2022, "remove": 0.6, "ages": [70, 80]},
            {"year": 2030, "ramp_years": 5, "healthy_mortality": 0.7, "delay_onset_years": 2},
        ),
        policy(
            REMOVE | {"ramp_years": 6, "remove": 0.35, "ill_mortality": 1.5},
            {"factor": "diabetes", "year": 2022, "remove": 0.6, "ages": [70, 80]},
            {"year": 2030, "ramp_years": 5, "healthy_mortality": 0.7, "delay_onset_years": 2},
        ),
    ),
}


def distances(scenario, sample):
    """How many standard errors the solver lies from each estimate."""
    projection = engine.project(scenario)
    assert not warnings_of(projection)
    found = {}
    for (arm, indicator, age), (value, standard_error) in sample.items():
        year = COHORT + age + (indicator not in OUTLOOK)
        solved = values(projection, indicator, arm, "female", age)[projection.years.index(year)]
        found[arm, indicator, age] = abs(solved - value) / standard_error
    return found


@pytest.mark.parametrize(("keys", "misreading"), CASES.values(), ids=CASES)
def test_simulated_lives_agree_with_the_solver_and_reject_a_misreading(keys, misreading):
    usual = {"disease": women(closing_age=95, mortality_ratio=2.5), "factors": [STRONG]}
    scenario = france(years=[2020, 2041], ages=[65, 75, 85], **usual | keys)
    sample = individuals.simulate(scenario, "female", COHORT, PEOPLE, seed=1)

    assert {key: distance for key, distance in distances(scenario, sample).items() if not distance < AGREES} == {}
    assert max(distances(scenario.replace(**misreading), sample).values()) > DIFFERS
