"""Adult death rates as the product of an effect of age, one of the calendar year and one of the year of birth."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, Integers
from engine.demography.smoothing.effects import Effects, Layout, fit_counts
from engine.demography.smoothing.rates import Drift, part_to_fit, survivors
from engine.tables.surface import Surface

_YOUNGEST = 30  # a cohort's fortune in childhood says little about its old age
_COHORT_WIDTH = 5  # years; the first and last single cohorts are seen only once
_STIFFNESS = 100  # a bend of 0.1 in a log rate weighs as much as one death


@dataclass(frozen=True, eq=False)
class AgePeriodCohort:
    table: Surface  # the rates that were fitted
    effects: Effects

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
