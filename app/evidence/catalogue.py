"""Every Evidence tool, in the order of the page."""

from app.evidence.declaring import Method, Topic
from app.evidence.exposure import two_by_two
from app.evidence.mortality import centres, competing_exits, excess_mortality, mortality_ratio, net_survival, smr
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
    # Exposure: counts
    two_by_two.METHOD,
    # Exposure: people
    # Exposure: rates
    # Study
]
METHODS = {method.key: method for method in _LISTED}
