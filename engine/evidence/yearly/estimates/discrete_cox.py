"""The yearly risk of an event, on person-years: the discrete Cox model and pooled logistic regression."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from engine.arrays import Floats, Integers
from engine.evidence.ratio_conversion import RatioKind
from engine.evidence.regression.estimates.fitting import RegressionFit, fit_regression
from engine.evidence.regression.estimates.likelihoods import Binary, Link, cox
from engine.evidence.yearly.estimates.histories import Histories, PersonYears
from engine.messages import refuse
from engine.stats.design_matrix import Design, design_of
from engine.stats.kaplan_meier import product_limit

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
    settings: Settings
    fit: RegressionFit
    risks: Floats  # by row

    @property
    def logs(self) -> Floats:
        return self.fit.parameters[-len(self.design.terms) :]

    @property
    def errors(self) -> Floats:
        return self.fit.errors[-len(self.design.terms) :]

    def refitted(self, model: ModelName) -> "HazardFit":
        return fit_design(self.rows, self.design, self.settings._replace(model=model))

    def drift(self, names: Sequence[str]) -> tuple[float, "HazardFit"]:
        """Let the first ratios change by year, in terms with these names. Return the likelihood-ratio test and fit."""
        years, (matrix, terms) = self.rows.years, self.design
        products = matrix[:, : len(names)] * (years - years.mean())[:, None]
        terms += tuple(term._replace(name=name) for term, name in zip(terms, names, strict=False))
        wider = fit_design(self.rows, Design(np.hstack([matrix, products]), terms), self.settings)
        return 2 * (wider.fit.log_likelihood - self.fit.log_likelihood), wider

    def continuous_cox(self, histories: Histories) -> RegressionFit:
        """Fit Cox's model in continuous time, with the day of each entry and exit where the file has it."""
        starts = np.maximum(self.rows.years, histories.entries[self.rows.people])
        stops = np.minimum(self.rows.years + 1, histories.exits[self.rows.people])
        return fit_regression(cox(starts, stops, self.rows.outcomes > 0, self.design.matrix, self.design.names))

    def by_year(self) -> tuple[Integers, Floats, Floats, Floats]:
        """Return the years, the observed and the mean fitted risk in each, and the share with no event by its end."""
        years, positions, at_risk = np.unique(self.rows.years, return_inverse=True, return_counts=True)
        events, expected = (np.bincount(positions, x).astype(float) for x in (self.rows.outcomes > 0, self.risks))
        return years, events / at_risk, expected / at_risk, product_limit(events, at_risk)[0][1:]


def fit_hazards(histories: Histories, rows: PersonYears, settings: Settings) -> HazardFit:
    _check_events(rows.years, rows.outcomes > 0, settings.baseline)
    return fit_design(rows, design_of(histories.variables, rows.records), settings)


def fit_design(rows: PersonYears, design: Design, settings: Settings) -> HazardFit:
    baseline = baseline_of(rows.years, settings.baseline)
    binary = Binary(baseline, design.matrix, design.names, rows.outcomes > 0, _LINKS[settings.model])
    fitted = fit_regression(binary.model)
    if settings.errors == "clustered":
        fitted = binary.clustered(fitted, rows.people)
    return HazardFit(rows, design, settings, fitted, binary.risks(fitted))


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
