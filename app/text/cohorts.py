"""The plain names of a cohort's models and results."""

from typing import NamedTuple

from app.text.locales import _
from app.text.units import Kind
from engine.cohorts.model import IllnessDeathFit
from engine.cohorts.regression import AGE_AT_ENTRY
from engine.messages import Message

BASELINES = {"weibull": Message("Weibull"), "gompertz": Message("Gompertz"), "spline": Message("Splines")}
MORTALITIES = {
    "markov": Message("By age (Markov)"),
    "S2": Message("Adds a part by time ill (S2)"),
    "S1": Message("By time ill alone (S1)"),
}
TRANSITIONS = {
    "incidence": Message("Risk of onset"),
    "healthy_mortality": Message("Risk of death if healthy"),
    "ill_mortality": Message("Risk of death if ill"),
}
SCALES = {
    "difference": Message("Differences"),
    "ratio": Message("Ratios"),
    "odds ratio": Message("Odds ratios"),
    "hazard ratio": Message("Hazard ratios"),
}


class Indicator(NamedTuple):
    label: Message
    kind: Kind
    is_lifelong: bool = False


OUTCOMES = {
    "lifetime_risk": Indicator(Message("Lifetime risk"), "share", True),
    "disease_free_years": Indicator(Message("Disease-free years"), "years", True),
    "years_with_disease": Indicator(Message("Years ill"), "years", True),
    "life_expectancy_healthy": Indicator(Message("Life expectancy if healthy"), "years", True),
    "life_expectancy_ill": Indicator(Message("Life expectancy if ill"), "years", True),
    "alive_at_closing_age": Indicator(Message("Still alive at the end"), "share", True),
    "healthy": Indicator(Message("Alive and healthy"), "share"),
    "ill": Indicator(Message("Alive and ill"), "share"),
    "dead": Indicator(Message("Dead"), "share"),
    "dead_without_disease": Indicator(Message("Dead, never ill"), "share"),
    "dead_with_disease": Indicator(Message("Dead, after falling ill"), "share"),
    "alive_if_ill": Indicator(Message("Alive, if ill at the start"), "share"),
    "dead_if_ill": Indicator(Message("Dead, if ill at the start"), "share"),
    "risk": Indicator(Message("Chance of falling ill"), "share"),
    "healthy_years": Indicator(Message("Years lived healthy"), "years"),
}


def covariate_name(name: str) -> str:
    """A covariate's name: the user's own word, except for the one that the regression adds."""
    return _("age at entry") if name == AGE_AT_ENTRY else name


def level_name(fit: IllnessDeathFit, covariate: str, level: str) -> str:
    """The name of a covariate's level: the user's own word, except for the sexes, which are translated."""
    return {"female": _("female"), "male": _("male")}.get(level, level) if covariate == fit.sex else level
