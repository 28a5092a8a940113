"""The arithmetic, against worked values, identities, slow direct sums and simulations."""

import numpy as np
import pytest
from pytest import approx  # noqa: PT013
from scipy.integrate import quad
from scipy.optimize import approx_fprime

from engine.evidence.patients.estimates import bootstrap, excess_hazard
from engine.evidence.patients.estimates.competing_risks import (
    Mixture,
    cumulative_incidences,
    fit_mixture,
    fitted_shares,
)
from engine.evidence.patients.estimates.follow_up import LifeTable, Segments, split
from engine.evidence.patients.estimates.frailty import Groups, cox_frailty, weibull_frailty
from engine.evidence.patients.estimates.pohar_perme import ederer_ii, pohar_perme
from engine.evidence.patients.estimates.relative_mortality import fit_ratio
from engine.evidence.patients.estimates.weibull import Weibull, fit_weibull
from engine.sexes import SEXES
from engine.tables.surface import Surface
from tests.engine.evidence import patient_studies as studies
from tests.engine.evidence.patient_studies import GOMPERTZ, patients_of

NOISE = np.random.default_rng(0).uniform(0.02, 0.4, (2, 110, 30))  # so that a wrong cell shows
ROUGH = LifeTable("rough", {sex: Surface(0, 2000, NOISE[index]) for index, sex in enumerate(SEXES)})
ONES = LifeTable("ones", {sex: Surface(0, 2000, np.ones((110, 30))) for sex in SEXES})
WEIBULL = np.array([-0.699 * np.log(0.265), np.log(0.699)])


@pytest.fixture(scope="module")
def mixed():
    """With late entry, ties, and birthdays on 1 January."""
    random, size = np.random.default_rng(1), 120
    entry = random.integers(0, 8, size) / 4 * (random.random(size) < 0.4)
    fate, group = random.random(size), random.integers(8, size=size)
    return patients_of(
        entry + np.ceil(random.exponential(1 + group, size).clip(max=12) * 4) / 4,
        fate < 0.5,
        exited=fate > 0.75,
        age=random.integers(200, 320, size) / 4,
        year=2000 + random.integers(0, 40, size) / 4,
        sex=random.integers(2, size=size),
        entry=entry,
        group=group,
        design=np.column_stack([random.random(size) < 0.5, random.normal(size=size)]),
    )


def rates_at(patients, times):
    """Time, patient: just before each time."""
    times = np.reshape(times, (-1, 1)) - 1e-7
    return NOISE[patients.sex, (patients.age + times).astype(int), (patients.year + times - 2000).astype(int)]


def followed_at(patients, times):
    return (patients.entry < np.reshape(times, (-1, 1))) & (np.reshape(times, (-1, 1)) <= patients.time)


def test_worked_weibull_ratio():
    segments = Segments(
        np.zeros(3, int), np.array([0, 0.5, 1.5]), np.array([0.5, 1.5, 2.3]), np.array([0.01, 0.012, 0.015])
    )
    ratios = Weibull(split(patients_of([1, 5], [1, 1]), None), np.empty((2, 0)))(WEIBULL).log_rate

    assert Weibull(segments, np.empty((1, 0)))(WEIBULL).total == approx([0.054740], 1e-4)
    assert np.exp(ratios) == approx([1.7686, 1.0895], 1e-4)


@pytest.mark.parametrize(
    ("deaths", "total", "variance", "value"), [(3, 2, 0.5, -2.367124), (216, 200, 0.1, -200.972329)]
)
def test_worked_frailty_term(deaths, total, variance, value):
    groups = Groups(np.zeros(deaths, int), np.ones(deaths, bool))

    assert groups.integrated(np.array([total]), variance) == approx(value, abs=1e-6)


def test_worked_pearson_statistic():
    observed = np.array([99, 57, 94, 55, 116, 50, 107, 54])
    expected = np.array([91.268, 52.314, 110.839, 55.313, 76.417, 36.171, 62.793, 30.080])

    assert bootstrap.EventCounts(np.empty(0), observed, expected).distance == approx(79.57, abs=0.01)


def test_segments_hold_the_rates_of_a_walk_by_quarters(mixed):
    segments, times = split(mixed, ROUGH), np.arange(1, 60) / 4

    assert segments.totals(segments.expected) == approx((rates_at(mixed, times) * followed_at(mixed, times)).sum(0) / 4)
    assert segments.rate[segments.last] == approx(np.diag(rates_at(mixed, mixed.time)))


def test_a_rate_of_one_extra_cuts_and_no_frailty_change_nothing(mixed):
    def fitted(segments):
        return fit_weibull(Weibull(segments, mixed.design), mixed.died)

    segments, whole = split(mixed, ROUGH), fitted(split(mixed, ROUGH))
    frail = Groups(mixed.group, mixed.died).fit(Weibull(segments, mixed.design), 1e-12, whole.parameters)

    assert fitted(split(mixed, ONES)).log_likelihood == approx(fitted(split(mixed, None)).log_likelihood, abs=1e-6)
    assert fitted(segments.cut(np.arange(0.1, 9, 0.3))).log_likelihood == approx(whole.log_likelihood, abs=1e-6)
    assert frail.log_likelihood == approx(whole.log_likelihood, abs=1e-6)


def test_inverting_the_total_hazard(mixed):
    parameters, totals = np.array([0.3, 0.2, -0.4, -0.3]), np.random.default_rng(2).exponential(size=len(mixed))
    model = Weibull(split(mixed, ROUGH), mixed.design)
    times = model.time_to(parameters, totals)
    seen = np.isfinite(times)
    stopped = mixed.replace(time=times).where(seen)

    assert list(seen) == list(model(parameters).total >= totals)
    assert Weibull(split(stopped, ROUGH), stopped.design)(parameters).total == approx(totals[seen], abs=1e-9)


def test_andersen_with_late_entry_against_direct_sums(mixed):
    times = mixed.time[mixed.died]

    def direct(effects):
        weights = rates_at(mixed, times) * followed_at(mixed, times) * np.exp(mixed.design @ effects)
        return np.log(np.diag(weights[:, mixed.died]) / weights.sum(axis=1)).sum()

    found = fit_ratio(mixed, split(mixed, ROUGH), "cox", "breslow").fit

    assert found.log_likelihood == approx(direct(found.parameters))
    assert approx_fprime(found.parameters, direct) == approx(0, abs=1e-4)
    assert np.linalg.inv(found.covariance) == approx(-hessian(direct, found.parameters), abs=0.01)


def hessian(function, point, step=1e-3):
    steps = np.eye(len(point)) * step
    corners = [(1, 1), (1, -1), (-1, 1), (-1, -1)]
    return np.array(
        [[sum(a * b * function(point + a * x + b * y) for a, b in corners) for x in steps] for y in steps]
    ) / (4 * step**2)


def test_cox_frailty_is_the_maximum_of_the_penalised_likelihood(mixed):
    times, found = (
        mixed.time[mixed.died],
        cox_frailty(split(mixed, ROUGH).risk_sets(mixed.died), mixed.design, Groups(mixed.group, mixed.died)),
    )
    exposure = rates_at(mixed, times) * followed_at(mixed, times)

    def direct(point):
        weights = exposure * np.exp(mixed.design @ point[:2] + point[2:][mixed.group])
        penalty = (point[2:] - np.exp(point[2:])).sum() / found.variance
        return np.log(np.diag(weights[:, mixed.died]) / weights.sum(axis=1)).sum() + penalty

    means = (1 + found.variance * found.deaths) / (1 + found.variance * found.totals)
    point = np.r_[found.fit.parameters, np.log(means)]

    assert found.variance > 0.05
    assert approx_fprime(point, direct) == approx(0, abs=2e-3)
    assert found.fit.covariance == approx(np.linalg.inv(-hessian(direct, point))[:2, :2], abs=1e-5)


def test_the_limits_of_the_variance_lie_on_its_profile():
    patients = studies.in_centres(0)
    model, groups = Weibull(split(patients, GOMPERTZ), patients.design), Groups(patients.group, patients.died)
    found = weibull_frailty(model, groups)

    assert 0 < found.limits[0] < found.variance < found.limits[1]
    for limit in found.limits:
        drop = found.fit.log_likelihood - groups.fit(model, limit, found.fit.parameters).log_likelihood
        assert 2 * drop == approx(3.8415, abs=0.01)


def test_net_survival_with_late_entry_against_small_steps(mixed):
    times, grid = np.arange(1, 6 * 256 + 1) / 256, np.array([0, 0.5, 2, 6])
    rates, followed = rates_at(mixed, times), followed_at(mixed, times)
    dying, ends = mixed.died & (times[:, None] == mixed.time), np.cumsum(rates, axis=0) / 256
    at = np.searchsorted(times, grid[1:])

    def mean(values, logs):
        return (values * np.exp(logs) * followed).sum(axis=1) / (np.exp(logs) * followed).sum(axis=1)

    direct = np.cumprod((1 - mean(dying, ends)) * np.exp(mean(rates, ends - rates / 512) / 256))

    assert pohar_perme(mixed, ROUGH, grid).value[1:] == approx(direct[at], 1e-6)
    assert ederer_ii(mixed, split(mixed, ROUGH), grid)[1:] == approx(np.exp(-np.cumsum(mean(rates, 0)) / 256)[at])


def test_hakulinen_tenkanen_against_a_binomial_regression():
    from statsmodels.genmod.families import Binomial, links
    from statsmodels.genmod.generalized_linear_model import GLM

    patients, edges = studies.in_centres(0).until(4), np.array([0, 1, 4.0])
    cells = excess_hazard.cells_of(patients, GOMPERTZ, edges)
    found = excess_hazard.fit_hakulinen_tenkanen(cells, 2)

    class Relative(links.CLogLog):
        def __call__(self, share):
            return np.log((-np.log1p(-share) - cells.expected).clip(min=1e-4))

        def inverse(self, log):
            return -np.expm1(-cells.expected - np.exp(log))

        def deriv(self, share):
            return 1 / ((1 - share) * np.exp(self(share)))

    terms = np.column_stack([np.eye(2)[cells.band], cells.design])
    other = GLM(cells.deaths / cells.at_risk, terms, Binomial(Relative()), var_weights=cells.at_risk).fit(
        start_params=[-5, -5, 0], tol=1e-12
    )
    third = patients.where((patients.time > 2) & (patients.design[:, 0] == 0))
    part = third.age % 1
    hazards = (1 - part) * studies.RATES[third.age.astype(int) + 2] + part * studies.RATES[third.age.astype(int) + 3]

    assert found.parameters == approx(other.params, abs=1e-4)
    assert excess_hazard.deviance(cells, found)[0] == approx(other.deviance, abs=1e-5)
    assert cells.at_risk[2] == len(third) - (~third.died & (third.time < 3)).sum() / 2
    assert cells.deaths[2] == (third.died & (third.time <= 3)).sum()
    assert cells.expected[2] == approx(-np.log(np.exp(-hazards).mean()))


def test_the_mixtures_derivatives_with_late_entry(mixed):
    model, point = Mixture(mixed, ROUGH), np.random.default_rng(3).normal(-0.2, 0.2, 9)
    _, gradient, information = model(point)

    assert gradient == approx(approx_fprime(point, lambda x: model(x)[0]), abs=1e-4)
    assert information == approx(-approx_fprime(point, lambda x: model(x)[1]), abs=1e-4)


def test_the_mixtures_shares_and_expected_events():
    patients, point = patients_of([4.0], [False], age=70.3), np.array([-0.4, -2, 0.2, 1.6, -0.35])
    model, cuts = Mixture(patients, GOMPERTZ), np.array([0.1, 0.25, 0.5, 1, 2, 3])

    def intensity(time):
        one = patients.replace(time=np.array([time]))
        exits = Mixture(one.replace(exited=np.array([True])), GOMPERTZ)
        return np.exp(exits(point)[0] - Mixture(one, GOMPERTZ)(point)[0])

    expected = model.expected(point, cuts)

    assert fitted_shares(model, point, np.array([0, 4.0]))[:, 1].sum() + np.exp(model(point)[0]) == approx(1, abs=1e-9)
    assert expected.sum() == approx(-model(point)[0], abs=1e-6)
    assert expected[0].sum() == approx(quad(intensity, 0, 4, epsrel=1e-4, epsabs=1e-4)[0], 1e-3)


def test_the_mixture_recovers_its_truth_despite_late_entry():
    model = Mixture(studies.with_exits(0, 16_000, late=2), GOMPERTZ)
    found = fit_mixture(model)
    truth = [np.log(0.4 / 0.6), -1.2 * np.log(6), np.log(1.2), -0.7 * np.log(0.1), np.log(0.7)]
    counts = bootstrap.counts_of(model, found.parameters)

    assert np.abs((found.parameters - truth) / found.errors).max() < 3
    assert counts.distance < 15  # of 8 cells
    grid = np.array([1, 3, 8.0])
    for fitted, seen in zip(
        fitted_shares(model, found.parameters, grid), cumulative_incidences(model.patients, grid), strict=True
    ):
        assert fitted == approx(seen.value, abs=0.015)


def test_frailty_recovers_its_truth():
    errors, coverage = studies.recovery(12)

    assert (np.abs(errors.mean(axis=0)) < 3 * errors.std(axis=0, ddof=1) / np.sqrt(12)).all()
    assert (errors.std(axis=0) < [0.5, 0.05, 0.15, 0.12]).all()
    assert coverage >= 10 / 12


def test_the_fit_test_accepts_the_true_model_and_rejects_a_wrong_one():
    wrong = Mixture(studies.with_exits(0, 1500), None, (False, False))

    assert 0.25 < studies.fit_test_p_values(8, 19, size=300).mean() < 0.8
    assert bootstrap.fit_test(wrong, fit_mixture(wrong).parameters, 19, 0, lambda _: None) == (0.05, 0)


def test_potential_follow_up_with_dates_and_without():
    patients, random = studies.with_exits(0, 4000), np.random.default_rng(1)  # not the stream that drew their ages
    undated = bootstrap.potential_follow_up(patients.replace(year=0 * patients.year), random)

    assert bootstrap.potential_follow_up(patients, random) == approx(2015 - patients.year)
    assert np.quantile(undated, [0.25, 0.5, 0.75]) == approx([6, 9, 12], abs=0.3)
    assert (undated >= patients.time).all()
