"""The view "Use in a scenario": from a finding's ratio to an edit, with what the edit would change."""

from typing import Any, NamedTuple

from app.components.inputs import Spec, select_spec, text_spec
from app.figures.change import cases_before_and_after
from app.figures.chart import Listing, Table
from app.locales import _, explained, in_words, listing, numbers
from app.pages.data.parts import cited
from app.pages.evidence.result import Result
from app.pages.evidence.values import share_in
from app.pages.tool import Preview, Submission
from app.state.actions import FIRST_STRENGTH
from app.state.document import plain
from app.state.edits import Edit, apply
from app.state.names import tidy_name
from app.words.values import DISEASE_CURVES, FACTOR_VALUES, describe
from app.words.wording import disease_name, factor_name, people
from engine import InputError, Scenario, project
from engine.evidence.finding import Figure, PatientMortality, Ratio
from engine.evidence.risk_factor import as_hazard_ratio, of_absence
from engine.evidence.telling import told, written
from engine.messages import Message, Problem, refuse
from engine.scenario.parts import TRANSITIONS
from engine.scenario.values import LONGEST_SOURCE

VIEW = "use"
_MEASURES = {"hazard": Message("Hazard ratio"), "risk": Message("Risk ratio"), "odds": Message("Odds ratio")}
_TRANSITIONS = {
    "incidence": Message("Onset of the disease"),
    "healthy_mortality": Message("Death, if healthy"),
    "ill_mortality": Message("Death, if ill"),
}
_BASELINE = Message("Risk in the unexposed, %")


class _Plan(NamedTuple):
    headline: str
    edit: tuple[str, Any]
    rows: list[list[str]]  # what it sets
    notes: list[Message]
    warning: str = ""


def preview(result: Result, submission: Submission) -> Preview:
    ratios = {str(index): ratio for index, ratio in enumerate(result.finding.ratios)}
    ratio = ratios.get(submission.text("use.ratio"), ratios["0"])
    fields = [select_spec("use.ratio", _("Estimate"), {key: in_words(x.label) for key, x in ratios.items()})]
    fields = fields * (len(ratios) > 1) + (_factor_fields(ratio, submission) if isinstance(ratio, Ratio) else [])
    fields.append(text_spec("source", _("Source, as it should be cited"), placeholder=_("Optional")))
    profile = {"profile": [spec | {"isView": True} for spec in fields]}
    state = submission.state
    try:
        origin = cited(submission, result.origin)
        plan = (
            _factor(ratio, origin, submission)
            if isinstance(ratio, Ratio)
            else _mortality(ratio, origin, state.scenario)
        )
        outcome = apply(state, [Edit(path=plan.edit[0], value=plan.edit[1], scale="text")])
        if outcome.refused:
            raise InputError(*(Problem("", text) for text in outcome.refused.values()))
        chart = cases_before_and_after(project(state.scenario), project(outcome.state.scenario))
    except InputError as error:
        return Preview(_("Use in a scenario"), empty=explained(error), fields=profile)
    table = Table(["", _("Value")], plan.rows, "words")
    return Preview(
        plan.headline,
        [
            Listing(_("What goes into the scenario"), _("It can be changed under “Assumptions and sources”."), table),
            chart,
        ],
        warning=plan.warning,
        notes=plan.notes,
        fields=profile,
        shown=["finishing"],
        finish=lambda: [plan.edit],
    )


def _factor_fields(ratio: Ratio, submission: Submission) -> list[Spec]:
    factors = {"": _("A new one")} | {x.name: factor_name(x) for x in submission.state.scenario.factors}
    transitions = {key: _(name) for key, name in _TRANSITIONS.items()}
    fields = [
        select_spec("use.transition", _("It changes the risk of"), transitions, ratio.transition),
        select_spec("use.factor", _("Risk factor"), factors),
    ]
    if submission.text("use.factor") not in submission.state.scenario.factor_names:
        fields += [
            text_spec("use.name", _("Its name"), placeholder=ratio.exposure),
            text_spec("use.share", _("People exposed, %"), placeholder=_percentage(ratio.exposed_share)),
        ]
    if ratio.measure != "hazard":
        fields.append(
            text_spec("use.baseline", _(_BASELINE), placeholder=_percentage(ratio.baseline_risk) or _("Rare"))
        )
    if ratio.value < 1:
        sides = {"exposure": _("The exposure"), "absence": _("Its absence")}
        fields.append(select_spec("use.side", _("The factor is"), sides))
    return fields


def _percentage(share: float | None) -> str:
    return "" if share is None else numbers.significant(100 * share)


def _factor(ratio: Ratio, origin: Message, submission: Submission) -> _Plan:
    scenario, chosen = submission.state.scenario, submission.text("use.transition")
    transition = next((key for key in TRANSITIONS if key == chosen), ratio.transition)
    typed_risk = share_in(submission.text("use.baseline"), _BASELINE)
    risk = ratio.baseline_risk if typed_risk is None else typed_risk
    is_absence = ratio.value < 1 and submission.text("use.side") == "absence"
    try:
        hazard = as_hazard_ratio(ratio, risk)
    except InputError as error:
        raise error.relabelled({"baseline_risk": _BASELINE}) from None
    hazard = of_absence(hazard) if is_absence else hazard
    source = _kept(_account(ratio, risk, is_absence), origin)
    values, sources = {transition: plain(hazard)}, {transition: source}
    rows = [[_(FACTOR_VALUES[transition]), describe(hazard, "plain")]]

    is_new = (name := submission.text("use.factor")) not in scenario.factor_names
    if is_new:
        name, share = _new_factor(ratio, submission)
        values["prevalence"] = share = round(1 - share if is_absence else share, 4)
        if not submission.text("use.share"):
            sources["prevalence"] = _kept(_("The share in the study."), origin)
        removal = _("Removed in {share} of those exposed", share=describe(FIRST_STRENGTH, "percent"))
        rows += [[_(FACTOR_VALUES["prevalence"]), describe(share, "percent")], [_("Policy"), removal]]
    headline = _(
        "“{name}” enters the scenario with a hazard ratio of {ratio}.", name=name, ratio=describe(hazard, "plain")
    )
    warnings = [
        _("The outcome is taken as rare. If it is not, this overstates an odds ratio, and understates a risk ratio.")
    ] * (ratio.measure != "hazard" and not risk)
    warnings += [_("This exposure protects, and a policy can only make a factor rarer. Choose “Its absence”.")] * (
        ratio.value < 1 and not is_absence
    )
    notes = [Message("A policy that removes the factor takes this association as a cause.")]
    notes += [Message("Its other two ratios are 1, so it changes no other risk.")] * is_new
    edit = {"name": name, **values, "sources": sources}
    return _Plan(headline, ("use_ratio", edit), [*rows, [_("Source"), source]], notes, " ".join(warnings))


def _new_factor(ratio: Ratio, submission: Submission) -> tuple[str, float]:
    typed = share_in(submission.text("use.share"), Message("People exposed, %"))
    name, share = submission.text("use.name") or ratio.exposure, ratio.exposed_share if typed is None else typed
    if not name:
        raise refuse("", "Give the risk factor a name, above.")
    if share is None:
        raise refuse("", "This study does not tell how many people are exposed. Give that share, above.")
    if (name := tidy_name(name)).casefold() in map(str.casefold, submission.state.scenario.factor_names):
        raise refuse("", "The scenario has a factor of this name. Choose it under “Risk factor”, or give another name.")
    return name, share


def _account(ratio: Ratio, risk: float | None, is_absence: bool) -> str:
    """How the ratio was found, and what was done to it."""
    estimate = told(Figure("", "", ratio.value, ratio.lower, ratio.upper))
    texts = [
        _("{measure} {estimate}: {method}.", measure=_MEASURES[ratio.measure], estimate=estimate, method=_clause(ratio))
    ]
    if ratio.adjusted_for:
        texts.append(_("Adjusted for {names}.", names=listing(list(map(in_words, ratio.adjusted_for)))))
    if ratio.measure != "hazard" and risk:
        texts.append(_("Converted with a risk of {risk} in the unexposed.", risk=written(risk, "share")))
    elif ratio.measure != "hazard":
        texts.append(_("Taken as a hazard ratio, as for a rare outcome."))
    return " ".join(texts + [_("Inverted, for the absence of the exposure.")] * is_absence)


def _clause(ratio: Ratio | PatientMortality) -> str:
    return in_words(ratio.method).rstrip(".")


def _kept(account: str, origin: Message) -> str:
    """In the reader's language, since it stands in the scenario as text."""
    return f"{_(origin)} {account}"[:LONGEST_SOURCE]


def _mortality(mortality: PatientMortality, origin: Message, scenario: Scenario) -> _Plan:
    from engine.evidence.patients.conversion import against_the_healthy

    curves, notes = against_the_healthy(mortality, scenario)
    account = _(
        "{label}: {method}. Converted from “against everyone” to “against the healthy”, with this scenario's prevalence.",
        label=mortality.label,
        method=_clause(mortality),
    )
    source, key = _kept(account, origin), mortality.curve
    scale = "plain" if key == "mortality_ratio" else "percent"
    rows = [[f"{_(DISEASE_CURVES[key])}\n{people(sex)}", describe(x[key], scale)] for sex, x in curves.items()]
    edit = {sex: {name: plain(curve) for name, curve in rates.items()} for sex, rates in curves.items()}
    headline = _("These patients' mortality replaces that of people with {disease}.", disease=disease_name(scenario))
    return _Plan(
        headline, ("use_mortality", {"rates": edit, "sources": {key: source}}), [*rows, [_("Source"), source]], notes
    )
