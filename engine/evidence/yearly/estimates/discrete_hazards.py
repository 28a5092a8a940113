"""Discrete-time hazards on person-years: discrete Cox, pooled logistic, and polytomous logistic for causes."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from engine.arrays import Floats, Integers
from engine.evidence.inference import IntervalEstimate, chi_squared_test
from engine.evidence.ratio_conversion import RatioKind
from engine.evidence.regression.estimates.fitting import RegressionFit, fit_regression
from engine.evidence.regression.estimates.likelihoods import Binary, Link, Polytomous, check_cells, cox, width_of
from engine.evidence.yearly.estimates.histories import Histories, PersonYears
from engine.messages import refuse
from engine.stats.design_matrix import Design, design_of
from engine.stats.kaplan_meier import product_limit
from engine.stats.newton import wald_statistic

ModelName = Literal["discrete-cox", "pooled-logistic"]
Baseline = Literal["yearly", "line"]
Errors = Literal["model", "clustered"]

_LINKS: dict[ModelName, Link] = {"discrete-cox": "cloglog", "pooled-logistic": "logit"}


class Settings(NamedTuple):
    model: ModelName = "discrete-cox"
    baseline: Baseline = "yearly"
    errors: Errors = "model"

    @property
    def ratio_kind(self) -> RatioKind:
        return "hazard" if self.model == "discrete-cox" else "odds"


class HazardFit(NamedTuple):
    """A fit, and what it was fitted to. Its parameters are the baseline's, then the terms', the measure first."""

    rows: PersonYears
    design: Design
    fit: RegressionFit
    risks: Floats  # by row

    @property
    def logs(self) -> Floats:
        return self.fit.parameters[-len(self.design.terms) :]

    @property
    def errors(self) -> Floats:
        return self.fit.errors[-len(self.design.terms) :]

    def by_year(self) -> tuple[Integers, Floats, Floats, Floats]:
        """Return the years, the observed and the mean fitted risk in each, and the share with no event by its end."""
        years, positions, at_risk = np.unique(self.rows.years, return_inverse=True, return_counts=True)
        events, expected = (np.bincount(positions, x).astype(float) for x in (self.rows.outcomes > 0, self.risks))
        return years, events / at_risk, expected / at_risk, product_limit(events, at_risk)[0][1:]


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


def person_years(histories: Histories, lag: int, baseline: Baseline) -> PersonYears:
    count = int(histories.lengths(lag).sum())
    if not count:
        raise refuse("lag", "Nobody is followed for so long after a first answer. Choose a shorter lag.")
    years = histories.last_years.max() - histories.years.min() + 1
    check_cells(count * (2 * width_of(histories.variables) + (years if baseline == "yearly" else 2)))
    return histories.at_lag(lag)


def fit_hazards(histories: Histories, rows: PersonYears, settings: Settings) -> HazardFit:
    _check_events(rows.years, rows.outcomes > 0, settings.baseline)
    return fit_design(rows, design_of(histories.variables, rows.records), settings)


def fit_design(rows: PersonYears, design: Design, settings: Settings) -> HazardFit:
    baseline = baseline_of(rows.years, settings.baseline)
    binary = Binary(baseline, design.matrix, design.names, rows.outcomes > 0, _LINKS[settings.model])
    fitted = fit_regression(binary.model)
    if settings.errors == "clustered":
        fitted = binary.clustered(fitted, rows.people)
    return HazardFit(rows, design, fitted, binary.risks(fitted))


def fit_causes(rows: PersonYears, design: Design, baseline: Baseline) -> tuple[CauseEffects, RegressionFit]:
    columns = baseline_of(rows.years, baseline)
    fitted = fit_regression(Polytomous(columns, design.matrix, design.names, rows.outcomes).model)
    own = np.arange(len(fitted.parameters)).reshape(rows.outcomes.max(), -1)[:, columns.shape[1]]
    return CauseEffects(fitted.parameters[own], fitted.covariance[np.ix_(own, own)]), fitted


def baseline_of(years: Integers, baseline: Baseline) -> Floats:
    """Build the baseline's columns: an indicator for each year, or a line from the first year at risk."""
    if baseline == "line" and np.ptp(years):
        return np.column_stack([np.ones(len(years)), years - years.min()])
    return (years[:, None] == np.unique(years)).astype(float)


def _check_events(years: Integers, events: np.ndarray, baseline: Baseline) -> None:
    if not events.any():
        raise refuse("", "There is no event in the years at risk. Check the column of events, or choose a shorter lag.")
    if events.all():
        raise refuse("", "Every year at risk ends in an event. Check the column of events.")
    distinct, positions = np.unique(years, return_inverse=True)
    risks = np.bincount(positions, events) / np.bincount(positions)
    if baseline == "yearly" and (risks == 0).any():
        raise refuse(
            "baseline",
            "Year {year} has no event, so it cannot have a baseline of its own. Make the baseline a line.",
            year=int(distinct[risks.argmin()]),
        )
    if baseline == "yearly" and (risks == 1).any():
        raise refuse(
            "baseline",
            "Everybody at risk in year {year} has the event. Check that the others have their rows, or make the"
            " baseline a line.",
            year=int(distinct[risks.argmax()]),
        )
    with_events, with_others = distinct[risks > 0], distinct[risks < 1]
    if len(distinct) > 1 and (with_events.min() >= with_others.max() or with_events.max() <= with_others.min()):
        raise refuse(
            "",
            "The events all fall at one end of the follow-up, so no line fits. Check that each is marked in its year.",
        )


def drift(hazards: HazardFit, names: Sequence[str], settings: Settings) -> tuple[float, HazardFit]:
    """Let the first ratios change by year, in new terms with these names. Return the likelihood-ratio test and fit."""
    rows, (matrix, terms) = hazards.rows, hazards.design
    products = matrix[:, : len(names)] * (rows.years - rows.years.mean())[:, None]
    terms += tuple(term._replace(name=name) for term, name in zip(terms, names, strict=False))
    wider = fit_design(rows, Design(np.hstack([matrix, products]), terms), settings)
    return 2 * (wider.fit.log_likelihood - hazards.fit.log_likelihood), wider


def continuous_cox(histories: Histories, hazards: HazardFit) -> RegressionFit:
    """Fit Cox's model in continuous time, with the day of each entry and exit where the file has it."""
    rows, design = hazards.rows, hazards.design
    starts = np.maximum(rows.years, histories.entries[rows.people])
    stops = np.minimum(rows.years + 1, histories.exits[rows.people])
    return fit_regression(cox(starts, stops, rows.outcomes > 0, design.matrix, design.names))
