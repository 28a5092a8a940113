"""The age-period-cohort regression: ln rate = age effect + drift · year + period curvature + cohort curvature.

Year of birth is year less age, so no data can give a straight trend to period rather than to cohort. All of it
goes to the drift: each curvature has no mean and no slope, when weighted by the table's events.
"""

from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Floats, Integers
from engine.demography.smoothing.rates import Drift, failed_fit, part_to_fit, roughness, survivors
from engine.tables.surface import Surface

_CONSTRAINTS = 3  # on the mean of the period effect, and on the mean and slope of the cohort effect
_MOST_STEPS = 100
_LONGEST_STEP = 2.0  # in any log rate; a far leap could overflow
_SETTLED = 1e-9  # the gain in log-likelihood below which a step is not worth taking, for each cell
_YOUNGEST = 30  # a cohort's fortune in childhood says little about its old age
_COHORT_WIDTH = 5  # years; the first and last single cohorts are seen only once
_STIFFNESS = 100  # a bend of 0.1 in a log rate weighs as much as one death


@dataclass(frozen=True, eq=False)
class Layout:
    """The points at which each effect has a value. Between them it is linear, and beyond them flat."""

    ages: Floats
    years: Floats
    births: Floats
    periods: Floats  # the table's years, unless the period effect is straight

    @classmethod
    def of(cls, ages: Floats, years: Floats, cohort_width: float) -> "Layout":
        first, last = years[0] - ages[-1], years[-1] - ages[0]
        return cls(ages, years, np.linspace(first, last, max(1, int((last - first) / cohort_width)) + 1), years)

    def without_cohorts(self) -> "Layout":
        """Leave the cohort effect only two points, so that it cannot bend and is all drift."""
        return replace(self, births=self.births[[0, -1]])

    def without_periods(self) -> "Layout":
        return replace(self, periods=self.periods[[0, -1]])


@dataclass(frozen=True, eq=False)
class AgePeriodCohortEffects:
    layout: Layout
    age: Floats  # log rates in the central year
    period: Floats
    cohort: Floats
    central_year: float
    drift: float  # of the log rate, each year
    drift_error: float  # the standard error, were the dispersion 1
    dispersion: float
    freedom: int  # the residual degrees of freedom

    def log_rates(self, ages: Floats, years: Floats) -> Floats:
        return (
            np.interp(ages, self.layout.ages, self.age)
            + self.drift * (years - self.central_year)
            + np.interp(years, self.layout.periods, self.period)
            + np.interp(years - ages, self.layout.births, self.cohort)
        )

    def drift_by_counts(self) -> Drift:
        """Return the drift with the interval of Poisson counts, widened if the rates scatter more than those would."""
        return Drift.estimated(self.drift, self.drift_error * np.sqrt(max(1, self.dispersion)), np.inf)

    def drift_by_scatter(self) -> Drift:
        """Return the drift with an interval from the residuals alone, for when the numbers of events are not known."""
        return Drift.estimated(self.drift, self.drift_error * np.sqrt(self.dispersion), self.freedom)


def fit_counts(layout: Layout, events: Floats, person_years: Floats, stiffness: float) -> AgePeriodCohortEffects:
    """Poisson regression of events [age, year], by reweighted least squares."""
    regression = _Regression(layout, events, stiffness)
    by_age = (events.sum(axis=1) + 0.5) / person_years.sum(axis=1)  # the half keeps an age without events finite
    logs = np.log(by_age)[:, None] + np.zeros_like(events)
    for _ in range(_MOST_STEPS):
        expected = person_years * np.exp(logs)
        surplus = np.divide(events - expected, expected, out=np.zeros_like(logs), where=expected > 0)
        step = regression.fitted(logs + surplus, expected) - logs
        if (expected * step**2).mean() < _SETTLED:
            return regression.effects(logs + surplus, expected)
        logs += step / max(1, np.abs(step).max() / _LONGEST_STEP)
    raise failed_fit()


def fit_rates(layout: Layout, rates: Floats, stiffness: float) -> AgePeriodCohortEffects:
    """Unweighted least squares of the logarithms of rates [age, year], without the zeros."""
    used = (rates > 0).astype(float)
    return _Regression(layout, used, stiffness).effects(np.log(np.where(used, rates, 1)), used)


class _Regression:
    """Weighted least squares on a table's cells. The coefficients are those of age, then period, then cohort.

    `stiffness` penalises bends, so that an effect with no events of its own continues the line of its neighbours.
    """

    def __init__(self, layout: Layout, events: Floats, stiffness: float) -> None:
        from scipy import sparse
        from scipy.interpolate import BSpline
        from scipy.linalg import block_diag

        ages, years = (axis.ravel() for axis in np.meshgrid(layout.ages, layout.years, indexing="ij"))
        axes = [(ages, layout.ages), (years, layout.periods), (years - ages, layout.births)]
        bases = [BSpline.design_matrix(at, np.pad(knots, 1, mode="edge"), 1) for at, knots in axes]
        self.layout = layout
        self.design = sparse.hstack(bases, format="csr")
        bends = stiffness * block_diag(*(roughness(len(knots), order=2) for _, knots in axes))

        share = events.ravel() / events.sum()
        self.central_year = float(share @ years)
        period_mean, period_slope = _mean_and_slope(layout.periods, share @ bases[1])
        cohort_mean, cohort_slope = _mean_and_slope(layout.births, share @ bases[2])
        # Of the two slopes, the data settle only the sum.
        self.net_drift = np.concatenate([np.zeros_like(layout.ages), period_slope, cohort_slope])
        # The constraints choose among coefficients that give the same rates, so their weight changes no result.
        constraints = block_diag(np.empty((0, len(layout.ages))), [period_mean], [cohort_mean, cohort_slope])
        constraints /= np.linalg.norm(constraints, axis=1, keepdims=True)
        self.penalty = sparse.csc_array(bends + events.mean() * constraints.T @ constraints)

    def fitted(self, values: Floats, weights: Floats) -> Floats:
        (coefficients,) = self._solve(weights, self._totals(values, weights))
        return (self.design @ coefficients).reshape(values.shape)

    def effects(self, values: Floats, weights: Floats) -> AgePeriodCohortEffects:
        coefficients, covariances = self._solve(weights, self._totals(values, weights), self.net_drift)
        residuals = values.ravel() - self.design @ coefficients
        freedom = np.count_nonzero(weights) - (np.count_nonzero(self.design.T @ weights.ravel()) - _CONSTRAINTS)

        periods = slice(len(self.layout.ages), len(self.layout.ages) + len(self.layout.periods))
        drift = float(self.net_drift @ coefficients)
        return AgePeriodCohortEffects(
            self.layout,
            age=coefficients[: periods.start],
            period=coefficients[periods] - drift * (self.layout.periods - self.central_year),
            cohort=coefficients[periods.stop :],
            central_year=self.central_year,
            drift=drift,
            drift_error=float(np.sqrt(self.net_drift @ covariances)),
            dispersion=float(weights.ravel() @ residuals**2 / max(freedom, 1)),
            freedom=int(freedom),
        )

    def _solve(self, weights: Floats, *sides: Floats) -> list[Floats]:
        # The dense solvers wait on their threads, and are several times slower when the cores are busy.
        from scipy.sparse.linalg import splu

        information = self.design.T @ (self.design * weights.reshape(-1, 1))
        try:
            factors = splu((information + self.penalty).tocsc())
        except RuntimeError:  # the matrix is singular
            raise failed_fit() from None
        return [factors.solve(side) for side in sides]

    def _totals(self, values: Floats, weights: Floats) -> Floats:
        return self.design.T @ (weights * values).ravel()


def _mean_and_slope(points: Floats, shares: Floats) -> tuple[Floats, Floats]:
    """The rows that, times an effect at these points, give its weighted mean and its weighted slope."""
    centred = points - shares @ points
    return shares, shares * centred / (shares @ centred**2)


@dataclass(frozen=True, eq=False)
class AgePeriodCohort:
    table: Surface  # the rates that were fitted
    effects: AgePeriodCohortEffects

    @property
    def drift(self) -> Drift:
        return self.effects.drift_by_scatter()

    def rates(self, ages: Integers, years: Integers) -> Floats:
        """Fitted or forecast rates, at ages and years that broadcast together; past the table's ages, the nearest."""
        ages = ages.clip(self.table.first_age, self.table.last_age)
        return np.exp(self.effects.log_rates(ages.astype(float), years.astype(float)))


def fit_age_period_cohort(mortality: Surface, first_year: int) -> AgePeriodCohort:
    table = part_to_fit(mortality, _YOUNGEST, mortality.last_age, first_year)
    ages, years = table.grid()
    layout = Layout.of(ages[:, 0].astype(float), years.astype(float), _COHORT_WIDTH)
    people = survivors(table)
    return AgePeriodCohort(table, fit_counts(layout, people * table.values, people, _STIFFNESS))
