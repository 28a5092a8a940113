"""Patients' mortality as that of the scenario's disease."""

from app.locales import _
from app.pages.evidence.using.plan import Plan, clause, kept
from app.state.document import plain
from app.words.values import DISEASE_CURVES, Scale, describe
from app.words.wording import disease_name, people
from engine import Scenario
from engine.evidence.finding import PatientMortality
from engine.evidence.patients.conversion import against_the_healthy
from engine.messages import Message
from engine.projection.notes import is_warning


def plan(mortality: PatientMortality, origin: Message, scenario: Scenario) -> Plan:
    curves, notes = against_the_healthy(mortality, scenario)
    account = _(
        "{label}: {method}. Converted from against everyone to against the healthy, with the scenario's prevalence.",
        label=mortality.label,
        method=clause(mortality),
    )
    source, key = kept(account, origin), mortality.curve
    scale: Scale = "plain" if key == "mortality_ratio" else "percent"
    rows = [[f"{_(DISEASE_CURVES[key])}\n{people(sex)}", describe(x[key], scale)] for sex, x in curves.items()]
    edit = {sex: {name: plain(curve) for name, curve in rates.items()} for sex, rates in curves.items()}
    headline = _("These patients' mortality replaces that of people with {disease}.", disease=disease_name(scenario))
    return Plan(
        headline,
        ("use_mortality", {"rates": edit, "sources": {key: source}}),
        [*rows, [_("Source"), source]],
        [note for note in notes if not is_warning(note)],
        " ".join(map(_, filter(is_warning, notes))),
    )
