"""The indicators that can be regressed, and the link that suits each."""

from typing import Literal, NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.cohorts.model.states import Outcomes
from engine.cohorts.regression.effects import Faithfulness, Indicator
from engine.cohorts.regression.intervals import Estimates
from engine.cohorts.regression.links import CLOGLOG, IDENTITY, LOG, LOGIT, LOGLOG, Link, LinkName
from engine.messages import Message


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


class Regressed(NamedTuple):
    """One indicator's regression."""

    link: Link
    estimates: Estimates
    predictions: Floats  # for each person or profile
    faithfulness: Faithfulness | None = None


def link_for(indicator: Indicator, name: LinkName) -> Link:
    if name == "identity":
        return IDENTITY
    if name == "log" or DEFINITIONS[indicator].unit == "years":
        return LOG
    if name == "logit":
        return LOGIT
    return LOGLOG if indicator == "healthy" else CLOGLOG
