"""The simulation studies of Sabathé (2019). The tests run them short, and the benchmarks in full."""

from typing import NamedTuple

import numpy as np

from engine.cohorts.model import Specification, fit
from engine.cohorts.regression import Regression, regress
from engine.cohorts.regression.estimating_equations import solve_equations
from engine.cohorts.regression.indicators import IDENTITY
from engine.cohorts.regression.pseudo_values import exact_values, fast_values
from engine.cohorts.regression.question import question_of
from engine.cohorts.simulation import DESIGN_A, DESIGN_C, Design, simulate
from engine.messages import InputError

CLOSE_VISITS, DISTANT_VISITS = (2, 3), (3, 6)  # scenarios 2 and 3
# Indicator: the intercept, then each effect.
TRUTH_A = {"risk": [0.19309, 0.09608], "healthy": [0.43362, 0.05477], "healthy_years": [7.25479, 0.41631]}
TRUTH_C = {
    "lifetime_risk": [0.381, 0.201, 0.018],
    "disease_free_years": [10.039, 1.444, -0.243],
    "life_expectancy_healthy": [11.902, 3.059, -0.140],
}
AT_75 = Regression(start=75, closing_age=100, references={"z2": 0})


class Study(NamedTuple):
    design: Design
    people: int
    baseline: str
    regression: Regression
    truth: dict[str, list[float]]
    published_rmse: list[list[float]]  # indicator, coefficient; design A has none for its intercept


class Recovery(NamedTuple):
    """Each is [indicator, coefficient], and the first two are in published root mean square errors."""

    bias: np.ndarray
    rmse: np.ndarray
    coverage: np.ndarray
    failed: float


def _design_a(baseline, method, *published_rmse):
    return Study(DESIGN_A, 500, baseline, Regression(method=method, horizon=10), TRUTH_A, [[x] for x in published_rmse])


STUDIES = {
    "A, linearisation, Weibull": _design_a("weibull", "linearisation", 0.035, 0.036, 0.216),
    "A, pseudo-values, Weibull": _design_a("weibull", "pseudo-values", 0.045, 0.040, 0.285),
    "C, linearisation, Weibull": Study(
        DESIGN_C, 3500, "weibull", AT_75, TRUTH_C, [[0.015, 0.020, 0.003], [0.159, 0.200, 0.030], [0.176, 0.216, 0.033]]
    ),
    "A, linearisation, splines": _design_a("spline", "linearisation", 0.036, 0.037, 0.218),
    "A, pseudo-values, splines": _design_a("spline", "pseudo-values", 0.047, 0.045, 0.299),
}


def quietly(doing, share):
    pass


def fitted(design, people, visits=CLOSE_VISITS, seed=0, **specification):
    cohort = simulate(design, people, visits, seed)
    return cohort, fit(cohort, Specification(**{"covariates": list(design.covariates)} | specification))


def table_of(effects, indicators):
    """Value or bound, indicator, coefficient."""
    rows = [(effects.indicators[name].intercept, *effects.indicators[name].rows) for name in indicators]
    return np.array([[[getattr(x, key) for x in row] for row in rows] for key in ("value", "lower", "upper")])


def recover(study, samples, draws=1000):
    tables, published = [], np.array(study.published_rmse)
    for seed in range(samples):
        regression = study.regression.model_copy(update={"seed": seed, "draws": draws})
        try:
            effects = regress(*fitted(study.design, study.people, seed=seed, baseline=study.baseline), regression)
        except InputError:
            continue
        tables.append(table_of(effects, study.truth))
    errors, lower, upper = (np.stack(tables, axis=1) - list(study.truth.values()))[..., -published.shape[1] :]
    return Recovery(
        errors.mean(axis=0) / published,
        np.sqrt((errors**2).mean(axis=0)) / published,
        ((lower < 0) & (upper > 0)).mean(axis=0),
        1 - len(tables) / samples,
    )


def fast_against_exact(visits, seed, baseline="weibull"):
    """For each indicator: their correlation, and the larger gap between coefficients in standard errors."""
    regression = Regression(method="pseudo-values", horizon=10)
    question = question_of(*fitted(DESIGN_A, 500, visits, seed, baseline=baseline), regression, quietly)
    matrix = question.formula.matrix(question.covariates)
    correlations, gaps = [], []
    for pair in zip(fast_values(question)[0].T, exact_values(question, np.arange(500), quietly).T, strict=True):
        fast, exact = (solve_equations(matrix, values, IDENTITY) for values in pair)
        correlations.append(np.corrcoef(pair)[0, 1])
        gaps.append((np.abs(fast.coefficients - exact.coefficients) / np.sqrt(exact.covariance.diagonal())).max())
    return np.array([correlations, gaps])
