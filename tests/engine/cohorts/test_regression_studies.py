"""Against the true values and the simulation results of Sabathé (2019)."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import norm

from engine.cohorts.model import Specification, fit, indicators
from engine.cohorts.regression import Regression, regress
from engine.cohorts.regression.pseudo_values import fast_values
from engine.cohorts.regression.question import question_of
from engine.cohorts.simulation import DESIGN_A, DESIGN_C, simulate
from engine.stats.covariates import Covariate
from tests.engine.cohorts.regression_studies import (
    AT_75,
    CLOSE_VISITS,
    STUDIES,
    TRUTH_A,
    TRUTH_C,
    fast_against_exact,
    fitted,
    quietly,
    recover,
    table_of,
)


def with_true_parameters(found, design):
    """A fit holds the logarithm of each rate at its centre, its shape less 1, then the effects of centred numbers."""
    (stratum,), parameters = found.strata, []
    for part in found.parts(stratum):
        transition, centre = getattr(design, part.transition), part.baseline.centre
        shape, rate = transition.baseline
        centring = sum(transition.effects[x.name] * x.mean for x in found.variables if not x.zero_or_one)
        parameters += [np.log(shape * rate**shape * centre ** (shape - 1)) + centring, shape - 1]
        parameters += transition.effects.values()
    return found.model_copy(update={"strata": (stratum.model_copy(update={"parameters": parameters}),)})


def test_true_parameters_give_design_as_differences_and_ratios():
    cohort, found = fitted(DESIGN_A, 500)
    true = with_true_parameters(found, DESIGN_A)

    differences, ratios = (regress(cohort, true, Regression(horizon=10, link=link)) for link in ("identity", "log"))

    assert table_of(differences, TRUTH_A)[0] == pytest.approx(np.array(list(TRUTH_A.values())), abs=1e-4)
    assert np.log(table_of(ratios, TRUTH_A)[0, :, 1]) == pytest.approx([0.40385, 0.11895, 0.05580], abs=1e-4)


def test_true_parameters_give_design_cs_nine_coefficients():
    sizes = 1470, 2030  # 42% and 58%; each holds the normal law at evenly spaced quantiles
    z2 = np.concatenate([norm.ppf((np.arange(size) + 0.5) / size, scale=3.3) for size in sizes])
    covariates = {"z1": Covariate(np.repeat([0.0, 1.0], sizes)), "z2": Covariate(z2)}
    cohort = replace(simulate(DESIGN_C, 3500, CLOSE_VISITS, 0), covariates=covariates)
    true = with_true_parameters(fit(cohort, Specification(covariates=["z1", "z2"])), DESIGN_C)

    risk, *years = table_of(regress(cohort, true, AT_75), TRUTH_C)[0] - list(TRUTH_C.values())

    assert np.abs(risk).max() < 0.001
    assert np.abs(years).max() < 0.005


def test_fast_pseudo_values_are_close_to_the_exact_ones():
    correlations, gaps = fast_against_exact(CLOSE_VISITS, seed=0)

    assert correlations.min() > 0.999
    assert gaps.max() < 0.1


def test_fast_pseudo_values_average_to_the_models_indicators():
    question = question_of(*fitted(DESIGN_A, 500), Regression(method="pseudo-values", horizon=10), quietly)
    whole = indicators(question.fit, 0, np.array(question.fit.strata[0].parameters), np.empty((1, 0)), 0, 10)

    assert fast_values(question)[0].mean(axis=0) == pytest.approx([whole[name].item() for name in TRUTH_A], abs=1e-4)


@pytest.mark.parametrize("name", ["A, linearisation, Weibull", "A, pseudo-values, Weibull"])
def test_a_hundred_samples_match_the_published_bias_error_and_coverage(name):
    found = recover(STUDIES[name], 100, draws=200)

    assert np.abs(found.bias).max() < 0.5
    assert np.abs(found.rmse - 1).max() < 0.3
    assert found.coverage.min() >= 0.85
    assert found.failed < 0.02
