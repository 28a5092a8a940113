"""What a file leaves open. A reading goes on under its best guesses, and hands back the questions."""

from collections.abc import Mapping
from dataclasses import dataclass
from types import TracebackType
from typing import Generic, NamedTuple, Self, TypeVar

from engine.messages import InputError, Message, Problem, unknown
from engine.words import plain

Answers = Mapping[str, str]  # a question's key: one of its choices
Result = TypeVar("Result")


class Question(NamedTuple):
    key: str
    place: str
    text: Message
    choices: Mapping[str, str]  # answer: label, which is a Message unless it comes from the file
    guess: str


class UnsettledError(InputError):
    """Raised while questions about a file are open. Its problems are any faults, then the questions."""

    questions: tuple[Question, ...] = ()
    faults: tuple[Problem, ...] = ()  # met under the guesses, so other answers may remove them

    @classmethod
    def about(cls, questions: tuple[Question, ...], *faults: Problem) -> Self:
        error = cls(*faults, *(Problem(question.place, question.text) for question in questions))
        error.questions, error.faults = questions, faults
        return error


@dataclass(frozen=True)
class Reading(Generic[Result]):
    result: Result  # under the guesses
    notes: tuple[Message, ...]
    questions: tuple[Question, ...]  # still open

    def settled(self) -> Result:
        """The result, provided that it rests on no guess."""
        if self.questions:
            raise UnsettledError.about(self.questions)
        return self.result


class Inquiry:
    """The notes and questions of one reading. In a `with` block, it adds the open questions to any refusal."""

    def __init__(self, answers: Answers | None = None, *, personal: bool = False) -> None:
        self.answers = answers or {}
        self.personal = personal  # the rows are people, so no message may quote one
        self._notes: dict[Message, None] = {}
        self._questions: dict[str, Question] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, _kind: object, error: BaseException | None, _traceback: TracebackType | None) -> None:
        if isinstance(error, InputError) and self._questions:
            raise UnsettledError.about(tuple(self._questions.values()), *error.problems) from None

    def note(self, place: str, text: Message) -> None:
        self._notes[Message("{place}: {text}", place=place, text=text)] = None

    def ask(self, question: Question, *, sure: bool = False) -> str:
        """The user's answer, or else the guess. A guess that is not `sure` leaves the question open."""
        if (answer := self.answers.get(question.key)) is not None:
            for choice in question.choices:
                if plain(choice) == plain(answer):
                    return choice
            raise unknown(question.key, answer, question.choices)
        if sure:
            return question.guess
        # One answer will serve every table, so one guess does too.
        guess = self._questions.setdefault(question.key, question).guess
        return guess if guess in question.choices else question.guess

    def choose(self, key: str, place: str, text: Message, options: Mapping[str, Result], guess: str) -> Result:
        """Ask for one of some sheets or columns by its name. With only one, the question is not left open."""
        question = Question(key, place, text, {name: name for name in options}, guess)
        return options[self.ask(question, sure=len(options) == 1)]

    def reading(self, result: Result) -> Reading[Result]:
        return Reading(result, tuple(self._notes), tuple(self._questions.values()))
