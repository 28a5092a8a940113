"""The age-period-cohort model against the two simpler ones."""

from typing import NamedTuple

import numpy as np

from engine.calibration.incidence_trend import IncidenceDrift, fit_table
from engine.demography.smoothing.age_period_cohort import AgePeriodCohortEffects
from engine.tables.incidence import IncidenceTable


class Misfit(NamedTuple):
    """How far a model is from the rates."""

    size: float  # the deviance of counts, or else the sum of the squared residuals of log rates
    freedom: int

    def beyond(self, fuller: "Misfit") -> "Misfit":
        return Misfit(self.size - fuller.size, self.freedom - fuller.freedom)


class Misfits(NamedTuple):
    age_period: Misfit
    age_cohort: Misfit
    age_period_cohort: Misfit


def misfits(table: IncidenceTable, full: IncidenceDrift) -> Misfits:
    from scipy.special import kl_div

    rates, layout = table.rates[full.kept], full.effects.layout
    person_years = None if table.person_years is None else table.person_years[full.kept]

    def misfit(effects: AgePeriodCohortEffects) -> Misfit:
        logs = effects.log_rates(layout.ages[:, None], layout.years)
        if person_years is None:
            return Misfit(float(((np.log(rates[rates > 0]) - logs[rates > 0]) ** 2).sum()), effects.freedom)
        return Misfit(2 * float((person_years * kl_div(rates, np.exp(logs))).sum()), effects.freedom)

    simpler = (fit_table(x, rates, person_years) for x in (layout.without_cohorts(), layout.without_periods()))
    return Misfits(*map(misfit, (*simpler, full.effects)))
