"""The design matrix: how covariates become the columns of a regression, each against its first level."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.arrays import Floats
from engine.messages import Message, refuse
from engine.stats.covariates import Covariate, without_empty_levels
from engine.stats.reference_levels import no_answers


class Term(NamedTuple):
    """What one column of a design matrix stands for."""

    name: str  # "age", or "smoking: current"
    covariate: str
    is_binary: bool
    level: str = ""  # with `reference`, empty for a number
    reference: str = ""

    @property
    def sides(self) -> dict[str, str]:
        """The `level` and the `reference` of a binary term, which for a number are 1 and 0."""
        return {"level": self.level or "1", "reference": self.reference or "0"}


class Coding(NamedTuple):
    """How one covariate becomes columns: a 0/1 column for each level but the reference, or one column for a number.

    Attributes:
        name: The covariate's name.
        levels: Its levels, in the order that its values point to. The first is the reference. A number has none.
        origin: The value from which a number is counted.
    """

    name: str
    levels: tuple[str, ...] = ()
    origin: float = 0.0

    @property
    def reference(self) -> str:
        """The level that the others are compared with; empty for a number."""
        return self.levels[0] if self.levels else ""

    @property
    def compared(self) -> tuple[str, ...]:
        """The levels that have a column."""
        return self.levels[1:]

    @property
    def names(self) -> list[str]:
        """The name of each column."""
        return [f"{self.name}: {level}" for level in self.compared] if self.levels else [self.name]

    def columns(self, values: Floats) -> Floats:
        """Return the matrix [row, column] for these numbers, or positions of levels."""
        if not self.levels:
            return values[:, None] - self.origin
        return (values[:, None] == np.arange(1, len(self.levels))).astype(float)


class Design(NamedTuple):
    """A design matrix, with what each of its columns stands for."""

    matrix: Floats  # row, term; with no intercept
    terms: tuple[Term, ...]

    @property
    def names(self) -> list[str]:
        return [term.name for term in self.terms]

    @property
    def answers(self) -> list[Term]:
        """The terms whose level does not stand for a missing value."""

        def levels_beside(term: Term) -> list[str]:
            return [term.reference, *(x.level for x in self.terms if x.covariate == term.covariate)]

        return [term for term in self.terms if term.level not in no_answers(levels_beside(term))]

    @property
    def notes(self) -> tuple[Message, ...]:
        references = {term.covariate: term.reference for term in self.terms if term.level}
        return tuple(
            Message("Each level of {name} is compared with: {level}.", name=name, level=level)
            for name, level in references.items()
        )


def design_of(covariates: Mapping[str, Covariate], rows: NDArray[Any]) -> Design:
    """Build the design of some rows, given as a mask or as positions."""
    count = int(rows.sum()) if rows.dtype == bool else len(rows)
    blocks, terms = [np.empty((count, 0))], list[Term]()
    for name, covariate in covariates.items():
        values, levels = without_empty_levels(Covariate(covariate.values[rows], covariate.levels))
        if not len(values) or values.min() == values.max():
            raise refuse("", "Column {name} has the same value in every row that is used. Leave it out.", name=name)
        coding = Coding(name, levels)
        blocks.append(coding.columns(values))
        is_binary = bool(levels or ((values == 0) | (values == 1)).all())
        for term, level in zip(coding.names, coding.compared or [""], strict=True):
            terms.append(Term(term, name, is_binary, level, coding.reference))
    return Design(np.hstack(blocks), tuple(terms))
