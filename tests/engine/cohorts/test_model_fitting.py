"""Fits recover what was simulated, or say plainly why not."""

import json
from dataclasses import replace

import numpy as np
import pytest

from engine.cohorts.model import (
    IllnessDeathFit,
    Specification,
    fit,
    levenberg_marquardt,
    predict,
    rates,
    refit,
    scores,
    stratum_of,
)
from engine.cohorts.simulation import DESIGN_A, DESIGN_C, Gompertz, Transition, Weibull, simulate
from engine.messages import InputError, is_warning
from engine.stats.covariates import Covariate
from tests.engine.cohorts.models import S2_DESIGN, adding, elderly, fitted, true_parameters

FAMILIES = ("weibull", "gompertz", "spline")
SMOOTH = {"baseline": "spline", "smoothing": (1e6, 1e6, 1e5)}


def errors_from_truth(model, design):
    stratum = model.strata[0]
    return np.abs(stratum.parameters - true_parameters(model, design)) / np.sqrt(np.diag(stratum.covariance))


def test_a_simulated_s2_model_is_recovered_and_preferred():
    cohort = simulate(S2_DESIGN, 5000, (2, 3), seed=0)
    models = {
        name: fit(cohort, Specification(mortality=name, covariates=["z1", "z2"])) for name in ("markov", "S1", "S2")
    }
    assert errors_from_truth(models["S2"], S2_DESIGN).max() < 3
    assert max(models, key=lambda name: models[name].score) == "S2"


@pytest.mark.parametrize(
    ("design", "visits"),
    [
        (DESIGN_A, None),
        (DESIGN_A, (3, 6)),
        (DESIGN_C, (2, 3)),
        (replace(S2_DESIGN, duration="S1"), (2, 3)),
        (replace(DESIGN_A, incidence=Transition(Weibull(0.6, 0.05))), (2, 3)),
    ],
    ids=["exact onset", "rare visits", "delayed entry", "S1", "falling incidence"],
)
def test_simulated_models_are_recovered(design, visits):
    specification = Specification(covariates=list(design.covariates), mortality=design.duration or "markov")
    model = fit(simulate(design, 3000, visits, seed=0), specification)
    assert errors_from_truth(model, design).max() < 3.5


def test_a_rate_that_falls_with_age_is_fitted():
    design = replace(DESIGN_C, ill_mortality=Transition(Gompertz(0.2 * np.exp(0.05 * 85), -0.05)))
    cohort = simulate(design, 3000, (2, 3), seed=0)
    for family in ("gompertz", "weibull"):
        model = fit(cohort, Specification(baseline=family))
        assert rates(model, {}, [85], draws=0).ill_mortality.value == pytest.approx(0.2, rel=0.15)
    assert "falls faster with age" in model.notes[0]


@pytest.mark.parametrize("keys", [{}, SMOOTH], ids=["weibull", "spline"])
def test_a_covariates_unit_and_origin_change_nothing(keys):
    rescaled = adding(elderly(), bmi=Covariate(1e6 + 1e4 * elderly().covariates["bmi"].values))
    plain, other = fitted(covariates=("bmi",), **keys), fit(rescaled, Specification(covariates=["bmi"], **keys))
    assert other.log_likelihood == pytest.approx(plain.log_likelihood, abs=1e-4)
    assert other.hazard_ratios()[0].value ** 1e4 == pytest.approx(plain.hazard_ratios()[0].value)


def test_strata_are_separate_fits():
    model = fitted(covariates=("bmi",), strata=("sex",))
    men = elderly().where(stratum_of(model, elderly()) == 1)
    alone = fit(men, Specification(covariates=["bmi"]))
    assert [stratum.levels for stratum in model.strata] == [{"sex": "female"}, {"sex": "male"}]
    assert (model.n, model.strata[1].n, model.strata[1].deaths) == (2000, len(men), men.died.sum())
    assert model.strata[1].log_likelihood == pytest.approx(alone.log_likelihood)


def test_each_transition_may_have_its_own_covariates():
    rows = fitted(covariates=("sex",), incidence=("bmi", "smoker"), ill_mortality=()).hazard_ratios()
    assert [(row.transition, row.term) for row in rows] == [
        ("incidence", "bmi"),
        ("incidence", "smoker: yes"),
        ("healthy_mortality", "sex: male"),
    ]


@pytest.mark.parametrize("keys", [{}, SMOOTH], ids=["weibull", "spline"])
def test_scores_foretell_a_refit_without_one_person(keys):
    model = fitted(**keys)
    stratum, without = model.strata[0], refit(model, elderly().where(np.arange(2000) != 7)).strata[0]
    moved = np.subtract(without.parameters, stratum.parameters)
    foretold = -np.array(stratum.covariance) @ scores(model, elderly())[7]
    assert (without.n, without.baselines, without.smoothing) == (1999, stratum.baselines, stratum.smoothing)
    assert foretold == pytest.approx(moved, abs=0.02 * np.abs(moved).max())
    assert refit(model, elderly()).strata[0].parameters == pytest.approx(stratum.parameters, abs=1e-8)


def test_a_fit_survives_json_and_holds_no_rows():
    model = fit(elderly(200), Specification(covariates=["bmi"], strata=["sex"]))
    text = model.model_dump_json()
    again = IllnessDeathFit.model_validate_json(text)
    assert again == model
    assert again.notes[0].template == model.notes[0].template
    assert is_warning(again.notes[0])
    assert len(text) == pytest.approx(len(fitted(covariates=("bmi",), strata=("sex",)).model_dump_json()), rel=0.4)
    assert not any(repr(value) in text for value in elderly(200).covariates["bmi"].values.tolist())


@pytest.mark.parametrize(
    "damage",
    [
        lambda kept: kept["strata"][0]["parameters"].pop(),
        lambda kept: kept["strata"][0]["covariance"][0].pop(),
        lambda kept: kept["strata"][0]["axes"].append([1.0]),
        lambda kept: kept["strata"][0]["baselines"][0].update(knots=[1.0, 2.0]),
        lambda kept: kept["flat_notes"].append(["{name.upper}", {"name": "x"}]),
    ],
)
def test_a_damaged_fit_is_refused(damage):
    damage(kept := json.loads(fitted().model_dump_json()))
    with pytest.raises(ValueError, match="damaged"):
        IllnessDeathFit.model_validate(kept)


def test_progress_rises_to_one_and_may_cancel():
    shares = []
    fit(elderly(), Specification(strata=["sex"]), lambda _, share: shares.append(share))
    assert shares == sorted(shares)
    assert (shares[0], shares[-1]) == (0, 1)

    def cancel(*_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fit(elderly(), Specification(), cancel)


def in_whole_years(cohort):
    times = ("entry", "last_healthy", "diagnosis", "end")
    return replace(cohort, **{name: np.floor(getattr(cohort, name)) for name in times})


@pytest.mark.parametrize("keys", [{}, {"baseline": "gompertz"}, SMOOTH], ids=FAMILIES)
def test_whole_years_fit_and_are_noted(keys):
    model = fit(in_whole_years(elderly()), Specification(**keys))
    assert "whole years" in model.notes[0]
    rounded, exact = (predict(each, {}, 75, closing_age=99, draws=0) for each in (model, fitted(**keys)))
    assert rounded["lifetime_risk"].value == pytest.approx(exact["lifetime_risk"].value, abs=0.05)


def test_weibull_refuses_a_death_at_the_time_of_onset():
    with pytest.raises(InputError, match=r"very time of onset: \d+.*choose Gompertz"):
        fit(in_whole_years(elderly(visits=None)), Specification(mortality="S2"))


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("seed", range(4))
def test_thirty_rows_fit_with_a_warning_or_say_why_not(family, seed):
    model = fit(simulate(DESIGN_C, 30, (2, 3), seed), Specification(baseline=family))
    warning = next(filter(is_warning, model.notes))
    assert ("rests on only" if model.converged else "did not converge") in warning


def test_a_search_cut_short_is_not_converged(monkeypatch):
    monkeypatch.setattr(levenberg_marquardt, "_MAX_EVALUATIONS", 1)
    model = fit(elderly(100), Specification(covariates=["bmi"], **SMOOTH))
    assert not model.converged
    assert "no clear maximum" in model.notes[0]
    assert not model.hazard_ratios()
    assert IllnessDeathFit.model_validate_json(model.model_dump_json()) == model
    with pytest.raises(InputError, match="did not converge"):
        predict(model, {}, 75)


def test_a_likelihood_without_curvature_is_not_converged():
    """Nobody is at risk between the two waves of entry, so nothing holds the unsmoothed splines there."""
    cohort = simulate(DESIGN_A, 400, None, seed=0)
    shift = 200.0 * (np.arange(400) % 2)
    times = {name: getattr(cohort, name) + shift for name in ("entry", "last_healthy", "diagnosis", "end")}
    model = fit(replace(cohort, **times), Specification(baseline="spline", knots=10, smoothing=(0, 0, 0)))
    assert not model.converged
    assert "cannot tell all the parameters apart" in model.notes[0]


def test_a_hazard_ratio_that_runs_away_is_not_converged():
    cohort = elderly(500)
    dose = Covariate(2.0 * (~cohort.diagnosed & ~cohort.died))
    model = fit(adding(cohort, dose=dose), Specification(incidence=["dose"]))
    assert not model.converged
    assert "'dose' (incidence) runs to zero or infinity" in model.notes[0]


def awkward():
    cohort = elderly(500)
    return adding(
        cohort,
        region=Covariate(np.where(cohort.diagnosed, np.arange(500) % 2, np.arange(500) % 3) * 1.0, ("a", "b", "c")),
        double=Covariate(2 * cohort.covariates["bmi"].values + 1),
        constant=Covariate(np.ones(500)),
        gaps=Covariate(np.where(np.arange(500) < 3, np.nan, 1)),
    )


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"covariates": ["region"]}, "region: Level 'c' has no diagnoses.*Merge it"),
        ({"strata": ["region"]}, "region = c: Too few diagnoses.*fewer strata"),
        ({"covariates": ["bmi", "sex", "double"]}, "double: This covariate follows from 'bmi', 'sex'"),
        ({"covariates": ["constant"]}, "constant: Everybody has the same value"),
        ({"covariates": ["gaps"]}, "gaps: Values missing: 3"),
        ({"covariates": ["smokr"]}, "Did you mean 'smoker'"),
        ({"strata": ["bmi"]}, "bmi: Found 500 different values"),
        ({"strata": ["sex"], "incidence": ["sex"]}, "both a covariate and a stratum"),
    ],
)
def test_a_model_that_cannot_be_estimated_is_refused(keys, message):
    with pytest.raises(ValueError, match=message):
        fit(awkward(), Specification(**keys))


def test_a_death_before_a_visit_is_refused():
    end = np.append(elderly().last_healthy[0] - 1, elderly().end[1:])
    with pytest.raises(InputError, match="out of order: 1"):
        fit(replace(elderly(), end=end), Specification())
