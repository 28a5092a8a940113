"""How an Evidence tool is declared.

An input's `name` is a keyword of the tool's function, a field of its form, and an option of its command. Defaults come
from the function's signature: an input that is left blank is not passed, and one with no default is required.
"""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any

from engine.evidence.finding import Finding
from engine.messages import Message, Progress
from engine.tables import Answers, Source


@dataclass(frozen=True)
class Input:
    name: str
    label: Message
    _: KW_ONLY
    when: tuple[str, ...] = ()  # the name of a `Choice`, then the options under which this input applies
    is_folded: bool = False  # under "More options"

    @property
    def keywords(self) -> dict[str, Message]:
        """The function's keywords that this input fills, each with its label."""
        return {self.name: self.label}

    @property
    def file_field(self) -> str:
        """The name of the field that takes a file, in place of what is typed or chosen."""
        return f"{self.name}.file"


@dataclass(frozen=True)
class Number(Input):
    is_share: bool = False  # a percentage on the page, and a fraction everywhere else


class Numbers(Input):
    """A short list of numbers."""


class Words(Input):
    """A short text, such as the code that stands for a death."""


@dataclass(frozen=True)
class Choice(Input):
    options: Mapping[Any, Message]  # the keys are texts, numbers or booleans


@dataclass(frozen=True)
class Cells(Input):
    """A table of fixed shape. Each cell is a number with a keyword of its own, and `name` is not passed."""

    columns: Sequence[Message]
    rows: Mapping[Message, Sequence[str]]
    is_share: bool = False

    @property
    def keywords(self) -> dict[str, Message]:
        return {
            name: Message("{row}, {column}", row=row, column=column)
            for row, names in self.rows.items()
            for name, column in zip(names, self.columns, strict=True)
        }


@dataclass(frozen=True)
class Grid(Input):
    """A table with any number of rows: typed, pasted or a file. It is passed as a file, or as its columns by key."""

    columns: Mapping[str, Message]
    texts: Sequence[str] = ()  # the columns that hold names
    shares: Sequence[str] = ()  # those typed as percentages


class Upload(Input):
    """A file of people. A tool has at most one, and its columns are offered to `Column` and `Columns`."""


@dataclass(frozen=True)
class Column(Input):
    """The name of a column of the upload. Left blank, the function finds it by its header, or does without."""

    is_guessed: bool = True


class Columns(Input):
    """The names of any number of the upload's columns."""


class References(Input):
    """A level for any of the upload's columns, by the column's name: the one that its others are compared with."""


class LifeTable(Input):
    """A country's name, a saved population's id, or a file."""


REFERENCES = References("references", Message("Reference levels"))


@dataclass(frozen=True)
class Example:
    about: Message  # what it is and where it comes from, or that it is simulated
    values: Mapping[str, Any]  # as the function takes them; a grid's as its columns by key
    file: Callable[[], bytes] | None = None  # the upload, as CSV


@dataclass(frozen=True, kw_only=True)
class Method:
    """An Evidence tool. Its `function` may also take `answers` to its reader's questions, and a `progress`."""

    key: str  # in links, and the command's name
    question: Message  # short, in the analyst's words
    technique: Message  # what a statistician would call it
    needs: Message  # what to bring, in a sentence or two
    function: Callable[..., Finding]
    inputs: Sequence[Input]
    example: Example
    is_slow: Callable[[Mapping[str, Any]], bool] = field(default=lambda _values: False)  # even on a small file

    @cached_property
    def defaults(self) -> dict[str, Any]:
        parameters = inspect.signature(self.function).parameters
        return {name: x.default for name, x in parameters.items() if x.default is not inspect.Parameter.empty}

    @property
    def labels(self) -> dict[str, Message]:
        return {name: label for item in self.inputs for name, label in item.keywords.items()}

    @property
    def upload(self) -> Upload | None:
        return next((item for item in self.inputs if isinstance(item, Upload)), None)

    @property
    def table(self) -> Upload | Grid | None:
        """The first input that is a table, if there is one."""
        return next((item for item in self.inputs if isinstance(item, Upload | Grid)), None)

    @property
    def example_name(self) -> str:
        return f"simulated-{self.key}.csv"

    def example_values(self) -> dict[str, Any]:
        file, upload = self.example.file, self.upload
        return dict(self.example.values) | ({upload.name: Source(self.example_name, file())} if file and upload else {})

    def answer(self, values: Mapping[str, Any], answers: Answers, progress: Progress | None = None) -> Finding:
        """Run the function without its Python warnings: the page asks about a guess, and a command prints it."""
        optional = {"answers": answers, "progress": progress}
        return inspect.unwrap(self.function)(
            **values, **{name: x for name, x in optional.items() if x and name in self.defaults}
        )
