"""A method as a tool of the page."""

from dataclasses import replace
from functools import partial

from app.charts.findings import card_of
from app.pages import references
from app.pages.components.inputs import Spec, select_spec
from app.pages.evidence import form
from app.pages.evidence.method import Method
from app.pages.evidence.result import Result, csv_of, result_of
from app.pages.evidence.to_scenario import view as to_scenario
from app.pages.evidence.values import missing, values_of
from app.pages.tool import Form, Job, Preview, Submission, Tool
from app.text.locales import _, explained, listing
from engine import InputError
from engine.messages import Message, Progress
from engine.tables import Question
from engine.tables.data import headers

_AT_ONCE_BYTES = 500_000  # a larger file is a job, so that it never holds up anybody's slider
_MOST_WARNINGS = 2  # above the result; all stand below it
_TERMS = ("ratio", "odds_ratio", "confidence_interval", "p_value")


def tool_of(method: Method) -> Tool:
    job = Job(Message("Estimate"), partial(_run, method)) if method.upload else None
    finishing = Message("Add to the scenario, and open it")
    return Tool(method.question, partial(form.controls, method), finishing, partial(_preview, method), job=job)


def _run(method: Method, submitted: Form, progress: Progress) -> str:
    return result_of(method, submitted, progress).model_dump_json()


def _preview(method: Method, submission: Submission) -> Preview:
    if "result" in submission.fields:
        result = Result.parse(submission.fields["result"])
        submission.questions.extend((field, Question(*question)) for field, question in result.questions)
        return _shown(method, result, submission)
    fields: dict[str, list[Spec]] = {"views": [], "profile": []}
    try:
        if method.upload and (files := submission.files.get(method.upload.name)):
            fields |= form.column_fields(method, headers(files[0]))
        found = _fresh(method, submission)
    except InputError as error:
        faulty = _faulty(method, error)
        found = Preview(_("This cannot be used yet"), empty=_(method.needs), warning=explained(error), faulty=faulty)
    return replace(found, fields=fields | dict(found.fields))


def _faulty(method: Method, error: InputError) -> list[str]:
    places = {problem.field for problem in error.problems}
    return [name for name, label in method.labels.items() if label in places]


def _fresh(method: Method, submission: Submission) -> Preview:
    values = values_of(method, submission)
    lacking = missing(method, values)
    if lacking or all(method.defaults.get(name) == value for name, value in values.items()):
        is_begun = any(name not in method.defaults for name in values)
        still = " " + _("Still to give: {fields}.", fields=listing([f"“{label}”" for label in lacking]))
        return Preview(_(method.question), empty=_(method.needs) + still * is_begun)
    if method.upload and (
        len(values[method.upload.name].data) > _AT_ONCE_BYTES or method.is_slow(method.defaults | values)
    ):
        return Preview(
            _(method.question), empty=_("This takes a while. Check the fields, then Estimate."), can_run=True
        )
    result = result_of(method, submission)
    kept = result.model_dump_json() if method.upload else ""
    return replace(_shown(method, result, submission), result=kept)


def _shown(method: Method, result: Result, submission: Submission) -> Preview:
    finding = result.finding
    references.ask_about(finding.references, submission, method.upload.name if method.upload else "")
    views = {str(index): _(view.name) for index, view in enumerate(finding.views)}
    views |= {to_scenario.VIEW: _("Use in a scenario")} if finding.ratios else {}
    show = submission.text("show") if submission.text("show") in views else "0"
    chips = [select_spec("show", "", views, kind="chips") | {"isView": True}]
    if show == to_scenario.VIEW:
        found = to_scenario.preview(result, submission)
    else:
        found = Preview(
            _(finding.sentence),
            [card_of(part) for part in finding.views[int(show)].parts],
            warning=" ".join(map(_, finding.warnings[:_MOST_WARNINGS])),
            notes=[*finding.warnings[_MOST_WARNINGS:], *finding.notes],
            fields={"profile": []},
            shown=["usable"] * bool(finding.ratios),
        )
    return replace(
        found,
        source=_(result.origin),
        terms=_TERMS,
        fields={
            **found.fields,
            "views": chips * (len(views) > 1),
            references.HOLDER: references.menus(finding.references, submission),
        },
        table=lambda: csv_of(finding, [method.question, method.technique, result.origin]),
    )
