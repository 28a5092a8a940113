"""The design matrix: how covariates become the columns of a regression, and which level is the reference."""

import re
from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.arrays import Floats
from engine.messages import Message, refuse
from engine.stats.covariates import Covariate, without_empty_levels
from engine.words import plain

_UNEXPOSED = (
    r"(no|non|not|never|none|jamais|aucune?|sans|pas)\b.*|n|false|faux|un(exposed|treated)|non(smoker|exposed)s?"
    r"|absente?|negati(ve|f)|normale?|good|bon(ne)?|healthy|saine?|controls?|temoins?|placebo|reference"
)


class Term(NamedTuple):
    """What one column of a design matrix stands for."""

    name: str  # "age", or "smoking: current"
    covariate: str
    is_binary: bool
    level: str = ""  # with `reference`, empty for a number
    reference: str = ""


class Coding(NamedTuple):
    """How one covariate becomes columns: a 0/1 column for each level but the reference, or one column for a number.

    Attributes:
        name: The covariate's name.
        levels: Its levels, in the order that its values point to. A number has none.
        origin: The value from which a number is counted.
        reference_rule: "first" takes the first level as the reference, as the illness-death model does. "unexposed"
            takes the first whose name says "not exposed" ("never", "placebo"), and failing that the first.
    """

    name: str
    levels: tuple[str, ...] = ()
    origin: float = 0.0
    reference_rule: Literal["first", "unexposed"] = "first"

    @property
    def _reference_at(self) -> int:
        candidates = self.levels if self.reference_rule == "unexposed" else ()
        return next((at for at, level in enumerate(candidates) if re.fullmatch(_UNEXPOSED, plain(level))), 0)

    @property
    def reference(self) -> str:
        """The level that the others are compared with; empty for a number."""
        return self.levels[self._reference_at] if self.levels else ""

    @property
    def compared(self) -> tuple[str, ...]:
        """The levels that have a column."""
        return self.levels[: self._reference_at] + self.levels[self._reference_at + 1 :]

    @property
    def names(self) -> list[str]:
        """The name of each column."""
        return [f"{self.name}: {level}" for level in self.compared] if self.levels else [self.name]

    def columns(self, values: Floats) -> Floats:
        """Return the matrix [row, column] for these numbers, or positions of levels."""
        if not self.levels:
            return values[:, None] - self.origin
        return (values[:, None] == np.delete(np.arange(len(self.levels)), self._reference_at)).astype(float)


class Design(NamedTuple):
    """A design matrix, with what each of its columns stands for."""

    matrix: Floats  # row, term; with no intercept
    terms: tuple[Term, ...]

    @property
    def names(self) -> list[str]:
        return [term.name for term in self.terms]

    @property
    def notes(self) -> tuple[Message, ...]:
        references = {term.covariate: term.reference for term in self.terms if term.level}
        return tuple(
            Message("Each level of {name} is compared with: {level}.", name=name, level=level)
            for name, level in references.items()
        )


def design_of(covariates: Mapping[str, Covariate], rows: NDArray[Any]) -> Design:
    """Build the design of some rows, given as a mask or as positions. References follow the "unexposed" rule."""
    count = int(rows.sum()) if rows.dtype == bool else len(rows)
    blocks, terms = [np.empty((count, 0))], list[Term]()
    for name, covariate in covariates.items():
        values, levels = without_empty_levels(Covariate(covariate.values[rows], covariate.levels))
        if not len(values) or values.min() == values.max():
            raise refuse("", "Column {name} has the same value in every row that is used. Leave it out.", name=name)
        coding = Coding(name, levels, reference_rule="unexposed")
        blocks.append(coding.columns(values))
        is_binary = bool(levels or ((values == 0) | (values == 1)).all())
        for term, level in zip(coding.names, coding.compared or [""], strict=True):
            terms.append(Term(term, name, is_binary, level, coding.reference))
    return Design(np.hstack(blocks), tuple(terms))
