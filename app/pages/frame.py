"""A frame: everything that the browser needs to show one state."""

from collections.abc import Sequence
from typing import Annotated, Self

from pydantic import BaseModel, Field, ValidationError
from pydantic_core import to_json

from app.charts.chart import Card, Json, Listing
from app.charts.palette import on_dark
from app.pages import present
from app.pages.compare import screen as compare
from app.pages.data import page as data
from app.pages.evidence import page as evidence
from app.pages.explore import screen as explore
from app.pages.screen import Screen
from app.pages.solving import Draw, FrameSolver, Solver
from app.state.actions import ALL_PANELS
from app.state.edits import Edit, apply
from app.state.model import State
from app.state.reading import default_state, open_link
from app.text.locales import _, explained
from engine import InputError
from engine.cache import ResultCache
from engine.scenario.files import parse_json
from engine.scenario.problems import explain


class Request(BaseModel):
    """What the page's scripts send."""

    link: str

    @classmethod
    def parse(cls, body: bytes) -> Self:
        try:
            return cls.model_validate(parse_json(body))
        except ValidationError as error:
            raise explain(error) from None


class FrameRequest(Request):
    edits: Annotated[list[Edit], Field(max_length=100)] = []
    intervals: bool = False


def screen_of(state: State, solve: Solver) -> Screen:
    if state.view.page == "methods":
        return Screen()
    if state.view.page == "data":
        return data.screen(state)
    if state.view.page == "evidence":
        return evidence.screen(state)
    screen = (compare if state.is_comparing else explore).screen(state, solve)
    return present.on_stage(screen, state) if state.view.page == "present" else screen


def frame_of(request: FrameRequest, cache: ResultCache, draw_apart: Draw | None = None) -> bytes:
    try:
        opened, link_problem = open_link(request.link), ""
    except InputError as error:
        text = _(
            "This link could not be opened, so the default scenario is shown. {problems}", problems=explained(error)
        )
        opened, link_problem = default_state(), text
    outcome = apply(opened, request.edits)
    state, view = outcome.state, outcome.state.view
    screen = FrameSolver(cache, request.intervals, not request.edits, draw_apart).show(screen_of, state)
    is_dark = view.page == "present" and view.present.theme == "dark"

    texts = screen.texts | captions_of(screen.cards) | {"pin-count": str(len(state.pins) or "")}
    for index, figure in enumerate(screen.key_figures):
        texts |= {f"figure-{index}-{part}": getattr(figure, part) for part in figure.TEXTS}
    terms = {f"figure-{index}": [figure.term, "interval"] for index, figure in enumerate(screen.key_figures)}
    charts = [_shown(card, state) for card in screen.cards]
    return to_json(
        {
            "link": state.link,
            "substance": state.substance,
            "linkProblem": link_problem,
            "notice": outcome.notice,
            "page": view.page,
            "theme": "dark" if is_dark else "light",
            "intervals": request.intervals,
            "refused": {path: _(message) for path, message in outcome.refused.items()},
            "rebuild": sorted(ALL_PANELS if link_problem else outcome.rebuild),
            "texts": texts,
            "terms": terms | {"charts": screen.terms},
            "tones": {f"figure-{index}-change": figure.tone for index, figure in enumerate(screen.key_figures)},
            "charts": on_dark(charts) if is_dark else charts,
            "arrangement": str(len(charts)) + " equal" * screen.has_equal_cards,
            "shown": [view.page, *screen.shown, *["key-figures"] * bool(screen.key_figures)],
            "pressed": screen.pressed | {"view.display": view.display},
            "disabled": screen.disabled,
            "values": screen.values,
            "subject": [screen.subject, view.page, is_dark],
            "tool": screen.tool,
            "strength": screen.strength,
        }
    )


def captions_of(cards: Sequence[Card]) -> dict[str, str]:
    return {
        f"chart-{index}-{part}": getattr(card, part)
        for index, card in enumerate(cards)
        for part in ("title", "subtitle")
    }


def _shown(card: Card, state: State) -> Json:
    if isinstance(card, Listing):
        return {"table": card.table._asdict(), "isListing": True}
    return {"table": card.table()._asdict()} if state.view.display == "table" else {"figure": card.figure}
