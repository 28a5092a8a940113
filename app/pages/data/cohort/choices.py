"""From the form's fields to what the engine is asked."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from app.pages import references
from app.pages.tool import Form
from app.text.locales import _
from engine.cohorts.model import Specification
from engine.cohorts.regression import Regression
from engine.cohorts.study import read_for, specification_of
from engine.messages import InputError, Message, refuse
from engine.scenario.parts import TRANSITIONS
from engine.tables import Reading
from engine.tables.people import ROLES, CohortFile, Role

# The ways to use a column. The digits are the transitions that it acts on, in their usual order.
USES = {
    "": Message("Not used"),
    "012": Message("All three risks"),
    "stratum": Message("Groups apart"),
    "0": Message("Onset only"),
    "12": Message("Deaths only"),
    "01": Message("Onset, and death if healthy"),
    "02": Message("Onset, and death if ill"),
    "1": Message("Death if healthy only"),
    "2": Message("Death if ill only"),
}
PAIRED = " \u2063× "  # between the two names of an interaction; no header holds it
NUMBERS = {
    "knots": Message("Knots"),
    "start": Message("From age"),
    "horizon": Message("Over years"),
    "closing_age": Message("A lifetime ends at"),
}


@contextmanager
def _labelled() -> Iterator[None]:
    """Name the fields at fault as the form does."""
    try:
        yield
    except InputError as error:
        raise error.relabelled(NUMBERS | {"smoothing": Message("Smoothing")}) from None


def with_prefix(form: Form, prefix: str) -> dict[str, str]:
    return {key.removeprefix(prefix): value for key, value in form.fields.items() if key.startswith(prefix)}


def columns_of(form: Form) -> dict[Role, str]:
    given = with_prefix(form, "column.")
    return {role: given[role] for role in ROLES if role in given}


def specification_in(form: Form) -> Specification:
    columns = columns_of(form)
    uses = {name: use for name, use in with_prefix(form, "use.").items() if name not in columns.values()}
    if columns.get("sex"):
        uses[columns["sex"]] = form.text("sex_use")
    keys: dict[str, Any] = {
        "baseline": form.text("baseline") or "weibull",
        "mortality": form.text("mortality") or "markov",
        "strata": [name for name, use in uses.items() if use == "stratum"],
    }
    keys |= {x: [name for name, use in uses.items() if str(digit) in use] for digit, x in enumerate(TRANSITIONS)}
    if keys["baseline"] == "spline":
        weights = [form.number(f"smoothing.{transition}", _("Smoothing")) for transition in TRANSITIONS]
        if None in weights and any(weight is not None for weight in weights):
            raise refuse(_("Smoothing"), "Give all three weights, or none to have them chosen.")
        knots = form.number("knots", _(NUMBERS["knots"]))
        keys |= {"smoothing": None if None in weights else weights} | ({} if knots is None else {"knots": knots})
    with _labelled():
        return specification_of(keys)


def regression_in(form: Form, specification: Specification) -> Regression | None:
    """The regression that the form asks for, if any. Pseudo-values go by years since entry, to start all at once."""
    method = form.text("method") or "linearisation"
    if method == "none" or not (specification.all_covariates or specification.strata):
        return None
    is_linearised = method == "linearisation"
    names = ("start", "horizon", "closing_age") if is_linearised else ("horizon",)
    curved = [
        name for name, shape in with_prefix(form, "shape.").items() if shape and name in specification.all_covariates
    ]
    pair = form.fields.get("interaction", "").split(PAIRED)
    is_in_model = {*pair} <= {*specification.all_covariates, *specification.strata}
    with _labelled():
        return Regression(
            interactions=[pair] * is_in_model,
            method=method,
            link=form.text("scale") or "identity",
            since_entry=not is_linearised,
            curved=curved,
            curve=form.text("curve") or "cubic",
            **{name: form.number(name, _(NUMBERS[name])) for name in names},
        )


def read(form: Form, specification: Specification) -> Reading[CohortFile]:
    if not (sources := form.files.get("cohort")):
        raise refuse("", "Choose a file.")
    columns, chosen = columns_of(form), references.chosen_in(form, "cohort")
    reading = form.read("cohort", lambda answers: read_for(sources[0], specification, columns, answers, chosen))
    references.ask_about(reading.result.references, form, "cohort")
    return reading
