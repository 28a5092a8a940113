"""The regression itself, on made-up outcomes and against closed forms and SciPy."""

import numpy as np
import pytest
from scipy.interpolate import make_smoothing_spline
from scipy.optimize import least_squares, minimize_scalar
from scipy.special import expit, logit

from engine.cohorts.regression.estimating_equations import solve_equations
from engine.cohorts.regression.formula import formula_of, grid_over
from engine.cohorts.regression.indicators import CLOGLOG, IDENTITY, LOG, LOGIT, LOGLOG
from engine.cohorts.regression.linearisation import MAX_PROFILES, profiles_of
from engine.cohorts.regression.settings import Regression
from engine.messages import InputError
from engine.stats.covariates import Covariate

N = 600
_random = np.random.default_rng(1)
AGE, GROUP, NOISE = _random.uniform(65, 95, N), _random.integers(0, 2, N).astype(float), _random.normal(size=N)
COVARIATES = {"age": Covariate(AGE), "group": Covariate(GROUP, ("a", "b"))}
MATRIX = np.column_stack([np.ones(N), AGE - 80, GROUP])
OUTCOMES = expit(MATRIX @ [-0.8, 0.05, 0.6]) + NOISE * (0.2 + 0.3 * GROUP)  # some below 0, and some above 1
# Each with its function and inverse written anew.
LINKS = {
    "log": (LOG, np.log, np.exp),
    "logit": (LOGIT, logit, expit),
    "cloglog": (CLOGLOG, lambda p: np.log(-np.log(1 - p)), lambda x: 1 - np.exp(-np.exp(x))),
    "loglog": (LOGLOG, lambda p: np.log(-np.log(p)), lambda x: np.exp(-np.exp(x))),
}
each_link = pytest.mark.parametrize(("link", "apply", "invert"), LINKS.values(), ids=LINKS)


def smoothed(covariates, outcomes, link=IDENTITY):
    formula = formula_of(covariates, Regression(curved=list(covariates), curve="spline"))
    matrix = formula.matrix(covariates)
    return link.invert(matrix @ solve_equations(matrix, outcomes, link, formula.bendings).coefficients)


def test_the_identity_link_is_least_squares_with_hc0_errors():
    coefficients = np.linalg.lstsq(MATRIX, OUTCOMES)[0]
    bread = np.linalg.inv(MATRIX.T @ MATRIX)
    errors = np.sqrt(np.diag(bread @ MATRIX.T @ np.diag((OUTCOMES - MATRIX @ coefficients) ** 2) @ MATRIX @ bread))

    found = solve_equations(MATRIX, OUTCOMES, IDENTITY).intervals(np.eye(3))

    assert found == pytest.approx(coefficients + np.outer([0, -1.959963985, 1.959963985], errors), abs=1e-8)


@each_link
def test_a_link_agrees_with_scipys_least_squares(link, apply, invert):
    peer = least_squares(lambda x: invert(MATRIX @ x) - OUTCOMES, np.zeros(3), "3-point", ftol=1e-15, gtol=1e-15)
    influences = np.linalg.pinv(peer.jac) * peer.fun

    found = solve_equations(MATRIX, OUTCOMES, link)

    assert found.coefficients == pytest.approx(peer.x, abs=1e-6)
    assert found.covariance == pytest.approx(influences @ influences.T, rel=1e-4)


@each_link
def test_two_groups_give_the_contrast_of_their_means_and_the_delta_method(link, apply, invert):
    groups = OUTCOMES[GROUP == 0], OUTCOMES[GROUP == 1]
    slopes = [(apply(x.mean() + 1e-6) - apply(x.mean() - 1e-6)) / 2e-6 for x in groups]

    found = solve_equations(MATRIX[:, [0, 2]], OUTCOMES, link)

    assert found.coefficients[1] == pytest.approx(apply(groups[1].mean()) - apply(groups[0].mean()))
    assert found.covariance[1, 1] == pytest.approx(
        sum(slope**2 * x.var() / len(x) for slope, x in zip(slopes, groups, strict=True))
    )


@pytest.mark.parametrize("link", [LOG, LOGIT, CLOGLOG, LOGLOG])
@pytest.mark.parametrize("share_of_negatives", [GROUP, 1])
def test_a_negative_mean_has_no_ratio(link, share_of_negatives):
    with pytest.raises(InputError, match=r"No ratio fits.*Use the identity link"):
        solve_equations(MATRIX[:, [0, 2]], OUTCOMES - share_of_negatives, link)


def test_a_cubic_is_numpys_polynomial():
    covariates = {"age": COVARIATES["age"]}
    matrix = formula_of(covariates, Regression(curved=["age"], references={"age": 75})).matrix(covariates)

    found = solve_equations(matrix, OUTCOMES, IDENTITY)

    assert found.coefficients == pytest.approx(np.polyfit(AGE - 75, OUTCOMES, 3)[::-1])


def test_the_spline_is_scipys_smoothing_spline_at_the_least_gcv():
    points = np.arange(10.0)
    index = np.arange(N) % len(points)
    outcomes = np.sin(index / 2) + NOISE
    counts = np.bincount(index).astype(float)

    def peer(log_weight, means):
        return make_smoothing_spline(points, means, counts, lam=10**log_weight)(points)

    def score(log_weight):
        hat = np.array([peer(log_weight, unit) for unit in np.eye(len(points))]).T
        return ((outcomes - (hat @ means)[index]) ** 2).sum() / (N - hat.trace()) ** 2

    means = np.bincount(index, outcomes) / counts
    best = minimize_scalar(score, bounds=(-1, 4)).x
    half_a_search_step = np.abs(peer(best + 0.05, means) - peer(best, means)).max()

    found = smoothed({"x": Covariate(points[index])}, outcomes)

    assert found == pytest.approx(peer(best, means)[index], abs=half_a_search_step)


def test_two_splines_under_a_link_find_a_wave_and_a_line():
    other = np.random.default_rng(2).uniform(0, 1e6, N)
    truth = np.exp(0.5 * np.sin(AGE / 3) + other / 2e6)

    found = smoothed({"age": Covariate(AGE), "other": Covariate(other)}, truth + 0.2 * NOISE, LOG)

    assert np.sqrt(np.mean((found - truth) ** 2)) < 0.2 * np.sqrt(23 / N)  # what 23 free coefficients would cost


def test_a_curve_is_drawn_between_round_numbers_inside_the_usual_values():
    grid, (low, high) = grid_over(AGE), np.percentile(AGE, [2, 98])

    assert low <= grid[0] < low + 0.1
    assert high - 0.1 < grid[-1] <= high
    assert grid[[0, -1]] == pytest.approx(grid[[0, -1]].round(1))


def test_a_sample_of_profiles_keeps_a_rare_level_and_the_mix():
    random = np.random.default_rng(3)
    age, is_rare = random.normal(75, 6, 100_000), np.arange(100_000) < 3

    people, weights, is_sample = profiles_of({"age": Covariate(age), "rare": Covariate(is_rare * 1.0, ("no", "yes"))})

    assert is_sample
    assert len(people) <= MAX_PROFILES + 3
    assert [weights.sum(), weights @ is_rare[people]] == pytest.approx([100_000, 3])
    assert np.average(age[people], weights=weights) == pytest.approx(age.mean(), abs=0.01)


@pytest.mark.parametrize(
    ("extra", "keys", "message"),
    [
        (Covariate(12 * AGE + GROUP), {}, "covariates: The effect of 'extra' cannot be told.*collinear"),
        (Covariate(12 * AGE), {"curved": ["age"], "curve": "spline"}, "'extra' cannot be told"),
        (Covariate(GROUP * (AGE > 80)), {"interactions": [("group", "extra")]}, "'group × extra' cannot be told"),
        (Covariate(np.ones(N)), {}, "'extra' is the same for everybody"),
        (Covariate(np.arange(N) % 3.0), {"curved": ["extra"]}, "'extra' takes too few values"),
        (Covariate(np.arange(N) % 200.0, tuple(map(str, range(200)))), {}, "202 effects, and the limit is 100"),
        (Covariate(NOISE), {"curved": ["group"]}, "curved: 'group' has levels"),
        (Covariate(NOISE), {"curved": ["aeg"]}, "Did you mean 'age'"),
        (Covariate(NOISE), {"curved": ["age"], "references": {"age": 0}}, "outside the cohort's values"),
        (Covariate(NOISE), {"interactions": [("age", "age")]}, "paired with itself"),
    ],
)
def test_a_formula_that_cannot_be_fitted_is_refused(extra, keys, message):
    covariates = COVARIATES | {"extra": extra}
    with pytest.raises(InputError, match=message):
        formula_of(covariates, Regression(**keys)).matrix(covariates)
