"""Newton's method, against closed forms."""

import numpy as np
import pytest

from engine.stats.newton import NoMaximumError, Point, climb, maximise


def poisson(counts, design):
    def likelihood(parameters):
        logs = design @ parameters
        means = np.exp(logs)
        return Point(counts @ logs - means.sum(), (counts - means) @ design, design.T * means @ design)

    return likelihood


@pytest.mark.parametrize("unit", [1e-6, 1, 1e6])
def test_the_ratio_of_two_poisson_counts_in_any_unit(unit):
    found = maximise(poisson(np.array([400, 900]), np.array([[1, 0], [1, unit]])), np.zeros(2), 1e-16)

    assert found.parameters * [1, unit] == pytest.approx(np.log([400, 900 / 400]))
    assert found.errors * [1, unit] == pytest.approx(np.sqrt([1 / 400, 1 / 400 + 1 / 900]))
    assert found.error_of(np.array([1, unit])) == pytest.approx(1 / 30)
    assert found.aic == pytest.approx(4 - 2 * (400 * np.log(400) + 900 * np.log(900) - 1300))


def test_the_centre_of_a_cauchy_law_from_where_its_likelihood_is_convex():
    def likelihood(x):
        return Point(-np.log1p(x @ x), -2 * x / (1 + x**2), np.diag(2 * (1 - x**2) / (1 + x**2) ** 2))

    found = maximise(likelihood, np.array([30.0]))

    assert (found.parameters[0], found.covariance[0, 0]) == pytest.approx((0, 0.5), abs=1e-7)


def test_parameters_that_the_data_cannot_tell_apart_have_no_maximum():
    with pytest.raises(NoMaximumError):
        maximise(poisson(np.array([4, 9]), np.ones((2, 2))), np.zeros(2))


def test_the_last_step_stays_long_towards_a_limit_at_infinity():
    likelihood = poisson(np.array([5, 0]), np.eye(2))
    _, _, step = climb(likelihood, np.zeros(2), likelihood(np.zeros(2)), lambda _: 1e-11, is_concave=True)

    assert step == pytest.approx([0, -1], abs=1e-6)
