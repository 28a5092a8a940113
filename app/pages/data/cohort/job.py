"""The job that fits a cohort, and does everything else that needs its rows."""

from collections.abc import Sequence
from typing import Self

from pydantic import Field, ValidationError

from app.pages.data.cohort import choices
from app.pages.data.cohort.form import lines_by_reason
from app.pages.tool import Form, KeptMessage
from app.text.locales import explained
from engine import InputError
from engine.cohorts import goodness_of_fit
from engine.cohorts.goodness_of_fit import why_no_states
from engine.cohorts.model import IllnessDeathFit, fit
from engine.cohorts.regression import Effects, regress
from engine.messages import Message, Progress, refuse
from engine.scenario.values import Model

_FITTED, _COMPARED = 0.3, 0.6  # shares of the work


class Result(Model):
    """What the browser keeps. Nothing in it is about one person, but for the numbers of the rejected lines."""

    file: str
    fit: IllnessDeathFit
    notes: tuple[KeptMessage, ...]
    rejected: dict[str, list[int]]
    rivals: Sequence[goodness_of_fit.Rival] = ()
    checks: dict[str, goodness_of_fit.Check] = Field(default_factory=dict)
    effects: Effects | None = None
    why_no_effects: str = ""

    @classmethod
    def parse(cls, text: str) -> Self:
        try:
            return cls.model_validate_json(text)
        except ValidationError:
            raise refuse("", "This fit is damaged. Fit the model again.") from None


def run(form: Form, progress: Progress) -> str:
    def stage(first: float, last: float) -> Progress:
        return lambda doing, share: progress(doing, first + (last - first) * share)

    progress(Message("Reading the cohort"), 0)
    specification = choices.specification_in(form)
    regression, reading = choices.regression_in(form, specification), choices.read(form, specification)
    cohort = reading.settled().cohort
    found = fit(cohort, specification, stage(0, _FITTED))
    notes = (*reading.notes, *filter(None, [why_no_states(cohort)]))
    result = Result(
        file=form.files["cohort"][0].name, fit=found, notes=notes, rejected=lines_by_reason(reading.result.rejected)
    )
    more: dict[str, object] = {"rivals": [goodness_of_fit.scored(found)]}
    if form.text("rivals") != "no":
        more["rivals"] = goodness_of_fit.rivals(cohort, found, stage(_FITTED, _COMPARED))
    if found.converged:
        more["checks"] = goodness_of_fit.checks(cohort, found)
    if found.converged and regression:
        try:
            more["effects"] = regress(cohort, found, regression, stage(_COMPARED, 1))
        except InputError as error:  # the fit itself still stands
            more["why_no_effects"] = explained(error)
    return result.model_copy(update=more).model_dump_json()
