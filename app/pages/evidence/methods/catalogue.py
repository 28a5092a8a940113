"""Every Evidence tool, in the order of the page."""

from app.pages.evidence.methods.declaring import Method, Topic
from app.pages.evidence.methods.exposure import (
    age_period_cohort,
    attributable,
    conditional_logistic,
    confounding,
    convert,
    event_rates,
    graded,
    interaction,
    life_table,
    logistic,
    matched_classes,
    matched_pairs,
    matched_sets,
    misclassification,
    selection,
    standardise,
    stratified,
    two_by_two,
)
from app.pages.evidence.methods.mortality import (
    centres,
    competing_exits,
    excess_mortality,
    mortality_ratio,
    net_survival,
    smr,
)
from app.pages.evidence.methods.study import detectable_effect, match_or_adjust, power, sample_size
from app.pages.evidence.methods.yearly import causes, yearly_measure
from engine.messages import Message

TOPICS: dict[Topic, Message] = {
    "mortality": Message("How much sooner do patients die?"),
    "yearly": Message("Does a yearly measure predict onset or death?"),
    "exposure": Message("Is this exposure a risk factor?"),
    "study": Message("How large a study would settle it?"),
}
_LISTED: list[Method] = [
    # Mortality
    smr.METHOD,
    net_survival.METHOD,
    mortality_ratio.METHOD,
    excess_mortality.METHOD,
    centres.METHOD,
    competing_exits.METHOD,
    # Yearly
    yearly_measure.METHOD,
    causes.METHOD,
    # Exposure: counts
    two_by_two.METHOD,
    convert.METHOD,
    graded.METHOD,
    stratified.METHOD,
    interaction.METHOD,
    attributable.METHOD,
    confounding.METHOD,
    selection.METHOD,
    misclassification.METHOD,
    matched_pairs.METHOD,
    matched_classes.METHOD,
    matched_sets.METHOD,
    # Exposure: people
    logistic.METHOD,
    conditional_logistic.METHOD,
    # Exposure: rates
    event_rates.METHOD,
    standardise.METHOD,
    life_table.METHOD,
    age_period_cohort.METHOD,
    # Study
    sample_size.METHOD,
    power.METHOD,
    detectable_effect.METHOD,
    match_or_adjust.METHOD,
]
METHODS = {method.key: method for method in _LISTED}
