"""Choosing reference levels in a tool: a menu for each column that has levels, and a question for each guess."""

from collections.abc import Sequence

from app.pages.components.inputs import Spec, select_spec
from app.pages.tool import Form
from app.text.locales import _
from engine.messages import Message
from engine.stats.reference_levels import Reference
from engine.tables import Question
from engine.tables.people.references import Remembered

HOLDER = "references"
_PREFIX = "reference."


def chosen_in(form: Form, file: str) -> Remembered:
    """The levels that were given in answer to a question about `file`, or else chosen in a menu."""
    return Remembered(
        (name.removeprefix(prefix), level)
        for prefix in (f"answer.{file}.{_PREFIX}", _PREFIX)
        for name, level in form.fields.items()
        if name.startswith(prefix) and level
    )


def ask_about(references: Sequence[Reference], form: Form, file: str) -> None:
    """Leave a question open for each guess, so that nothing is fitted, saved or used on it."""
    text = Message("Which level is the unexposed one, that the others are compared with?")
    form.questions.extend(
        (file, Question(_PREFIX + x.covariate, x.covariate, text, {level: level for level in x.levels}, x.default))
        for x in references
        if x.is_guess
    )


def menus(references: Sequence[Reference], form: Form) -> list[Spec]:
    """A menu for each column. Its first option names the level that holds while no other is chosen."""

    def menu(reference: Reference) -> Spec:
        name = _PREFIX + reference.covariate
        standing = _("{level} (default)", level=reference.default)
        if reference.levels[0] != reference.default and not form.fields.get(name):
            standing = _("{level} (your answer)", level=reference.levels[0])
        options = {"": standing} | {level: level for level in sorted(reference.levels)}
        return select_spec(name, _("{name}: compared with", name=reference.covariate), options)

    return list(map(menu, references))
