"""Patients' mortality as that of the scenario's disease."""

import math

from app.pages.evidence.to_scenario.proposal import Proposal, method_text, source_text
from app.state.document import plain
from app.text import number_formats
from app.text.locales import _
from app.text.values import DISEASE_CURVES
from app.text.wording import disease_name, people
from engine import Scenario
from engine.evidence.finding import Kind, PatientMortality
from engine.evidence.number_formats import written
from engine.evidence.patients.findings.conversion import against_the_healthy
from engine.messages import Message, is_warning
from engine.scenario.parts import DiseaseRates
from engine.scenario.values import Curve

_MOST_POINTS = 5


def propose(mortality: PatientMortality, origin: Message, scenario: Scenario) -> Proposal:
    curves, notes = against_the_healthy(mortality, scenario)
    account = _(
        "{label}: {method}. Converted from against everyone to against the healthy, with the scenario's prevalence.",
        label=mortality.label,
        method=method_text(mortality),
    )
    source = source_text(account, origin)
    changed = [
        (sex, key, curve)
        for sex, rates in curves.items()
        for key, curve in rates.items()
        if key == mortality.curve or curve != DiseaseRates.model_fields[key].default
    ]
    rows = [[f"{_(DISEASE_CURVES[key])}\n{people(sex)}", _glimpse(key, curve)] for sex, key, curve in changed]
    edit = {sex: {name: plain(curve) for name, curve in rates.items()} for sex, rates in curves.items()}
    headline = _("These patients' mortality replaces that of people with {disease}.", disease=disease_name(scenario))
    return Proposal(
        headline,
        ("use_mortality", {"rates": edit, "sources": {key: source for _sex, key, _curve in changed}}),
        [*rows, [_("Source"), source]],
        [note for note in notes if not is_warning(note)],
        " ".join(map(_, filter(is_warning, notes))),
    )


def _glimpse(key: str, curve: float | Curve[float]) -> str:
    """Write a few of a curve's points. All of them are in the assumptions panel."""
    kind: Kind = "number" if key == "mortality_ratio" else "share"
    if not isinstance(curve, Curve):
        return _(written(curve, kind))
    points = list(zip(curve.at, curve.values, strict=True))
    few = points[:: math.ceil(len(points) / _MOST_POINTS)]
    texts = [
        _("{value} at year {point}", value=value, point=point)
        if key == "duration_mortality"
        else _("{value} at age {point}", value=value, point=point)
        for value, point in ((written(y, kind), number_formats.typed(x)) for x, y in few)
    ]
    return _("; ").join(texts + ["…"] * (len(few) < len(points)))
