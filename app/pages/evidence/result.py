"""Running a method on a form, and the result as the browser keeps it or downloads it."""

from collections.abc import Mapping, Sequence
from typing import Any, Self

from pydantic import ConfigDict, ValidationError

from app.pages.evidence.method import Grid, Method
from app.pages.evidence.values import values_of
from app.pages.tool import Form, KeptMessage
from app.text.locales import in_words
from app.text.spreadsheets import csv_file, number_cell
from app.text.stamp import stamp
from engine import InputError
from engine.evidence.finding import Finding, Lines, Text
from engine.messages import Message, Problem, Progress, refuse
from engine.scenario.values import Model
from engine.tables import Inquiry, Reading, Source, UnsettledError

_MOST_ROUNDS = 5  # of questions: an answer may bring up another


class Result(Model):
    """What the browser keeps of a file of people, in place of sending it again."""

    model_config = ConfigDict(ser_json_inf_nan="constants")

    finding: Finding
    origin: KeptMessage  # of the data
    questions: tuple[tuple[str, tuple[str, Text, KeptMessage, Mapping[str, Text], str]], ...] = ()  # open, by field

    @classmethod
    def parse(cls, text: str) -> Self:
        try:
            return cls.model_validate_json(text)
        except ValidationError:
            raise refuse("", "This result is damaged. Choose the file again.") from None


def result_of(method: Method, form: Form, progress: Progress | None = None) -> Result:
    """Run a method on a form. Where a file leaves a question open, take the guess and note it in the form."""
    values = values_of(method, form)

    def guessing(answers: dict[str, str]) -> Reading[Finding]:
        inquiry = Inquiry()
        with inquiry:
            for _round in range(_MOST_ROUNDS):
                try:
                    return inquiry.reading(method.answer(values, answers, progress))
                except UnsettledError as error:
                    answers |= {question.key: inquiry.ask(question) for question in error.questions}
                except InputError as error:
                    raise _as_on_the_form(error, method, values) from None
            raise refuse("", "Confirm how the tables are read first.")

    table = method.table  # the browser forgets the answers about a field when its file changes
    finding = form.read(table.file_field if isinstance(table, Grid) else table.name if table else "", guessing).result
    return Result.model_construct(finding=finding, origin=_origin(method, values), questions=tuple(form.questions))


def _as_on_the_form(error: InputError, method: Method, values: Mapping[str, Any]) -> InputError:
    """Name the fields by their labels, and the columns of a typed table by their headings."""
    grids = (x for x in method.inputs if isinstance(x, Grid) and isinstance(values.get(x.name), dict))
    headings = {key: heading for grid in grids for key, heading in grid.columns.items()}

    def headed(place: str) -> str:
        if isinstance(place, Message) and (heading := headings.get(place.values.get("column", ""))):
            return Message(place.template, **place.values | {"column": heading})
        return place

    return InputError(*(Problem(headed(place), text) for place, text in error.relabelled(method.labels).problems))


def csv_of(finding: Finding, about: Sequence[str]) -> bytes:
    """A finding as one CSV table, whose first rows hold what it says and rests on."""
    table = finding.table
    labels = {name: figure.label for name, figure in finding.figures.items()}
    labels |= {(x.key, x.group): x.label for part in finding.parts if isinstance(part, Lines) for x in part.lines}
    texts = [*about, finding.sentence, *finding.warnings, *finding.notes, stamp()]
    rows = [["about", *[""] * (len(table.columns) - 1), in_words(text)] for text in texts]
    rows += [
        [key, group, *map(number_cell, figures), in_words(labels[key, group])]
        for key, group, *figures in table.itertuples(index=False)
    ]
    return csv_file([[*table.columns, "description"], *rows])


def _origin(method: Method, values: dict[str, Any]) -> Message:
    files, example = [value.name for value in values.values() if isinstance(value, Source)], method.example
    if method.example_name in files or (not files and _is_same(values, dict(example.values), method)):
        return Message("Example: {about}", about=example.about)
    return Message("Read from: {files}.", files=", ".join(files)) if files else Message("From figures typed in.")


def _is_same(values: dict[str, Any], example: dict[str, Any], method: Method) -> bool:
    """Whether every number of the example is still there."""

    def numbers_of(value: Any) -> list[float]:
        if isinstance(value, dict):
            return [x for key in sorted(value) for x in numbers_of(value[key])]
        if isinstance(value, list | tuple):
            return [x for item in value for x in numbers_of(item)]
        return [round(value, 9)] if isinstance(value, int | float) else []

    return all(numbers_of(values.get(name, method.defaults.get(name))) == numbers_of(x) for name, x in example.items())
