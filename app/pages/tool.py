"""A tool: a form on the left, and on the right a preview of what its files and fields give.

The browser sends the whole form, files included, with every change. So the server keeps nothing between a
preview and the next, and nothing half-imported can stay.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any, NamedTuple

from dash import html
from dash.development.base_component import Component
from pydantic import PlainSerializer, PlainValidator

from app.charts.chart import Card, Json
from app.pages.components.fields import aria, data, fault
from app.pages.context import Context
from app.state.model import State
from app.store.services import Services
from app.text import number_formats
from app.text.locales import _, language
from engine.messages import InputError, Message, Progress, flattened, quote, refuse, restored
from engine.tables import Question, Reading, Source, UnsettledError

Edits = list[tuple[str, Any]]  # for the page to make next
KeptMessage = Annotated[Message, PlainValidator(restored), PlainSerializer(flattened)]  # in a job's result


@dataclass(frozen=True)
class Form:
    fields: Mapping[str, str]
    files: Mapping[str, Sequence[Source]]
    questions: list[tuple[str, Question]] = field(default_factory=list)  # still open, each with its field

    def text(self, name: str) -> str:
        return self.fields.get(name, "").strip()

    def number(self, name: str, label: str) -> float | int | None:
        return number_in(self.text(name), label)

    def read(self, name: str, reader: Callable[[dict[str, str]], Reading[Any]]) -> Reading[Any]:
        """Gives `reader` the answers about the field `name`, and keeps its open questions for the page."""
        prefix = f"answer.{name}."
        answers = {key.removeprefix(prefix): value for key, value in self.fields.items() if key.startswith(prefix)}
        try:
            reading = reader(answers)
        except UnsettledError as error:
            self.questions.extend((name, question) for question in error.questions)
            raise InputError(*error.faults) from None
        self.questions.extend((name, question) for question in reading.questions)
        return reading


@dataclass(frozen=True, kw_only=True)
class Submission(Form):
    state: State
    services: Services


@dataclass(frozen=True)
class Preview:
    headline: str
    cards: Sequence[Card] = ()
    empty: str = ""  # in place of the cards
    warning: str = ""
    notes: Sequence[str] = ()
    source: str = ""
    terms: Sequence[str] = ()  # of the glossary
    fields: Mapping[str, Sequence[Json]] = field(default_factory=dict)  # that depend on the files, by their holder
    shown: Sequence[str] = ()  # groups of controls, by their `data-when`
    faulty: Sequence[str] = ()  # the fields that the warning is about
    result: str = ""  # for the browser to keep, as it keeps a job's
    table: Callable[[], bytes] | None = None  # its figures, as a CSV file
    can_run: bool = False  # whether the tool's job can start
    finish: Callable[[], Edits] | None = None  # saves or applies it, once no question is open


class Job(NamedTuple):
    """Work too long for a preview. The browser keeps its result, and sends it in place of the files as the field
    `result`, until a field changes that is not a view."""

    button: Message
    run: Callable[[Form, Progress], str]


class Tool(NamedTuple):
    name: Message
    form: Callable[[Context], list[Component]]
    button: Message  # that finishes
    preview: Callable[[Submission], Preview]
    naming: Callable[[], list[Component]] = list  # the fields beside that button
    job: Job | None = None


def tool_panel(
    name: str, tool: Tool, context: Context, finishing: list[Component], *, is_kept: bool = False
) -> Component:
    """A tool's sidebar. What was entered is cleared when the tool finishes, unless it `is_kept`."""
    job = _job_controls(tool.job) if tool.job else []
    foot = html.Div([fault(), *job, html.Div(finishing, className="finishing")], className="tool-foot")
    texts = {
        "failure": _("The server does not answer. What you entered is kept; change a field to try again."),
        "unreadable": _("This file was changed or moved after it was chosen. Choose it again."),
        "unshown": _("The result could not be shown. Change a field to try again, or reload the page."),
        "lost": _("Files are not kept when the page is reloaded. Choose them again."),
        "unnamed": _("Enter a name."),
        "pasted": _("Pasted table"),
    }
    marks = number_formats.decimal_mark() + number_formats.group_mark()
    return html.Form(
        [html.Div(tool.form(context), className="tool-fields"), foot],
        className="tool",
        **data(tool=name, language=language(), marks=marks, kept="yes" * is_kept, **texts),
    )


def _job_controls(job: Job) -> list[Component]:
    progress = [
        html.P(_("Starting"), role="status", **data(text=_("Starting"))),
        html.Progress(max=1, **aria(label=_("Progress"))),
        html.Button(_("Cancel"), type="button", className="outlined", **data(command="cancel")),
    ]
    start = html.Button(_(job.button), type="button", className="filled starting", **data(command="start"))
    return [start, html.Div(progress, className="running")]


def number_in(text: str, label: str) -> float | int | None:
    if not text:
        return None
    if (value := number_formats.parse(text)) is None or not abs(value) < 1e15:
        raise refuse(label, "Found {found}. Enter a number.", found=quote(text))
    return int(value) if value.is_integer() else value
