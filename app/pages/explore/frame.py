"""A frame: everything that the page shows for one state."""

from typing import Annotated, Self

from pydantic import BaseModel, Field, ValidationError
from pydantic_core import to_json

from app.figures.chart import Chart, Json
from app.figures.indicator import Focus, indicator_charts
from app.locales import _, country_name
from app.pages.explore import sidebar, summary
from app.pages.explore.actions import ALL_PANELS
from app.pages.explore.edits import Edit, apply
from app.pages.explore.state import State, default_state, open_link
from app.pages.explore.topics import TOPIC_OF
from engine import InputError, Projection
from engine.cache import ResultCache
from engine.presets import catalogue
from engine.projection.notes import fitted_elsewhere, is_warning
from engine.scenario.files import parse_json
from engine.scenario.problems import explain


class FrameRequest(BaseModel):
    link: str
    edits: Annotated[list[Edit], Field(max_length=100)] = []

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
    focus = Focus(cache.project(state.scenario), state.sex, state.year, state.age)
    charts = indicator_charts(focus, state.view.show)
    figures = summary.key_figures(focus)

    texts = sidebar.readouts(state) | _small_print(focus.projection) | {"headline": summary.headline(focus)}
    for index, figure in enumerate(figures):
        texts |= {f"figure-{index}-{part}": getattr(figure, part) for part in ("label", "value", "change", "detail")}
    for index, chart in enumerate(charts):
        texts |= {f"chart-{index}-title": chart.title, f"chart-{index}-subtitle": chart.subtitle}
    return to_json(
        {
            "link": state.link,
            "linkProblem": link_problem,
            "refused": {path: _(message) for path, message in outcome.refused.items()},
            "rebuild": sorted(ALL_PANELS if link_problem else outcome.rebuild),
            "texts": texts,
            "tones": {f"figure-{index}-change": figure.tone for index, figure in enumerate(figures)},
            "charts": [_shown(chart, state) for chart in charts],
        }
        | _switches(state, focus)
    )


def _link_problem(error: InputError) -> str:
    problems = " ".join(f"{field}: {_(message)}" if field else _(message) for field, message in error.problems)
    return _("This link could not be opened, so the default scenario is shown. {problems}", problems=problems)


def _shown(chart: Chart, state: State) -> Json:
    return {"table": chart.table()._asdict()} if state.view.display == "table" else {"figure": chart.figure}


def _switches(state: State, focus: Focus) -> Json:
    """Which buttons are pressed, which groups of them are shown, and what makes the axes start afresh."""
    view, scenario = state.view, state.scenario
    topic = TOPIC_OF[view.show].default
    shown = {topic: True, "sexes": len(focus.projection.sexes) > 1, "ages": focus.is_at_age(view.show)}
    return {
        "topic": topic,
        "pressed": {"view.show": view.show, "view.sex": state.sex, "view.age": state.age, "view.display": view.display},
        "shown": [name for name, is_shown in shown.items() if is_shown],
        "ages": state.ages,
        "subject": [view.show, state.sex, state.age, scenario.population.country, scenario.years],
    }


def _small_print(projection: Projection) -> dict[str, str]:
    scenario = projection.scenario
    disease = catalogue("diseases").get(scenario.disease.preset or "")
    rates = _(disease.credit) if disease and disease.credit else _("your own disease rates")
    caveat = ""
    if fitted := fitted_elsewhere(scenario):
        country = country_name(scenario.population.country or "")
        caveat = _("Rates fitted for {fitted}, applied to {country}.", fitted=country_name(fitted), country=country)
    return {
        "source": _("Sources: UN World Population Prospects 2024; {rates}. A projection, not a forecast.", rates=rates),
        "caveat": caveat,
        "warning": " ".join([_(note) for note in projection.notes if is_warning(note)][:1]),
        "notes": "\n".join(_(note) for note in projection.notes) or _("There are no notes on this result."),
    }
