"""Gompertz-Makeham, A + B·exp(C·age), fitted to each birth cohort."""

from dataclasses import replace

import numpy as np

from engine.arrays import Floats
from engine.demography.smoothing.rates import failed_fit, part_to_fit, survivors
from engine.tables.surface import Surface

YOUNGEST = 40  # the law knows nothing of the deaths of infants, nor of the accidents of the young
OLDEST = 109
_PIVOT = 80  # where most deaths are, so that a curve's level and slope are nearly independent
# A curve is the logarithm of A, the logarithm of B·exp(C·pivot), and C.
_USUAL_CURVE = np.array([np.log(5e-4), np.log(0.06), 0.1])
_SPREAD = np.array([1.0, 0.5, 0.01])  # standard deviations between cohorts
_LEAST_DISPERSION = 0.01  # that of ten million births a year
_MOST_STEPS = 500
_MOST_HALVINGS = 30
_SETTLED = 1e-4  # the gain in log-likelihood below which a step is not worth taking


def smooth_by_cohort(mortality: Surface) -> Surface:
    """The table with each cohort's curve in place of its adult rates, carried on to age 109."""
    # The last age may be an open group, whose rate is that of older people.
    table = part_to_fit(mortality, YOUNGEST, min(OLDEST, mortality.last_age - 1), mortality.first_year)
    curves = _cohort_curves(table)

    ages, years = mortality.grid()
    ages = np.arange(mortality.first_age, max(OLDEST, mortality.last_age) + 1)[:, None]
    cohort = (years - ages - (table.first_year - table.last_age)).clip(0, len(curves) - 1)
    background, ageing = _terms(curves[cohort], ages + 0.5 - _PIVOT)
    rates = np.where((ages >= YOUNGEST) & (ages <= OLDEST), background + ageing, mortality.at(ages, years))
    return replace(mortality, values=rates)


def _cohort_curves(table: Surface) -> Floats:
    """Fit the curves [cohort, parameter], the oldest cohort first.

    Each is drawn towards the curve of the whole table, which settles what a few ages cannot.
    """
    ages, years = table.grid()
    cells = np.broadcast_arrays(years - ages - (table.first_year - table.last_age), ages - table.first_age)
    people, deaths = np.zeros((2, len(ages) + len(years) - 1, len(ages)))  # cohort, age
    people[*cells] = _people_behind(table)
    deaths[*cells] = people[*cells] * table.values

    from_pivot = ages[:, 0] + 0.5 - _PIVOT
    common = _fit(deaths.sum(axis=0)[None], people.sum(axis=0)[None], from_pivot, _USUAL_CURVE)
    return _fit(deaths, people, from_pivot, common[0])


def _people_behind(table: Surface) -> Floats:
    """The life table [age, year], scaled to the population whose rates would be as jagged from age to age."""
    people, rates = survivors(table), table.values
    jags = people[2:-2] * np.diff(rates, 4, axis=0)  # a fourth difference has 70 times the variance of its terms
    dispersion = (jags**2).sum() / 70 / (people * rates).sum()
    return people / max(dispersion, _LEAST_DISPERSION)


def _fit(deaths: Floats, people: Floats, from_pivot: Floats, usual: Floats) -> Floats:
    """Fisher scoring of all cohorts at once: a Poisson likelihood, and a normal prior around `usual`."""

    def merit(curves: Floats) -> Floats:
        rates = np.add(*_terms(curves[:, None], from_pivot))
        prior = (((curves - usual) / _SPREAD) ** 2).sum(axis=1) / 2
        return (deaths * np.log(rates) - people * rates).sum(axis=1) - prior

    curves = np.tile(usual, (len(deaths), 1))
    for _ in range(_MOST_STEPS):
        background, ageing = _terms(curves[:, None], from_pivot)
        rates = background + ageing
        slopes = np.stack(np.broadcast_arrays(background, ageing, ageing * from_pivot), axis=1)  # cohort, part, age
        score = (slopes * (deaths / rates - people)[:, None]).sum(axis=2) - (curves - usual) / _SPREAD**2
        information = (slopes * (people / rates)[:, None]) @ slopes.mT + np.diag(_SPREAD**-2)
        step = np.linalg.solve(information, score[..., None])[..., 0]
        unsettled = (step * score).sum(axis=1) > _SETTLED
        if not unsettled.any():
            return curves
        step /= np.abs(step / _SPREAD).max(axis=1, keepdims=True).clip(min=1)  # a far leap could overflow
        before = merit(curves)
        for _ in range(_MOST_HALVINGS):
            # Where the law fits badly, a step can cross the summit, gain next to nothing, and cross back.
            too_long = unsettled & (merit(curves + step) - before < (step * score).sum(axis=1) / 4)
            if not too_long.any():
                break
            step[too_long] /= 2
        curves[unsettled] += step[unsettled]
    raise failed_fit()


def _terms(curves: Floats, from_pivot: Floats) -> tuple[Floats, Floats]:
    """The part of the death rate that is the same at all ages, and the part that grows with age."""
    return np.exp(curves[..., 0]), np.exp(curves[..., 1] + curves[..., 2] * from_pivot)
