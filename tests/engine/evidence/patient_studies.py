"""Simulated patients with a known truth. The deaths are drawn here, with none of the engine's arithmetic."""

import numpy as np

from engine.evidence.patients.estimates import bootstrap
from engine.evidence.patients.estimates.competing_risks import Mixture, fit_mixture
from engine.evidence.patients.estimates.follow_up import LifeTable, Patients, split
from engine.evidence.patients.estimates.frailty import Groups, weibull_frailty
from engine.evidence.patients.estimates.weibull import Weibull
from engine.sexes import SEXES
from engine.tables.surface import Surface

RATES = 5e-5 * np.exp(0.09 * np.arange(120))
GOMPERTZ = LifeTable("Gompertz", {sex: Surface(0, 2000, RATES[:, None].copy()) for sex in SEXES})
SCALE, SHAPE, EFFECT, VARIANCE = 0.265, 0.7, 0.316, 0.25


def patients_of(time, died, **given):
    usual = {"age": 60.0, "year": 2000.0, "sex": 0, "entry": 0.0, "exited": False, "group": 0}
    design = np.asarray(given.pop("design", np.empty((len(time), 0))), dtype=float)
    columns = {key: np.broadcast_to(value, len(time)).copy() for key, value in (usual | given).items()}
    return Patients(time=np.asarray(time, dtype=float), died=np.asarray(died, dtype=bool), design=design, **columns)


def death_times(random, age, multiplier, scale=SCALE, shape=SHAPE):
    """The first death drawn within its own year of age; infinite past 16 years."""
    ages = np.floor(age)[:, None] + np.arange(17)
    starts, ends = (ages - age[:, None]).clip(min=0), ages + 1 - age[:, None]
    waits = random.exponential(size=ages.shape) / (RATES[ages.astype(int)] * multiplier[:, None])
    times = scale * ((starts / scale) ** shape + waits) ** (1 / shape)
    return np.where(times <= ends, times, np.inf).min(axis=1)


def in_centres(seed):
    random, group = np.random.default_rng(seed), np.repeat(np.arange(50), 60)
    age, exposed, closing = random.uniform(40, 75, 3000), random.random(3000) < 0.35, random.uniform(2, 15, 3000)
    death = death_times(random, age, random.gamma(1 / VARIANCE, VARIANCE, 50)[group] * np.exp(EFFECT * exposed))
    return patients_of(np.minimum(death, closing), death <= closing, age=age, group=group, design=exposed[:, None])


def recovery(replicates):
    """Estimates less the truth [replicate, (log scale, shape, effect, variance)], and the effect's coverage."""
    errors, covered = [], []
    for seed in range(replicates):
        patients = in_centres(seed)
        model = Weibull(split(patients, GOMPERTZ), patients.design)
        found = weibull_frailty(model, Groups(patients.group, patients.died))
        level, effect, log_shape = found.fit.parameters
        shape = np.exp(log_shape)
        errors.append([-level / shape - np.log(SCALE), shape - SHAPE, effect - EFFECT, found.variance - VARIANCE])
        covered.append(abs(effect - EFFECT) < 1.96 * found.fit.errors[1])
    return np.array(errors), float(np.mean(covered))


def with_exits(seed, size=600, late=0.0):
    """Two in five are bound for an exit with scale 6 and shape 1.2. Entry is delayed by up to `late` years."""
    random = np.random.default_rng(seed)
    age, year, is_bound = random.uniform(55, 80, size), random.uniform(2000, 2012, size), random.random(size) < 0.4
    wait = np.where(is_bound, 6 * random.weibull(1.2, size), death_times(random, age, np.ones(size), scale=0.1))
    time, entry = np.minimum(wait, 2015 - year), random.uniform(0, late, size)
    seen = wait == time
    patients = patients_of(time, seen & ~is_bound, age=age, year=year, exited=seen & is_bound, entry=entry)
    return patients.where(entry < time)


def fit_test_p_values(cohorts, replicates, size=600):
    p_values = []
    for seed in range(cohorts):
        model = Mixture(with_exits(seed, size), GOMPERTZ)
        p_values.append(bootstrap.fit_test(model, fit_mixture(model).parameters, replicates, seed, lambda _: None)[0])
    return np.array(p_values)
