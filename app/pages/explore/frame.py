"""A frame: everything that the page shows for one state."""

from typing import Annotated, Self

from pydantic import BaseModel, Field, ValidationError
from pydantic_core import to_json

from app.figures.chart import Chart, Json
from app.figures.focus import Focus
from app.locales import _, country_name
from app.pages.explore import assumptions, sidebar
from app.pages.explore.actions import ALL_PANELS
from app.pages.explore.edits import Edit, apply
from app.pages.explore.headline import cost_headline, health_headline
from app.pages.explore.key_figures import certainty, cost_figures, health_figures
from app.pages.explore.state import State, default_state, open_link
from app.pages.explore.topics import TOPIC_OF
from app.pages.explore.views import Content, content_of
from engine import InputError, Projection, Scenario, project
from engine.cache import ResultCache
from engine.presets import catalogue
from engine.projection.notes import fitted_elsewhere, is_warning
from engine.projection.run import most_draws
from engine.scenario.files import parse_json
from engine.scenario.problems import explain

_FEWEST_DRAWS = 250
_USUAL_WORK, _LONGEST_WORK = 1_200_000, 6_000_000  # draws × strata × years: about 2 s and 10 s on two cores


class FrameRequest(BaseModel):
    link: str
    edits: Annotated[list[Edit], Field(max_length=100)] = []
    intervals: bool = False

    @classmethod
    def parse(cls, body: bytes) -> Self:
        try:
            return cls.model_validate(parse_json(body))
        except ValidationError as error:
            raise explain(error) from None


def frame_of(request: FrameRequest, cache: ResultCache) -> bytes:
    try:
        opened, link_problem = open_link(request.link), ""
    except InputError as error:
        opened, link_problem = default_state(), _link_problem(error)
    outcome = apply(opened, request.edits)
    state = outcome.state
    draws = _draws(state.scenario) if request.intervals else 0
    # The values that a slider passes through are quicker to solve than to store, and would crowd out the rest.
    projection = cache.project(state.scenario, draws) if request.intervals else project(state.scenario)
    focus = Focus(projection, state.sex, state.year, state.age)
    try:
        content = content_of(state, focus)
    except InputError as error:  # an explanation can be too large where the scenario itself is not
        content = Content([], _(error.problems[0].message))
    figures = cost_figures(focus) if state.is_about_costs else health_figures(focus)

    texts = sidebar.readouts(state) | assumptions.readouts(state) | _small_print(state, projection)
    texts |= {
        "headline": cost_headline(focus) if state.is_about_costs else health_headline(focus),
        "certainty": _("This scenario is too large for intervals here.")
        if request.intervals and not draws
        else certainty(focus),
        "hint" if content.charts else "empty": content.hint,
    }
    for index, figure in enumerate(figures):
        texts |= {f"figure-{index}-{part}": text for part, text in figure._asdict().items() if part != "tone"}
    for index, chart in enumerate(content.charts):
        texts |= {f"chart-{index}-title": chart.title, f"chart-{index}-subtitle": chart.subtitle}
    return to_json(
        {
            "link": state.link,
            "linkProblem": link_problem,
            "intervals": request.intervals,
            "refused": {path: _(message) for path, message in outcome.refused.items()},
            "rebuild": sorted(ALL_PANELS if link_problem else outcome.rebuild),
            "values": assumptions.interval_values(state) | sidebar.last_years(state),
            "strength": content.needed_strength,
            "texts": texts,
            "tones": {f"figure-{index}-change": figure.tone for index, figure in enumerate(figures)},
            "charts": [_shown(chart, state) for chart in content.charts],
        }
        | _switches(state, focus)
    )


def _draws(scenario: Scenario) -> int:
    """A thousand, or fewer where that would keep a meeting waiting; none where even the fewest would."""
    if most_draws(scenario, _LONGEST_WORK) < _FEWEST_DRAWS:
        return 0
    return min(max(most_draws(scenario, _USUAL_WORK) // _FEWEST_DRAWS * _FEWEST_DRAWS, _FEWEST_DRAWS), 1000)


def _link_problem(error: InputError) -> str:
    problems = " ".join(
        _("{field}: {problem}", field=field, problem=message) if field else _(message)
        for field, message in error.problems
    )
    return _("This link could not be opened, so the default scenario is shown. {problems}", problems=problems)


def _shown(chart: Chart, state: State) -> Json:
    return {"table": chart.table()._asdict()} if state.view.display == "table" else {"figure": chart.figure}


def _switches(state: State, focus: Focus) -> Json:
    """Which buttons are pressed, which groups of them are shown, and what makes the axes start afresh."""
    view, scenario, topic = state.view, state.scenario, TOPIC_OF[state.view.show]
    shown = {
        topic.default: True,
        "sexes": len(focus.projection.sexes) > 1,
        "ages": focus.is_at_age(state.goal or view.show) or state.age != state.ages[0],
        "no-chips": len(topic.views) == 1,
        "target": bool(state.goal) and focus.has_policy,
        "fewer": state.goal in ("cases", "new_cases"),
        "years-gained": state.goal == "disease_free_years",
    }
    return {
        "topic": topic.default,
        "pressed": {"view.show": view.show, "view.sex": state.sex, "view.age": state.age, "view.display": view.display},
        "shown": [name for name, is_shown in shown.items() if is_shown],
        "ages": state.ages,
        "subject": [view.show, state.sex, state.age, scenario.population.country, scenario.years],
    }


def _small_print(state: State, projection: Projection) -> dict[str, str]:
    scenario = projection.scenario
    disease = catalogue("diseases").get(scenario.disease.preset or "")
    rates = _(disease.credit) if disease and disease.credit else _("your own disease rates")
    caveats = []
    if fitted := fitted_elsewhere(scenario):
        country = country_name(scenario.population.country or "")
        caveats.append(
            _("Rates fitted for {fitted}, applied to {country}.", fitted=country_name(fitted), country=country)
        )
    if state.is_about_costs and (costs := state.cost_preset) and scenario.population.country not in costs.suggested_for:
        caveats.append(_("Costs are not this country's."))
    warning = _("These disease rates contradict national death rates at some ages. See the notes under Assumptions.")
    return {
        "source": _("Sources: UN World Population Prospects 2024; {rates}. A projection, not a forecast.", rates=rates),
        "caveat": " ".join(caveats),
        "warning": warning if any(map(is_warning, projection.notes)) else "",
        "notes": "\n".join(_(note) for note in projection.notes) or _("There are no notes on this result."),
    }
