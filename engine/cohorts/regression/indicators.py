"""The indicators that can be regressed, and the links: the scales on which their effects add up."""

from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.cohorts.model.states import Outcomes
from engine.messages import Message

Indicator = Literal[
    "lifetime_risk",
    "disease_free_years",
    "years_with_disease",
    "life_expectancy_healthy",
    "risk",
    "healthy",
    "healthy_years",
]
LinkName = Literal["identity", "log", "logit", "cloglog"]
Scale = Literal["difference", "ratio", "odds ratio", "hazard ratio"]


class Link(NamedTuple):
    scale: Scale
    apply: Callable[[Floats], Floats]
    invert: Callable[[Floats], Floats]
    slope: Callable[[Floats], Floats]  # of `invert`

    def effect(self, contrast: Floats) -> Floats:
        return contrast if self.scale == "difference" else np.exp(contrast)


def _logistic(x: Floats) -> Floats:
    return np.exp(-np.logaddexp(0, -x))


IDENTITY = Link("difference", np.positive, np.positive, np.ones_like)
LOG = Link("ratio", np.log, np.exp, np.exp)
LOGIT = Link("odds ratio", lambda p: np.log(p / (1 - p)), _logistic, lambda x: _logistic(x) * _logistic(-x))
CLOGLOG = Link(
    "hazard ratio", lambda p: np.log(-np.log1p(-p)), lambda x: -np.expm1(-np.exp(x)), lambda x: np.exp(x - np.exp(x))
)
# The same link on the complement: only so does a chance of staying healthy give a ratio of hazards.
LOGLOG = Link("hazard ratio", lambda p: np.log(-np.log(p)), lambda x: np.exp(-np.exp(x)), lambda x: -CLOGLOG.slope(x))


class Definition(NamedTuple):
    name: Message
    unit: Literal["probability", "years"]
    parts: tuple[str, ...]  # the model's indicators that add up to it

    def among(self, outcomes: Outcomes) -> Floats:
        return np.sum([outcomes[part] for part in self.parts], axis=0)


DEFINITIONS: dict[Indicator, Definition] = {
    "lifetime_risk": Definition(Message("the lifetime risk"), "probability", ("risk",)),
    "disease_free_years": Definition(Message("the years free of the disease"), "years", ("healthy_years",)),
    "years_with_disease": Definition(Message("the years with the disease"), "years", ("ill_years",)),
    "life_expectancy_healthy": Definition(Message("life expectancy"), "years", ("healthy_years", "ill_years")),
    "risk": Definition(Message("the risk of onset"), "probability", ("risk",)),
    "healthy": Definition(Message("the chance of being alive and healthy"), "probability", ("healthy",)),
    "healthy_years": Definition(Message("the healthy years"), "years", ("healthy_years",)),
}
LIFELONG: tuple[Indicator, ...] = "lifetime_risk", "disease_free_years", "years_with_disease", "life_expectancy_healthy"
TO_HORIZON: tuple[Indicator, ...] = "risk", "healthy", "healthy_years"


def link_for(indicator: Indicator, name: LinkName) -> Link:
    if name == "identity":
        return IDENTITY
    if name == "log" or DEFINITIONS[indicator].unit == "years":
        return LOG
    if name == "logit":
        return LOGIT
    return LOGLOG if indicator == "healthy" else CLOGLOG
