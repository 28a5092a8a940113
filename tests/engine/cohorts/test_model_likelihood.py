"""The likelihood and its derivatives, against closed forms, adaptive quadrature and central differences."""

from itertools import product

import numpy as np
import pytest
from scipy.integrate import quad

from engine.cohorts.model import Specification
from engine.cohorts.model.baselines import Baseline, basis, lay_out, roughness
from engine.cohorts.model.design import columns_of
from engine.cohorts.model.fitting import baselines_for, constant_rates, without_effects
from engine.cohorts.model.likelihood import Likelihood
from engine.cohorts.model.variables import Variable
from engine.cohorts.simulation import DESIGN_A, simulate
from engine.tables.people.cohort import Cohort
from tests.oracles.cohort_likelihood import person_likelihood

FAMILIES = ("weibull", "gompertz", "spline")
KNOTS = (60.0, 61.0, 63.5, 64.0, 70.0)
EVERY_MODEL = pytest.mark.parametrize(("family", "mortality"), list(product(FAMILIES, ("markov", "S1", "S2"))))


@pytest.mark.parametrize("shift", [0, 60])
@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize(
    ("diagnosis", "died", "expected"),
    [(np.nan, False, 0.8221931), (np.nan, True, 0.0277033), (4, False, 0.0281993), (4, True, 0.0028199)],
)
def test_constant_rates_give_the_closed_form(diagnosis, died, expected, family, shift):
    cohort = Cohort(*(np.array([time + shift], dtype=float) for time in (0, 2, diagnosis, 5)), np.array([died]))
    baseline = Baseline(family=family, knots=KNOTS if family == "spline" else ())
    likelihood = Likelihood(cohort, np.empty((1, 0)), lay_out(Specification(), (), [baseline] * 3), "markov")
    parameters = np.concatenate([baseline.constant(rate) for rate in (0.02, 0.03, 0.1)])
    assert np.exp(likelihood(likelihood.coefficients(parameters)).value) == pytest.approx(expected, abs=1e-7)


def test_each_spline_has_unit_area():
    for spline in range(len(KNOTS) + 2):
        area = quad(lambda t, j=spline: basis(KNOTS, np.array([t]), 1)[0, j], 60, 70, points=KNOTS)[0]
        assert area == pytest.approx(1, abs=1e-10)


def test_the_penalty_is_the_squared_second_derivative():
    times = np.linspace(60, 70, 50)
    line, parabola = np.linalg.lstsq(basis(KNOTS, times, 1), np.column_stack([times, times**2]))[0].T
    assert ((roughness(KNOTS) @ line) ** 2).sum() == pytest.approx(0, abs=1e-15)
    assert ((roughness(KNOTS) @ parabola) ** 2).sum() == pytest.approx(2**2 * 10)


def somewhere(family, mortality, visits=(3, 6)):
    """Away from any maximum. Two of the Weibull rates are infinite at time 0."""
    cohort, specification = simulate(DESIGN_A, 30, visits, seed=2), Specification(baseline=family, mortality=mortality)
    variables, baselines = [Variable.of(cohort, "z")], baselines_for(cohort, specification)
    parts = lay_out(Specification(covariates=["z"]), variables, baselines)
    parameters = without_effects(constant_rates(cohort, baselines), parts)
    parameters += np.random.default_rng(0).uniform(-0.1, 0.1, len(parameters))
    if family == "weibull":
        parameters[[part.curve.stop - 1 for part in parts]] = -0.3, 0.4, -0.3
    design = columns_of(variables, cohort)
    return cohort, design, Likelihood(cohort, design, parts, mortality), parameters


@pytest.mark.parametrize("visits", [(3, 6), None])
@EVERY_MODEL
def test_the_value_matches_adaptive_quadrature(family, mortality, visits):
    cohort, design, likelihood, parameters = somewhere(family, mortality, visits)
    parts, expected = likelihood.parts, 0
    for person in range(10):
        ratios = [part.multiplier(parameters[None], design[[person]]).item() for part in parts]
        pairs = list(zip(parts, ratios, strict=True))
        rates = [lambda t, p=part, r=ratio: r * p.rate(parameters[None], np.array([t])).item() for part, ratio in pairs]
        cumulatives = [
            lambda t, p=part, r=ratio: r * p.hazard(parameters[None], np.array([0, t])).item() for part, ratio in pairs
        ]
        breaks = [*parts[0].baseline.knots, *(cohort.end[person] - np.array(parts[2].baseline.knots))]
        expected += np.log(person_likelihood(cohort, person, rates, cumulatives, mortality, breaks))
    first = Likelihood(cohort.where(np.arange(30) < 10), design[:10], parts, mortality)
    assert first(first.coefficients(parameters)).value == pytest.approx(expected, abs=1e-5)


@EVERY_MODEL
def test_derivatives_match_central_differences(family, mortality):
    _, _, likelihood, parameters = somewhere(family, mortality)
    at = likelihood.coefficients(parameters)
    found, steps = likelihood(at), 1e-6 * np.eye(len(at))
    pairs = [(likelihood(at + step), likelihood(at - step)) for step in steps]
    gradient = [(up.value - down.value) / 2e-6 for up, down in pairs]
    hessian = np.array([(up.scores - down.scores).sum(axis=0) / 2e-6 for up, down in pairs])
    assert found.scores.sum(axis=0) == pytest.approx(gradient, rel=1e-5, abs=1e-7)
    assert -found.information == pytest.approx(hessian, rel=1e-5, abs=1e-6)
