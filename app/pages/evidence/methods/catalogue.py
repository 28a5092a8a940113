"""Every Evidence tool, under its question and in the order of the page."""

from app.pages.evidence.methods import biases, counts, matched, patients, planning, rates, regression, yearly
from engine.messages import Message

TOPICS = {
    Message("How much sooner do patients die?"): [
        patients.SMR,
        patients.NET_SURVIVAL,
        patients.MORTALITY_RATIO,
        patients.EXCESS_MORTALITY,
        patients.CENTRES,
        patients.COMPETING_EXITS,
    ],
    Message("Does a yearly measure predict onset or death?"): [yearly.YEARLY_MEASURE, yearly.CAUSES],
    Message("Is this exposure a risk factor?"): [
        counts.TWO_BY_TWO,
        counts.CONVERT,
        counts.GRADED,
        counts.STRATIFIED,
        counts.INTERACTION,
        counts.ATTRIBUTABLE,
        biases.CONFOUNDING,
        biases.SELECTION,
        biases.MISCLASSIFICATION,
        matched.MATCHED_PAIRS,
        matched.MATCHED_CLASSES,
        matched.MATCHED_SETS,
        regression.LOGISTIC,
        regression.CONDITIONAL_LOGISTIC,
        rates.EVENT_RATES,
        rates.STANDARDISE,
        rates.LIFE_TABLE,
        rates.AGE_PERIOD_COHORT,
    ],
    Message("How large a study would settle it?"): [
        planning.SAMPLE_SIZE,
        planning.POWER,
        planning.DETECTABLE_EFFECT,
        planning.MATCH_OR_ADJUST,
    ],
}
METHODS = {method.key: method for methods in TOPICS.values() for method in methods}
