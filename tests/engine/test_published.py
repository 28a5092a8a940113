"""Dementia in France as published by Wanneveich (2016, PhD thesis, Université de Bordeaux).

The preset's curves were fitted to the 2015 figures, so only the later ones test the model. "Solver"
figures come from an independent solver with the same curves. A tolerance against them is the step's
error plus half of their last digit.
"""

import pytest

import engine
from tests.engine.builders import COUNT_TOLERANCE, RISK_TOLERANCE, YEARS_TOLERANCE

SEXES = ("female", "male")


@pytest.fixture(scope="module")
def thesis(shared):
    folder = shared / "reference" / "projection"

    def project(**keys):
        scenario = engine.Scenario(
            format=1,
            years=[2015, 2050],
            ages=[75],
            population={"mortality": folder / "mortality.csv", "size": folder / "size.csv", "anchor": "entry"},
            disease={"preset": "dementia", "closing_age": 101},
            **keys,
        )
        return engine.project(scenario)

    return project


def at(projection, indicator, sex, year, arm="reference"):
    return projection.series(indicator, arm, sex).value[projection.years.index(year)]


def percent_more_cases(projection, sex, year):
    return 100 * at(projection, "cases", sex, year, "difference") / at(projection, "cases", sex, year)


def thousands(expected):
    return pytest.approx(1000 * expected, abs=1000 * expected * COUNT_TOLERANCE + 500)


@pytest.mark.parametrize(
    ("sex", "year", "indicator", "low", "high"),
    [
        ("female", 2015, "cases", 757e3, 958e3),
        ("female", 2015, "lifetime_risk", 0.621, 0.696),
        ("female", 2015, "disease_free_years", 11.72, 12.26),
        ("female", 2015, "life_expectancy_ill", 7.39, 10.07),
        ("male", 2015, "cases", 320e3, 456e3),
        ("male", 2015, "lifetime_risk", 0.383, 0.481),
        ("male", 2015, "disease_free_years", 10.49, 10.99),
        ("male", 2015, "life_expectancy_ill", 5.60, 7.85),
        ("female", 2030, "cases", 1054e3, 1348e3),
        ("male", 2030, "cases", 525e3, 743e3),
    ],
)
def test_figures_lie_inside_the_published_intervals(thesis, sex, year, indicator, low, high):
    assert low < at(thesis(), indicator, sex, year) < high


@pytest.mark.parametrize(
    ("sex", "cases", "risk", "years"),
    [("female", 1180, 0.699, (12.48, 17.04, 10.43, 16.75)), ("male", 610, 0.478, (11.51, 13.98, 8.12, 13.68))],
)
def test_2030_matches_the_independent_solver(thesis, sex, cases, risk, years):
    projection = thesis()
    names = ("disease_free_years", "life_expectancy_healthy", "life_expectancy_ill", "life_expectancy")

    assert at(projection, "cases", sex, 2030) == thousands(cases)
    assert at(projection, "lifetime_risk", sex, 2030) == pytest.approx(risk, abs=RISK_TOLERANCE + 0.0005)
    assert [at(projection, name, sex, 2030) for name in names] == pytest.approx(years, abs=YEARS_TOLERANCE + 0.005)


@pytest.mark.parametrize(
    ("kind", "change", "start", "published", "within", "solver"),
    [
        ("cohort", -0.03, 1913, (478, 218), 0.05, (493, 226)),
        ("cohort", -0.01, 1913, (866, 431), 0.05, (887, 439)),
        ("period", -0.01, 2000, (857, 445), 0.10, (930, 473)),
    ],
)
def test_cases_in_2030_under_a_trend(thesis, kind, change, start, published, within, solver):
    projection = thesis(trend={"kind": kind, "annual_change": change, "reference": start, "start": start})
    found = [at(projection, "cases", sex, 2030) for sex in SEXES]

    assert [cases / 1000 for cases in found] == pytest.approx(published, rel=within)
    assert found == [thousands(cases) for cases in solver]


# The thesis's own case counts for 1a, 2a and 2b do not follow from its formulas, and are no target.
@pytest.mark.parametrize(
    ("name", "years_gained", "percent_cases"),
    [
        ("1a", (0.53, 0.59), (4.5, 5.4)),
        ("1b", (0.32, 0.28), (0.2, 0.3)),
        ("2a", (0.66, 0.60), (-2.7, -3.3)),
        ("2b", (1.31, 1.17), (-5.5, -6.5)),
        ("3", (0.45, 0.31), (-8.1, -10.5)),
    ],
)
def test_interventions_match_the_independent_solver(thesis, name, years_gained, percent_cases):
    projection = thesis(policy=f"published-{name}")
    gained = [at(projection, "disease_free_years", sex, 2030, "difference") for sex in SEXES]
    percent = [percent_more_cases(projection, sex, 2030) for sex in SEXES]

    assert gained == pytest.approx(years_gained, abs=YEARS_TOLERANCE + 0.005)
    assert percent == pytest.approx(percent_cases, abs=100 * COUNT_TOLERANCE + 0.05)


def test_1a_gives_about_six_percent_more_cases_in_2050(thesis):
    assert percent_more_cases(thesis(policy="published-1a"), "both", 2050) == pytest.approx(6, abs=1)


def test_1a_for_entrants_only_changes_about_nothing_in_2030(thesis):
    policy = thesis(policy="published-1a").scenario
    entrants = policy.interventions[0].model_dump() | {"ages": [65, 65]}
    projection = thesis(factors=policy.factors, interventions=[entrants])
    assert percent_more_cases(projection, "both", 2030) == pytest.approx(0, abs=1)
