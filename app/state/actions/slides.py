"""Actions that move between pages and slides. Nothing that is done in a presentation outlasts it."""

from typing import Any

from app.state.actions.pins import copied, open_scenario
from app.state.document import read, write
from app.state.model import State, scenario_in
from app.state.view import Resumed
from engine.scenario.documents import Document


def go_to(document: Document, state: State, _argument: str, page: Any) -> None:
    """Go to a page. A presentation starts from what is on screen, and gives Explore back as it was left."""
    if page == state.view.page == "present":
        return
    if state.view.page == "present":
        _end_talk(document, state)
    if page == "present":
        _start_talk(document, state)
    if page == state.view.page == "evidence":
        write(document, "view.evidence", None)
    write(document, "view.page", None if page == "explore" else page)


def _start_talk(document: Document, state: State) -> None:
    view, from_comparison = state.view, state.view.page == "compare" and state.can_compare
    document.pop("aside", None)
    for key in Resumed.model_fields:
        write(document, f"view.present.resume.{key}", read(document, f"view.{key}"))
    same = [index for index, pin in enumerate(state.pins) if pin.scenario == state.scenario]
    pinned = view.pin if view.pin in same else next(iter(same), None)
    write(document, "view.pin", pinned)
    write(document, "view.present.comparison", from_comparison or None)
    _hold_year_and_age(document, state.compared_at if from_comparison else (state.year, state.age))


def _end_talk(document: Document, state: State) -> None:
    edited = state.view.present.resume.pin
    _show(document, state, document.pop("aside", None) or copied(document), edited)
    for key in ("comparison", "resume", "year", "age"):
        write(document, f"view.present.{key}", None)


def _hold_year_and_age(document: Document, year_and_age: tuple[int, int]) -> None:
    for key, value in zip(("year", "age"), year_and_age, strict=True):
        write(document, f"view.present.{key}", value)


def _show(document: Document, state: State, scenario: Document, pin: int | None) -> None:
    """Open a scenario under Explore's own choices, of which an earlier slide may have had to drop some."""
    document["view"] |= state.view.present.resume.model_dump(exclude_none=True)
    open_scenario(document, state, scenario, pin)


def step(document: Document, state: State, _argument: str, steps: Any) -> None:
    """Move by `steps` slides. Each shows as it was before the talk, whatever was tried on it since."""
    slides = state.slides
    slide = slides[min(max(slides.index(state.slide) + steps, 0), len(slides) - 1)]
    if slide == state.slide:
        return
    if state.view.present.year is None:  # a link may open on a slide without naming one
        _hold_year_and_age(document, state.presented_at)
    write(document, "view.present.comparison", slide == "comparison" or None)
    if isinstance(slide, int):
        _show(document, state, document["pins"][slide], slide)
    elif slide == "unpinned":
        _show(document, state, document.get("aside") or copied(document), None)


def set_aside(document: Document, state: State) -> None:
    """Keep Explore's scenario under `aside`, when a slide or a slider of a presentation first replaces it."""
    is_presenting = state.view.page == read(document, "view.page") == "present"
    if is_presenting and scenario_in(document) != scenario_in(state.document):
        document.setdefault("aside", copied(state.document))
