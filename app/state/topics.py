"""The tabs above the charts, and what each can show."""

from typing import NamedTuple

from engine.analysis.target import Goal
from engine.messages import Message


class Topic(NamedTuple):
    name: Message
    views: dict[str, Message]  # each with the label of its button; the first is the default

    @property
    def default(self) -> str:
        return next(iter(self.views))


def _topic(name: str, **views: str) -> Topic:
    return Topic(Message(name), {view: Message(label) for view, label in views.items()})


COSTS = _topic(
    "Costs",
    care_cost="Care",
    people_reached="People reached",
    programme_cost="Programme",
    total_cost="Total",
    cumulative_total_cost="Cost so far",
    qalys="QALYs",
    cumulative_qalys="QALYs so far",
)
DOUBTS = _topic(
    "How sure?", sensitivity="What matters most", variants="Other models", ill_mortality="Deaths of the ill"
)
TOPICS = (
    _topic("Cases", cases="Cases"),
    _topic("Prevalence", prevalence="With ageing", standardised_prevalence="Without ageing"),
    _topic("New cases", new_cases="New cases"),
    _topic(
        "Years",
        disease_free_years="Disease-free",
        years_with_disease="With disease",
        life_expectancy="Life expectancy",
        life_expectancy_healthy="… if healthy",
        life_expectancy_ill="… if ill",
    ),
    _topic("Risk", lifetime_risk="Lifetime risk", mean_onset_age="Age at onset"),
    _topic(
        "Population",
        population="People",
        deaths="Deaths",
        person_years_healthy="Years lived healthy",
        person_years_ill="Years lived ill",
    ),
    COSTS,
    _topic("Why?", effect="How the policy acts", growth="Why cases grow", attributable="Cases due to each factor"),
    DOUBTS,
    _topic("Target", target_cases="Fewer cases", target_new_cases="Fewer new cases", target_years="Healthy years"),
)
GOALS: dict[str, Goal] = {
    "target_cases": "cases",
    "target_new_cases": "new_cases",
    "target_years": "disease_free_years",
}
TOPIC_OF = {view: topic for topic in TOPICS for view in topic.views}
