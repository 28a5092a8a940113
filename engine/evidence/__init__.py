"""From local data to the ratios that a scenario needs. Each tool is one function, which returns a `Finding`."""

from engine.evidence.counts import (
    attributable_fraction,
    confounding,
    convert_ratio,
    graded_exposure,
    interaction,
    matched_classes,
    matched_pairs,
    matched_sets,
    misclassification,
    selection_bias,
    stratified,
    two_by_two,
)
from engine.evidence.finding import Finding
from engine.evidence.patients import centres, competing_exits, excess_mortality, mortality_ratio, net_survival, smr
from engine.evidence.planning import detectable_effect, match_or_adjust, power, sample_size
from engine.evidence.rates import age_period_cohort, event_rates, life_table, standardise
from engine.evidence.regression import conditional_logistic, logistic
from engine.evidence.yearly import causes, yearly_measure

__all__ = [
    "Finding",
    "age_period_cohort",
    "attributable_fraction",
    "causes",
    "centres",
    "competing_exits",
    "conditional_logistic",
    "confounding",
    "convert_ratio",
    "detectable_effect",
    "event_rates",
    "excess_mortality",
    "graded_exposure",
    "interaction",
    "life_table",
    "logistic",
    "match_or_adjust",
    "matched_classes",
    "matched_pairs",
    "matched_sets",
    "misclassification",
    "mortality_ratio",
    "net_survival",
    "power",
    "sample_size",
    "selection_bias",
    "smr",
    "standardise",
    "stratified",
    "two_by_two",
    "yearly_measure",
]
