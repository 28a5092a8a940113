import json

import numpy as np
import pandas as pd
import pytest

from engine.cohorts.goodness_of_fit import why_no_states
from engine.cohorts.simulation import DESIGN_A, DESIGN_C, simulate
from engine.messages import InputError
from engine.stats.aalen_johansen import aalen_johansen
from engine.stats.kaplan_meier import count_at_risk, kaplan_meier, nelson_aalen, product_limit, sensible_grid

GRID = np.array([0.0, 1, 2, 5, 10, 15, 20, 25, 30])


@pytest.fixture(scope="module")
def reference(shared):
    return json.loads((shared / "reference/survival_r.json").read_text())["mgus2"]


@pytest.fixture(scope="module")
def people(shared):
    return pd.read_csv(shared / "data/mgus2.csv")


def mgus2(people, moved=0.0):
    tied = (people.pstat == 1) & (people.ptime == people.futime)
    onset, end = (people.ptime - moved * tied).to_numpy() / 12, people.futime.to_numpy() / 12
    return 0 * end, np.where(people.pstat, onset, np.nan), end, people.death.to_numpy() == 1


def survivors(entry, end, died):
    return np.array(entry, dtype=float), np.array(end, dtype=float), np.array(died, dtype=bool)


@pytest.mark.parametrize(("group", "sexes"), [("all", "FM"), ("female", "F"), ("male", "M")])
def test_kaplan_meier_matches_r(people, reference, group, sexes):
    entry, _, end, died = mgus2(people[people.sex.isin(list(sexes))])
    curve = kaplan_meier(entry, end, died, GRID)

    expected = pd.DataFrame(reference["kaplan_meier"][group])[["surv", "se", "lower", "upper", "n_risk"]]
    np.testing.assert_allclose(np.array([*curve, count_at_risk(entry, end, GRID)]).T[1:], expected, rtol=1e-10)


def test_aalen_johansen_matches_r(people, reference):
    states = aalen_johansen(*mgus2(people, moved=0.1), GRID)

    expected = pd.DataFrame(reference["aalen_johansen_illness_death"]["table"])[["p_mgus", "p_pcm", "p_death"]]
    np.testing.assert_allclose(np.array([states.healthy, states.ill, states.dead]).T[1:], expected, atol=1e-10)


def test_the_risk_of_onset_matches_r(people, reference):
    states = aalen_johansen(*mgus2(people.assign(futime=people.futime + people.pstat)), GRID)

    expected = [row["p_pcm"] for row in reference["aalen_johansen_competing"]["table"]]
    np.testing.assert_allclose(states.ever_ill[1:], expected, atol=1e-10)


def test_an_onset_tied_with_death_comes_just_before(people):
    tied, moved = (aalen_johansen(*mgus2(people, months), GRID) for months in (0, 0.1))

    np.testing.assert_allclose(tied, moved, atol=1e-12)


def test_late_entrants_count_from_their_entry_and_earlier_deaths_not_at_all():
    cohort = survivors([60, 60, 60, 72, 72, 73], [65, 72, 80, 75, 80, 73], [1, 1, 0, 1, 0, 1])
    grid = np.array([70.0, 72, 76])

    assert kaplan_meier(*cohort, grid).value == pytest.approx([1, 1 / 2, 1 / 3])
    hazard = nelson_aalen(*cohort, grid)
    assert hazard.value == pytest.approx([0, 1 / 2, 1 / 2 + 1 / 3])
    assert hazard.error**2 == pytest.approx([0, 1 / 4, 1 / 4 + 1 / 9])


def test_without_censoring_greenwoods_variance_is_the_binomial_one():
    survival, variance = product_limit(np.array([2, 3, 5]), np.array([10, 8, 5]))

    assert survival == pytest.approx([1, 0.8, 0.5, 0])
    assert (survival**2 * variance)[:3] == pytest.approx([0, 0.8 * 0.2 / 10, 0.5 * 0.5 / 10])
    assert np.isnan(variance[3])


def test_a_curve_that_falls_to_zero_stays_finite():
    curve = kaplan_meier(*survivors([0, 0], [1, 2], [1, 1]), np.array([0.0, 3]))

    assert np.array(curve)[:, 1].tolist() == [0] * 4


def test_states_are_refused_between_visits():
    cohort = simulate(DESIGN_A, 100, (2, 3), seed=0)

    assert why_no_states(simulate(DESIGN_A, 100, None, seed=0)) is None
    assert why_no_states(cohort).startswith("Onset is only known to fall between visits")


@pytest.mark.parametrize("design", [DESIGN_A, DESIGN_C])
def test_the_grid_is_round_and_keeps_enough_people_at_risk(design):
    cohort = simulate(design, 300, (2, 3), seed=0)
    grid = sensible_grid(cohort.entry, cohort.end)

    assert len(grid) > 20
    assert not np.any(grid % 0.25)
    assert count_at_risk(cohort.entry, cohort.end, np.r_[grid[0] + 1e-9, grid[1:]]).min() >= 10


def test_too_few_people_give_no_grid():
    cohort = simulate(DESIGN_C, 9, None, seed=0)

    with pytest.raises(InputError, match="Give at least one time"):
        kaplan_meier(cohort.entry, cohort.end, cohort.died, sensible_grid(cohort.entry, cohort.end))
