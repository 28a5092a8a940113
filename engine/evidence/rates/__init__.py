"""Events and person-years: rates, survival, standardisation and trends."""

from engine.evidence.rates.comparing import event_rates
from engine.evidence.rates.standardising import standardise
from engine.evidence.rates.survival import life_table
from engine.evidence.rates.trends import age_period_cohort

__all__ = ["age_period_cohort", "event_rates", "life_table", "standardise"]
