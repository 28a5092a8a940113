"""The yearly risks of several causes at once, by polytomous logistic regression."""

from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.evidence.inference import IntervalEstimate, chi_squared_test
from engine.evidence.regression.estimates.fitting import RegressionFit, fit_regression
from engine.evidence.regression.estimates.likelihoods import Polytomous
from engine.evidence.yearly.estimates.discrete_cox import Baseline, baseline_of
from engine.evidence.yearly.estimates.histories import PersonYears
from engine.stats.design_matrix import Design
from engine.stats.newton import wald_statistic


class CauseEffects(NamedTuple):
    """The measure's log odds ratio for each cause, from one polytomous model."""

    logs: Floats
    covariance: Floats

    def log_ratio(self, over: int, under: int | None = None) -> tuple[float, float]:
        """The log ratio of one cause, or of its ratio over another's, with its standard error."""
        causes = np.arange(len(self.logs))
        weights = 1.0 * (causes == over) - (causes == under)
        return float(weights @ self.logs), float(np.sqrt(weights @ self.covariance @ weights))

    def equality(self) -> IntervalEstimate:
        """Wald's test that all the causes have one ratio."""
        steps = np.diff(np.eye(len(self.logs)), axis=0)
        return chi_squared_test(wald_statistic(steps @ self.logs, steps @ self.covariance @ steps.T), len(steps))


def fit_causes(rows: PersonYears, design: Design, baseline: Baseline) -> tuple[CauseEffects, RegressionFit]:
    columns = baseline_of(rows.years, baseline)
    fitted = fit_regression(Polytomous(columns, design.matrix, design.names, rows.outcomes).model)
    own = np.arange(len(fitted.parameters)).reshape(rows.outcomes.max(), -1)[:, columns.shape[1]]
    return CauseEffects(fitted.parameters[own], fitted.covariance[np.ix_(own, own)]), fitted
