"""The registry of views: every tab above Explore's charts, and every view under it.

To add a view, add its entry to `TOPICS`. Its button, its key in links and its exports follow.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from app.pages.explore import contents
from app.pages.explore.contents import Content
from app.state.model import State
from app.text.focus import Focus
from app.text.locales import _
from app.text.wording import has_costs
from engine import InputError, Scenario
from engine.analysis.target import Goal
from engine.messages import Message


class Need(NamedTuple):
    """Something that a scenario must have before a view can be drawn."""

    is_met: Callable[[Scenario], bool]
    advice: Message  # in place of the charts, until it is met


POLICY = Need(lambda x: bool(x.interventions), Message("Choose a policy, or add a measure, to see this."))
FACTOR = Need(lambda x: bool(x.factors), Message("Add a measure against a risk factor to see this."))
COSTS = Need(
    has_costs, Message("No cost of care is known for this disease. Enter one under “Assumptions and sources”.")
)
PROGRAMME_COST = Need(
    lambda x: any(item.cost for item in x.interventions),
    Message("No measure has a cost yet. Enter one under “Who, when and cost”."),
)


class ExploreView(NamedTuple):
    key: str  # in links, as `view.show`
    label: Message  # on its button
    draw: Callable[[State, Focus], Content] = contents.indicator  # by default, the indicator that has this key
    needs: tuple[Need, ...] = ()
    goal: Goal | None = None  # what a target is set on
    is_slow: bool = False  # it solves the scenario many times, so it waits its turn
    is_of_the_ill: bool = False  # it cannot be shown at the entry age, when nobody is ill
    without_policy: "ExploreView | None" = None  # the view that takes its place where there is no policy
    terms: tuple[str, ...] = ()  # its entries in the glossary, if not the one that has this key

    def content(self, state: State, focus: Focus) -> Content:
        """Its charts and their hint, or why there are none."""
        for need in self.needs:
            if not need.is_met(state.scenario):
                return Content([], _(need.advice))
        try:
            return self.draw(state, focus)
        except InputError as error:  # an explanation can be too large where the scenario itself is not
            return Content([], _(error.problems[0].message))


class Topic(NamedTuple):
    name: Message  # on its tab
    views: list[ExploreView]
    is_about_uncertainty: bool = False

    @property
    def default(self) -> str:
        """The key of the view that its tab opens. The page also knows the tab by this key."""
        return self.views[0].key


def _target(key: str, label: Message, goal: Goal) -> ExploreView:
    draw = partial(contents.target, goal)
    return ExploreView(key, label, draw, (POLICY,), goal, is_slow=True, terms=("strength", goal))


_GROWTH = ExploreView("growth", Message("Why cases grow"), contents.growth)

TOPICS = (
    Topic(Message("Cases"), [ExploreView("cases", Message("Cases"))]),
    Topic(
        Message("Prevalence"),
        [
            ExploreView("prevalence", Message("With ageing")),
            ExploreView("standardised_prevalence", Message("Without ageing")),
        ],
    ),
    Topic(Message("New cases"), [ExploreView("new_cases", Message("New cases"))]),
    Topic(
        Message("Years"),
        [
            ExploreView("disease_free_years", Message("Disease-free")),
            ExploreView("years_with_disease", Message("With disease")),
            ExploreView("life_expectancy", Message("Life expectancy")),
            ExploreView("life_expectancy_healthy", Message("… if healthy")),
            ExploreView("life_expectancy_ill", Message("… if ill"), is_of_the_ill=True),
        ],
    ),
    Topic(
        Message("Risk"),
        [
            ExploreView("lifetime_risk", Message("Lifetime risk")),
            ExploreView("mean_onset_age", Message("Age at onset")),
        ],
    ),
    Topic(
        Message("Population"),
        [
            ExploreView("population", Message("People")),
            ExploreView("deaths", Message("Deaths")),
            ExploreView("person_years_healthy", Message("Years lived healthy")),
            ExploreView("person_years_ill", Message("Years lived ill")),
        ],
    ),
    Topic(
        Message("Costs"),
        [
            ExploreView("care_cost", Message("Care"), needs=(COSTS,)),
            ExploreView("people_reached", Message("People reached"), needs=(POLICY, COSTS)),
            ExploreView("programme_cost", Message("Programme"), needs=(COSTS, PROGRAMME_COST)),
            ExploreView("total_cost", Message("Total"), needs=(COSTS,)),
            ExploreView("cumulative_total_cost", Message("Cost so far"), needs=(COSTS,)),
            ExploreView("qalys", Message("QALYs"), needs=(COSTS,)),
            ExploreView("cumulative_qalys", Message("QALYs so far"), needs=(COSTS,)),
        ],
    ),
    Topic(
        Message("Why?"),
        [
            ExploreView("effect", Message("How the policy acts"), contents.effect, without_policy=_GROWTH),
            _GROWTH,
            ExploreView(
                "attributable",
                Message("Cases due to each factor"),
                contents.attribution,
                needs=(FACTOR,),
                is_slow=True,
                terms=("attributable", "factor"),
            ),
        ],
    ),
    Topic(
        Message("How sure?"),
        [
            ExploreView("sensitivity", Message("What matters most"), contents.tornado, is_slow=True),
            ExploreView("variants", Message("Other models"), contents.variants, is_slow=True),
            ExploreView(
                "ill_mortality", Message("Deaths of the ill"), contents.ill_mortality, terms=("variants", "healthy")
            ),
        ],
        is_about_uncertainty=True,
    ),
    Topic(
        Message("Target"),
        [
            _target("target_cases", Message("Fewer cases"), "cases"),
            _target("target_new_cases", Message("Fewer new cases"), "new_cases"),
            _target("target_years", Message("Healthy years"), "disease_free_years"),
        ],
    ),
)
VIEWS = {view.key: view for topic in TOPICS for view in topic.views}
TOPIC_OF = {view.key: topic for topic in TOPICS for view in topic.views}
