"""Models of the yearly risk of an event, on person-years."""

from typing import Literal, NamedTuple

import numpy as np

from engine.arrays import Floats, Integers
from engine.evidence import checks
from engine.evidence.ratio_conversion import RatioKind
from engine.evidence.regression.fitting import RegressionFit, fit_regression
from engine.evidence.regression.models import Binary, Link, cox
from engine.evidence.regression.subjects import check_cells, width_of
from engine.evidence.yearly.histories import Histories, PersonYears
from engine.messages import Message, refuse
from engine.stats.design_matrix import Design, design_of

ModelName = Literal["discrete-cox", "pooled-logistic"]
Baseline = Literal["yearly", "line"]
Errors = Literal["model", "clustered"]

MODELS: dict[ModelName, Message] = {
    "discrete-cox": Message("Discrete Cox"),
    "pooled-logistic": Message("Pooled logistic"),
}
LONGEST_LAG = 30
_LINKS: dict[ModelName, Link] = {"discrete-cox": "cloglog", "pooled-logistic": "logit"}


class Settings(NamedTuple):
    model: ModelName = "discrete-cox"
    baseline: Baseline = "yearly"
    errors: Errors = "model"

    @property
    def measure(self) -> RatioKind:
        return "hazard" if self.model == "discrete-cox" else "odds"

    def checked(self) -> "Settings":
        checks.choice("model", self.model, MODELS)
        checks.choice("baseline", self.baseline, ("yearly", "line"))
        checks.choice("errors", self.errors, ("model", "clustered"))
        return self


class Hazards(NamedTuple):
    """A fit, and what it was fitted to. Its coefficients are the baseline's, then the terms', the measure first."""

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


def person_years(histories: Histories, lag: int, baseline: Baseline) -> PersonYears:
    count = int(histories.lengths(lag).sum())
    if not count:
        raise refuse("lag", "Nobody is followed for so long after a first answer. Choose a shorter lag.")
    years = histories.last_years.max() - histories.years.min() + 1
    check_cells(count * (2 * width_of(histories.variables) + (years if baseline == "yearly" else 2)))
    return histories.at_lag(lag)


def fit_hazards(histories: Histories, rows: PersonYears, settings: Settings) -> Hazards:
    check_events(rows.years, rows.outcomes > 0, settings.baseline)
    return fit_design(rows, design_of(histories.variables, rows.records), settings)


def fit_design(rows: PersonYears, design: Design, settings: Settings) -> Hazards:
    baseline = baseline_of(rows.years, settings.baseline)
    binary = Binary(baseline, design.matrix, design.names, rows.outcomes > 0, _LINKS[settings.model])
    fitted = fit_regression(binary.model)
    if settings.errors == "clustered":
        fitted = binary.clustered(fitted, rows.people)
    return Hazards(rows, design, fitted, binary.risks(fitted))


def baseline_of(years: Integers, baseline: Baseline) -> Floats:
    """A line starts from the first year at risk."""
    if baseline == "line" and np.ptp(years):
        return np.column_stack([np.ones(len(years)), years - years.min()])
    return (years[:, None] == np.unique(years)).astype(float)


def check_events(years: Integers, events: np.ndarray, baseline: Baseline) -> None:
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


def drift(hazards: Hazards, count: int, settings: Settings) -> tuple[float, Hazards]:
    """Whether the first `count` ratios change by year: a likelihood-ratio statistic, and the model that lets them."""
    rows, (matrix, terms) = hazards.rows, hazards.design
    products = matrix[:, :count] * (rows.years - rows.years.mean())[:, None]
    names = tuple(term._replace(name=Message("{name} × year", name=term.name)) for term in terms[:count])
    wider = fit_design(rows, Design(np.hstack([matrix, products]), terms + names), settings)
    return 2 * (wider.fit.log_likelihood - hazards.fit.log_likelihood), wider


def continuous_cox(histories: Histories, hazards: Hazards) -> RegressionFit:
    """With the day of each entry and exit, where the file has it."""
    rows, design = hazards.rows, hazards.design
    starts = np.maximum(rows.years, histories.entries[rows.people])
    stops = np.minimum(rows.years + 1, histories.exits[rows.people])
    return fit_regression(cox(starts, stops, rows.outcomes > 0, design.matrix, design.names))
