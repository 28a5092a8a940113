"""From local data to the ratios that a scenario needs. Each tool is one function, which returns a `Finding`."""

from engine.evidence.counts.findings.graded_exposure import graded_exposure
from engine.evidence.counts.findings.interaction import interaction
from engine.evidence.counts.findings.matched_classes import matched_classes
from engine.evidence.counts.findings.matched_sets import matched_pairs, matched_sets
from engine.evidence.counts.findings.misclassification import misclassification
from engine.evidence.counts.findings.published_ratios import attributable_fraction, convert_ratio
from engine.evidence.counts.findings.selection_bias import selection_bias
from engine.evidence.counts.findings.stratified import stratified
from engine.evidence.counts.findings.two_by_two import two_by_two
from engine.evidence.counts.findings.unmeasured_confounding import confounding
from engine.evidence.finding import Finding
from engine.evidence.patients import centres, competing_exits, excess_mortality, mortality_ratio, net_survival, smr
from engine.evidence.planning.findings.match_or_adjust import match_or_adjust
from engine.evidence.planning.findings.sample_size_and_power import detectable_effect, power, sample_size
from engine.evidence.rates.findings.age_period_cohort import age_period_cohort
from engine.evidence.rates.findings.event_rates import event_rates
from engine.evidence.rates.findings.life_table import life_table
from engine.evidence.rates.findings.standardisation import standardise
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
