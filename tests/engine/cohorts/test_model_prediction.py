"""Predictions, against closed forms, the published designs, quadrature and simulated lives."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import dblquad

from engine.cohorts.goodness_of_fit import fitted_survival
from engine.cohorts.model import Specification, design_of, fit, indicators, predict, rates
from engine.cohorts.simulation import DESIGN_A, DESIGN_C, Bernoulli, Transition, Weibull, simulate
from engine.messages import InputError
from tests.engine.cohorts.models import S2_DESIGN, by_roots, elderly, fitted, true_parameters


def truth(design, profiles, start, end):
    specification = Specification(covariates=list(design.covariates), mortality=design.duration or "markov")
    model = fit(simulate(design, 400, None, seed=0), specification)
    found = indicators(model, 0, true_parameters(model, design)[None], design_of(model, profiles), start, end)
    return {name: values[0] for name, values in found.items()}


@pytest.mark.parametrize(
    ("keys", "ill"),
    [({}, 0.1), ({"baseline": "gompertz"}, 0.1), ({"mortality": "S1"}, 0.1), ({"mortality": "S2"}, 0.07)],
)
def test_constant_rates_give_the_closed_forms(keys, ill):
    parameters = np.array([[np.log(0.02), 0, np.log(0.03), 0, np.log(ill), 0]])
    ten, ever = (indicators(fitted(**keys), 0, parameters, np.empty((1, 0)), 0, end) for end in (10, 600))
    found = [ten[name].item() for name in ("risk", "healthy", "healthy_years")]
    assert found == pytest.approx([0.157388, 0.606531, 7.869387], abs=1e-5)
    found = [ever["risk"].item(), ever["healthy_years"].item(), (ever["healthy_years"] + ever["ill_years"]).item()]
    assert found == pytest.approx([0.4, 20, 24], abs=1e-3)


def test_the_true_values_of_design_a():
    found = truth(DESIGN_A, [{"z": 0}, {"z": 1}], 0, 10)
    without, exposed = np.array([found[name] for name in ("risk", "healthy", "healthy_years")]).T
    assert without == pytest.approx([0.19309, 0.43362, 7.25479], abs=1e-4)
    assert exposed - without == pytest.approx([0.09608, 0.05477, 0.41631], abs=1e-4)
    assert np.log(exposed / without) == pytest.approx([0.40385, 0.11895, 0.05580], abs=1e-4)


def test_the_true_coefficients_of_design_c():
    nodes, weights = np.polynomial.hermite_e.hermegauss(15)
    z1, z2, root = np.repeat([0, 1], 15), np.tile(3.3 * nodes, 2), np.sqrt(np.kron([0.42, 0.58], weights))
    found = truth(DESIGN_C, [{"z1": a, "z2": b} for a, b in zip(z1, z2, strict=True)], 75, 100)
    summary = np.linalg.pinv(np.column_stack([np.ones(30), z1, z2]) * root[:, None]) * root
    assert summary @ found["risk"] == pytest.approx([0.381, 0.201, 0.018], abs=0.001)
    assert summary @ found["healthy_years"] == pytest.approx([10.039, 1.444, -0.243], abs=0.005)
    assert summary @ (found["healthy_years"] + found["ill_years"]) == pytest.approx([11.902, 3.059, -0.140], abs=0.005)


@pytest.mark.parametrize("shape", [0.7, 1.5])
@pytest.mark.parametrize("mortality", ["S1", "S2"])
def test_years_ill_by_duration_match_a_double_integral(mortality, shape):
    design = replace(S2_DESIGN, duration=mortality, ill_mortality=Transition(Weibull(shape, 0.15)))
    onset, death, excess = (
        each.baseline.cumulative for each in (design.incidence, design.healthy_mortality, design.ill_mortality)
    )

    def ill(age, since):
        ordinary = death(age if mortality == "S2" else since) - death(75)
        hazard = onset(since) - onset(75) + ordinary + excess(age - since)
        return np.exp(-hazard) * design.incidence.baseline.shape * onset(since) / since

    expected = dblquad(ill, 75, 100, lambda since: since, 100, epsabs=1e-5)[0]
    assert truth(design, [{"z1": 0, "z2": 0}], 75, 100)["ill_years"] == pytest.approx(expected, rel=1e-3)


def test_under_s1_the_ill_live_a_weibull_time():
    model = fitted(mortality="S1")
    part, parameters = model.parts(model.strata[0])[2], np.array([model.strata[0].parameters])
    alive = np.exp(-part.hazard(parameters, np.array([0, 5.0]))).item()
    assert predict(model, {}, 75, 80, draws=0)["alive_if_ill"].value == pytest.approx(alive)


def test_fitted_survival_follows_the_simulated_lives():
    cohort, times = simulate(DESIGN_A, 20_000, None, seed=0), np.array([0, 5, 10, 20])
    found = fitted_survival(fit(cohort, Specification(covariates=["z"])), cohort, times)
    alive, fallen_ill = cohort.end > times[:, None], cohort.diagnosis <= times[:, None]
    assert found.survival == pytest.approx(alive.mean(axis=1), abs=0.007)
    assert found.ill == pytest.approx((alive & fallen_ill).mean(axis=1), abs=0.007)
    assert found.risk == pytest.approx(fallen_ill.mean(axis=1), abs=0.007)


def test_fitted_survival_averages_over_measurements():
    model = fitted(covariates=("sex", "bmi"))
    each = indicators(model, 0, np.array([model.strata[0].parameters]), design_of(model, elderly()), 65, 85)
    assert fitted_survival(model, elderly(), [65, 85]).healthy == pytest.approx([1, each["healthy"].mean()], abs=0.002)


def test_a_profile_defaults_to_the_reference_level_and_the_mean():
    model, mean = fitted(covariates=("sex", "bmi")), elderly().covariates["bmi"].values.mean()
    assert predict(model, {}, 75, draws=20) == predict(model, {"sex": "female", "bmi": mean}, 75, draws=20)
    assert predict(model, {}, 75, draws=20) != predict(model, {}, 75, draws=20, seed=1)


def test_bands_hold_the_rates_and_mark_extrapolation():
    found = rates(fitted(mortality="S2"), {}, [60, 80, 105])
    assert found.beyond_data.tolist() == [True, False, True]
    for band in (found.incidence, found.ill_mortality, found.mortality_ratio, found.duration_mortality):
        assert (band.lower < band.value).all()
        assert (band.value < band.upper).all()
    excess = found.ill_mortality.value - found.healthy_mortality.value
    assert excess == pytest.approx(np.interp(2, found.durations, found.duration_mortality.value), rel=0.01)


@pytest.mark.parametrize(
    ("keys", "profile", "closing_age", "message"),
    [
        ({"baseline": "spline", "smoothing": (1e6, 1e6, 1e5)}, {}, 110, "beyond their first and last knots"),
        ({}, {}, 70, "before the end"),
        ({"covariates": ("bmi",), "strata": ("sex",)}, {}, None, "Choose one of: female, male"),
        ({"covariates": ("sex", "bmi")}, {"sex": "femal"}, None, "Did you mean 'female'"),
        ({"covariates": ("sex", "bmi")}, {"BMI": 30}, None, "Did you mean 'bmi'"),
        ({"covariates": ("sex", "bmi")}, {"bmi": "high"}, None, "Enter a number"),
    ],
)
def test_a_question_that_the_fit_cannot_answer_is_refused(keys, profile, closing_age, message):
    with pytest.raises(InputError, match=message):
        predict(fitted(**keys), profile, 75, closing_age=closing_age)


def test_a_band_holds_a_spline_rate_that_reaches_zero():
    cohort = simulate(DESIGN_C, 400, visits=(2, 3), seed=1)
    model = fit(cohort, Specification(baseline="spline", smoothing=(1e3, 1e3, 1e3)))
    value, lower, upper = rates(model, {}, np.linspace(*model.strata[0].ages, 9)).ill_mortality
    assert value[0] < 1e-5
    assert (lower <= value).all()
    assert (value < upper).all()
    assert (lower >= 0).all()


def test_spline_intervals_hold_the_true_years_and_are_narrower_than_by_roots():
    (expected,) = truth(DESIGN_C, [{"z1": 0, "z2": 0}], 70, 95)["healthy_years"]
    design = replace(DESIGN_C, covariates={"z1": Bernoulli(0), "z2": Bernoulli(0)})
    smooth = Specification(baseline="spline", smoothing=(1e6, 1e4, 1e3))
    models = [fit(simulate(design, 500, (2, 3), seed), smooth) for seed in range(20)]

    def limits(models):
        return np.transpose([predict(x, {}, 70, None, 95, draws=200)["disease_free_years"][1:] for x in models])

    (lower, upper), (root_lower, root_upper) = limits(models), limits(map(by_roots, models))
    assert ((lower < expected) & (expected < upper)).sum() >= 17  # 95% intervals do so 98 times in 100
    assert (upper - lower).max() < (root_upper - root_lower).max() / 2
