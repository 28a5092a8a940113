"""Actions that bring an estimate into the scenario, and keep its source for as long as its value."""

from collections.abc import Iterator
from typing import Any

from app.state.actions.policy import FIRST_STRENGTH, start_year_of
from app.state.document import read, write
from app.state.model import State
from engine.scenario.documents import Document
from engine.sexes import SEXES


def use_ratio(document: Document, state: State, _argument: str, factor: Any) -> None:
    """Add or update a risk factor. It changes nothing until an intervention acts on it, so it is given one."""
    name, names = factor["name"], state.scenario.factor_names
    if name in names:
        known = document["factors"][names.index(name)]
        known |= factor | {"sources": (known.get("sources") or {}) | factor["sources"]}
    else:
        document.setdefault("factors", []).append(factor)
        document.pop("joint_prevalence", None)  # it says nothing of the new factor
    if all(item.factor != name for item in state.scenario.interventions):
        intervention = {"factor": name, "remove": FIRST_STRENGTH, "year": start_year_of(state.scenario)}
        document.setdefault("interventions", []).append(intervention)
    write(document, "view.page", None)


def use_mortality(document: Document, _state: State, _argument: str, estimate: Any) -> None:
    for sex, curves in estimate["rates"].items():
        for key, curve in curves.items():
            write(document, f"disease.{sex}.{key}", curve)
    for key, source in estimate["sources"].items():
        write(document, f"disease.sources.{key}", source)
    write(document, "view.page", None)


def use_trend(document: Document, state: State, _argument: str, change: Any) -> None:
    """Set the background trend, from the first year on, as when its slider is moved."""
    first = state.scenario.years[0]
    document["trend"] = {"annual_change": change, "start": first, "reference": first}
    write(document, "view.page", None)


def forget_sources(document: Document, before: Document) -> None:
    """Drop the source of each value that has changed since `before`."""
    earlier = {(name, key): (source, value) for _part, name, key, source, value in _sourced(before)}
    for part, name, key, source, value in list(_sourced(document)):
        old_source, old_value = earlier.get((name, key), (None, None))
        if source == old_source and value != old_value:
            del part["sources"][key]
            write(part, "sources", part["sources"] or None)


def _sourced(document: Document) -> Iterator[tuple[Document, str | None, str, str, Any]]:
    """Yield each value that has a source: its factor or disease, the factor's name, the key, source and value."""
    disease = document["disease"]
    for part in [disease, *(document.get("factors") or ())]:
        if isinstance(sources := read(part, "sources"), dict):
            for key, source in sources.items():
                if part is disease:
                    yield part, None, key, source, [read(part, f"{sex}.{key}") for sex in SEXES]
                else:
                    yield part, part.get("name") or part.get("preset"), key, source, part.get(key)
