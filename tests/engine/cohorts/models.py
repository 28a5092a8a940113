"""Cohorts and fits that several tests of the model share."""

from dataclasses import replace
from functools import cache

import numpy as np

from engine.cohorts.model import Specification, fit
from engine.cohorts.simulation import DESIGN_C, Design, Transition, Weibull, simulate
from engine.stats.covariates import Covariate
from engine.tables.people.cohort import Cohort

S2_DESIGN = Design(
    DESIGN_C.incidence,
    DESIGN_C.healthy_mortality,
    Transition(Weibull(1.5, 0.15), {"z1": -0.4}),
    closure=100,
    covariates=DESIGN_C.covariates,
    entry=DESIGN_C.entry,
    youngest_entry=65,
    duration="S2",
)


def read_paq(folder):
    rows = np.genfromtxt(folder / "data" / "paq1000.csv", delimiter=",", names=True)
    covariates = {name: Covariate(rows[name]) for name in ("certif", "gender")}
    diagnosis = np.where(rows["dementia"], rows["r"], np.nan)
    return Cohort(rows["e"], rows["l"], diagnosis, rows["t"], rows["death"] == 1, covariates)


@cache
def elderly(n=2000, visits=(2, 3)):
    """Design C, with its covariates as an analyst would bring them, and one that has no effect."""
    cohort = simulate(DESIGN_C, n, visits, seed=1)
    covariates = {
        "sex": Covariate(1 - cohort.covariates["z1"].values, ("female", "male")),
        "bmi": Covariate(24 + cohort.covariates["z2"].values),
        "smoker": Covariate((np.arange(n) % 4 == 0).astype(float), ("no", "yes")),
    }
    return replace(cohort, covariates=covariates, sex="sex")


@cache
def fitted(**keys):
    return fit(elderly(), Specification(**keys))


def adding(cohort, **covariates):
    return replace(cohort, covariates={**cohort.covariates, **covariates})


def true_parameters(model, design):
    """Of a Weibull design, in the terms of a fit without strata."""
    parameters = []
    for part in model.parts(model.strata[0]):
        transition, centre = getattr(design, part.transition), part.baseline.centre
        shape, rate = transition.baseline
        variables = [model.variables[column] for column in part.columns]
        effects = [transition.effects.get(variable.name, 0) for variable in variables]
        centring = np.dot(effects, [0 if variable.zero_or_one else variable.mean for variable in variables])
        parameters += [np.log(shape * rate * (rate * centre) ** (shape - 1)) + centring, shape - 1, *effects]
    return np.array(parameters)


def by_roots(model):
    """With draws of the roots of its spline coefficients, as in SmoothHazard. Those at 0 then hardly move."""
    return model.model_copy(update={"strata": tuple(x.model_copy(update={"axes": ()}) for x in model.strata)})
