"""The PAQUID sample, against the R package SmoothHazard."""

import json

import numpy as np
import pytest

from engine.cohorts.model import Specification, fit, predict, rates
from engine.scenario.parts import TRANSITIONS
from tests.engine.cohorts.models import by_roots, read_paq

COVARIATES = {"covariates": ("certif", "gender")}
SPLINES = {"baseline": "spline", "smoothing": (1e6, 5e5, 2e4)}
WEIBULL = {"weibull_no_covariates": {}, "weibull_certif_gender": COVARIATES}
FIXED_KAPPA = {"splines_fixed_kappa_no_covariates": SPLINES, "splines_fixed_kappa_certif_gender": SPLINES | COVARIATES}
MODELS = WEIBULL | FIXED_KAPPA
CODES = dict(zip(TRANSITIONS, ("01", "02", "12"), strict=True))
NAMES = {
    "p00": "healthy",
    "p01": "ill",
    "p02": "dead",
    "p02_0": "dead_without_disease",
    "p02_1": "dead_with_disease",
    "p11": "alive_if_ill",
    "p12": "dead_if_ill",
    "F01": "risk",
    "RM": "healthy_years",
    "LE.00": "disease_free_years",
    "LE.01": "years_with_disease",
    "LE.0.": "life_expectancy_healthy",
    "LE.11": "life_expectancy_ill",
    "LTR": "lifetime_risk",
}


@pytest.fixture(scope="module")
def reference(shared):
    return json.loads((shared / "reference" / "paq1000_smoothhazard.json").read_text())


@pytest.fixture(scope="module")
def fits(shared):
    return {name: fit(read_paq(shared), Specification(**keys)) for name, keys in MODELS.items()}


@pytest.mark.parametrize("name", WEIBULL)
def test_weibull_likelihoods_and_baselines(name, fits, reference):
    model, expected = fits[name], reference["fits"][name]
    stratum = model.strata[0]
    assert model.converged
    assert model.log_likelihood == pytest.approx(expected["loglik"], abs=1e-6)
    assert model.aic == pytest.approx(2 * len(stratum.parameters) - 2 * expected["loglik"])
    exact_errors = np.reshape(expected["scipy_check"]["se_central_differences"][:6], (3, 2))
    for part, exact in zip(model.parts(stratum), exact_errors, strict=True):
        (level, slope), centre = stratum.parameters[part.curve], part.baseline.centre
        shape = slope + 1
        log_hazard = level + np.log(centre / shape)
        rate = np.exp(log_hazard / shape) / centre
        slopes = np.array([[0, 1], [rate / shape, -rate * (1 + log_hazard) / shape**2]])
        errors = np.sqrt(np.diag(slopes @ np.array(stratum.covariance)[part.curve, part.curve] @ slopes.T))
        theirs = expected["baseline"][CODES[part.transition]]
        assert np.abs(([shape, rate] - np.array([theirs["a"], theirs["b"]])) / errors).max() < 0.001
        assert errors == pytest.approx([theirs["se_a"], theirs["se_b"]], rel=0.05)
        assert errors == pytest.approx(exact, rel=0.001)


@pytest.mark.parametrize("name", FIXED_KAPPA)
def test_spline_likelihoods_and_baselines(name, fits, reference):
    model, expected = fits[name], reference["fits"][name]
    assert model.converged
    assert model.log_likelihood - model.strata[0].penalty == pytest.approx(expected["penalised_loglik"], abs=1e-3)
    assert model.log_likelihood == pytest.approx(expected["unpenalised_loglik_derived"], abs=1e-3)
    for part in model.parts(model.strata[0]):
        theirs = expected["baseline"][CODES[part.transition]]
        assert model.strata[0].parameters[part.curve] == pytest.approx(np.abs(theirs["theta"]), abs=1e-4)


@pytest.mark.parametrize("name", ["weibull_certif_gender", "splines_fixed_kappa_certif_gender"])
def test_hazard_ratios(name, fits, reference):
    expected, rows = reference["fits"][name], fits[name].hazard_ratios()
    assert len(rows) == 6
    for row in rows:
        effect, error = (expected[key][CODES[row.transition]][row.term] for key in ("beta", "beta_se"))
        assert np.log(row.value) == pytest.approx(effect, abs=0.001 * error)
        assert np.log(row.upper / row.lower) / (2 * 1.96) == pytest.approx(error, rel=0.01)


@pytest.mark.parametrize("name", MODELS)
def test_rates_and_predictions(name, fits, reference):
    expected = reference["fits"][name]
    curves = rates(fits[name], {"certif": 0, "gender": 0}, expected["baseline_intensities"]["age"], draws=0)
    for transition, code in CODES.items():
        assert getattr(curves, transition).value == pytest.approx(expected["baseline_intensities"][code], rel=1e-3)
    for row in expected["transition_probabilities"] + expected["life_expectancies"]:
        profile = {key: row[key] for key in expected["covariates"]}
        found = predict(fits[name], profile, row["s"], row.get("t"), draws=0)
        for key in row.keys() & NAMES:
            assert found[NAMES[key]].value == pytest.approx(row[key], abs=1e-4), (row, key)


def test_a_later_closing_age_is_honoured(fits, reference):
    for row in reference["fits"]["weibull_no_covariates"]["scipy_check"]["life_expectancies_to_age_130"]:
        found = predict(fits["weibull_no_covariates"], {}, row["s"], closing_age=130, draws=0)
        for key in row.keys() & NAMES:
            assert found[NAMES[key]].value == pytest.approx(row[key], abs=1e-4)
        assert "stop at 130" in found.notes[0]
        assert "extrapolated" in found.notes[1]


@pytest.mark.parametrize("case", ["splines_transition_probabilities", "splines_life_expectancies"])
def test_spline_intervals(case, fits, reference):
    """Where both draw the roots of the coefficients, they differ by Monte Carlo error: 2% of a width, typically."""
    expected = reference["predict_with_intervals"][case]
    found = predict(by_roots(fits[expected["fit"]]), {"certif": 1, "gender": 0}, 70, 80, draws=10_000)
    for row in (row for row in expected["result"] if row["quantity"] in NAMES):
        limits = row["lower"], row["upper"]
        assert found[NAMES[row["quantity"]]][1:] == pytest.approx(limits, abs=0.08 * np.ptp(limits))


def test_cross_validation_scores_at_least_as_well(shared, fits, reference):
    fixed = reference["fits"]["splines_fixed_kappa_no_covariates"]
    assert fits["splines_fixed_kappa_no_covariates"].score / 1000 == pytest.approx(
        fixed["cv_criterion_without_covariates"], abs=1e-5
    )
    chosen = fit(read_paq(shared), Specification(baseline="spline"))
    assert chosen.converged
    assert chosen.score / 1000 >= reference["fits"]["splines_cv_no_covariates"]["cv_criterion_without_covariates"]
