"""A fit as a scenario's disease and risk factor."""

from dataclasses import replace

import numpy as np
import pytest

import engine
from engine.cohorts.model import (
    Specification,
    as_disease,
    as_factor,
    disease_notes,
    factor_notes,
    fit,
    mortality_notes,
    rates,
)
from engine.cohorts.simulation import DESIGN_A, DESIGN_C, Transition, simulate
from engine.demography.national import Nation
from engine.messages import InputError, is_warning
from engine.tables.surface import Surface
from tests.engine.cohorts.models import S2_DESIGN, by_roots, elderly, fitted

SMOOTH = {"baseline": "spline", "smoothing": (1e6, 1e6, 1e5)}


def projected(disease, draws=0, factors=()):
    keys = {"population": {"country": "France"}, "disease": disease, "factors": factors}
    table = engine.project(engine.Scenario(format=1, years=[2030, 2030], ages=[75], **keys), draws=draws).table
    rows = table.query("arm == 'reference' and sex == 'female' and indicator in ['cases', 'lifetime_risk']")
    return rows[rows.age.isna() | (rows.indicator == "lifetime_risk")]


@pytest.mark.parametrize("keys", [{}, SMOOTH], ids=["weibull", "spline"])
def test_the_curves_and_their_spread_are_the_fits(keys):
    model, ages = fitted(strata=("sex",), **keys), np.array([75.0, 82, 90])
    disease = as_disease(model)
    for sex, curves in disease.rates.items():
        expected = rates(by_roots(model), {"sex": sex}, ages, draws=10_000)
        for curve, band in ((curves.incidence, expected.incidence), (curves.mortality_ratio, expected.mortality_ratio)):
            assert curve(ages) == pytest.approx(band.value, rel=0.01)
            spread = np.log(band.upper / band.lower) / (2 * 1.96)
            assert np.linalg.norm(curve.loadings(ages), axis=0) == pytest.approx(spread, rel=0.1)
            assert curve(np.array([104.0])) == curve(np.array([110.0]))


def test_a_spline_that_takes_healthy_mortality_to_zero_does_not_blow_up_the_ratio():
    model = fitted(strata=("sex",), **SMOOTH)
    assert np.isnan(rates(model, {"sex": "female"}, [65], draws=0).mortality_ratio.value)
    assert as_disease(model).female.mortality_ratio.at[0] > 65
    assert not any(map(is_warning, disease_notes(model)))
    assert "few healthy people died" in disease_notes(model)[1]


def test_projected_intervals_follow_the_covariance():
    """Against one projection for each standard error along each axis of the fit's own parameters."""
    model = fitted(covariates=("sex", "bmi"))
    stratum = model.strata[0]

    def logs(parameters):
        moved = model.model_copy(update={"strata": (stratum.model_copy(update={"parameters": tuple(parameters)}),)})
        return np.log(projected(as_disease(moved)).value.to_numpy())

    centre = np.array(stratum.parameters)
    moves = [(logs(centre + axis) - logs(centre - axis)) / 2 for axis in np.linalg.cholesky(stratum.covariance).T]
    found = projected(as_disease(model), draws=1500)
    assert len(found) == 2
    assert np.log(found.upper / found.lower).to_numpy() / (2 * 1.96) == pytest.approx(
        np.linalg.norm(moves, axis=0), rel=0.08
    )


def test_covariates_are_averaged_over_those_at_risk():
    """Strong effects, and everybody enters at 65: the curve must be that of a fit without covariates."""
    incidence = Transition(DESIGN_C.incidence.baseline, {"z1": 1.0, "z2": 0.15})
    cohort = simulate(replace(DESIGN_C, incidence=incidence, entry=None, youngest_entry=0), 30_000, None, seed=0)
    cohort = cohort.where(cohort.last_healthy > 65)
    cohort = replace(cohort, entry=np.full(len(cohort), 65.0))
    curve = as_disease(fit(cohort, Specification(covariates=["z1", "z2"]))).female.incidence
    for age in (70, 80, 88):
        years = (cohort.last_healthy.clip(age - 2, age + 2) - (age - 2)).sum()
        assert curve(np.array([age])) == pytest.approx((abs(cohort.diagnosis - age) < 2).sum() / years, rel=0.08)


@pytest.mark.parametrize(("mortality", "ratio"), [("S1", 0), ("S2", 1)])
def test_a_duration_term_is_carried_over(mortality, ratio):
    model = fitted(mortality=mortality)
    curves, expected = as_disease(model).male, rates(model, {}, [80], draws=0)
    assert curves.mortality_ratio == ratio
    assert curves.duration_mortality(expected.durations) == pytest.approx(expected.duration_mortality.value, rel=0.01)
    assert projected(as_disease(model), draws=5).value.gt(0).all()


def test_notes_say_what_was_averaged_and_shared():
    notes = disease_notes(fitted(covariates=("sex", "bmi")))
    assert "mix of: bmi" in notes[1]
    assert "too narrow for both" in next(filter(is_warning, notes))
    assert "same curves" in disease_notes(fitted())[1]


def test_time_since_entry_gives_no_disease():
    model = fit(simulate(DESIGN_A, 300, (2, 3), seed=0), Specification())
    assert "years since entry" in model.notes[0]
    with pytest.raises(InputError, match="needs rates by age"):
        as_disease(model)


def test_a_factor_has_the_ratios_and_the_prevalence_of_each_sex():
    model = fitted(covariates=("smoker", "bmi"), ill_mortality=(), strata=("sex",))
    factor, (sex, _, smoker) = as_factor(model, "smoker"), elderly().covariates.values()
    for row in (row for row in model.hazard_ratios() if row.term == "smoker: yes"):
        ratio = getattr(getattr(factor, row.transition), row.levels["sex"])
        assert (ratio.value, *ratio.interval) == pytest.approx((row.value, row.lower, row.upper), rel=1e-3)
    assert factor.ill_mortality == 1
    assert factor.prevalence.male.value == pytest.approx(smoker.values[sex.values == 1].mean(), rel=1e-3)
    assert "leaves this covariate out" in factor_notes(model, "smoker")[2]
    assert projected(as_disease(model), draws=5, factors=[factor]).value.gt(0).all()


def test_under_s2_a_factors_ratio_for_the_ill_lies_between_its_two_effects():
    model = fit(simulate(S2_DESIGN, 2000, None, seed=0), Specification(mortality="S2", covariates=["z1"]))
    _, *effects = (row.value for row in model.hazard_ratios())
    assert min(effects) < as_factor(model, "z1").ill_mortality.value < max(effects)


@pytest.mark.parametrize(("covariate", "message"), [("bmi", "present or absent"), ("sex", "apart already")])
def test_only_a_binary_covariate_other_than_sex_is_a_factor(covariate, message):
    with pytest.raises(InputError, match=message):
        as_factor(fitted(covariates=("sex", "bmi")), covariate)


@pytest.mark.parametrize(("times", "warns"), [(0.2, True), (1, False), (5, True)])
def test_a_cohort_unlike_the_nation_gets_a_warning(times, warns):
    model, ages = fitted(), np.arange(60, 111)
    own = rates(model, {}, ages + 0.5, draws=0).healthy_mortality.value
    mortality = Surface(60, 2030, own[:, None] / times)
    notes = mortality_notes(model, {"female": Nation(mortality, mortality)}, 2030)
    assert [note.values["ratio"] for note in notes] == pytest.approx([times] * warns, rel=0.05)
