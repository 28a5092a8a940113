"""From covariates to the columns of a regression."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.arrays import Floats
from engine.messages import Message, refuse
from engine.stats.covariates import Covariate
from engine.tables.labels import plain
from engine.tables.people.covariates import without_empty_levels

_UNEXPOSED = (
    r"(no|non|not|never|none|jamais|aucune?|sans|pas)\b.*|n|false|faux|un(exposed|treated)|non(smoker|exposed)s?"
    r"|absente?|negati(ve|f)|normale?|good|bon(ne)?|healthy|saine?|controls?|temoins?|placebo|reference"
)


class Term(NamedTuple):
    name: str  # "age", or "smoking: current"
    covariate: str
    is_binary: bool
    level: str = ""  # with `reference`, empty for a number
    reference: str = ""


class Design(NamedTuple):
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
    """For some rows, as a mask or as positions. Words give a column for each level but the reference."""
    columns, terms = [], []
    for name, covariate in covariates.items():
        values, levels = without_empty_levels(Covariate(covariate.values[rows], covariate.levels))
        if not len(values) or values.min() == values.max():
            raise refuse("", "Column {name} has the same value in every row that is used. Leave it out.", name=name)
        if not levels:
            columns.append(values)
            terms.append(Term(name, name, bool(((values == 0) | (values == 1)).all())))
        reference = reference_among(levels)
        for position, level in enumerate(levels):
            if position != reference:
                columns.append((values == position).astype(float))
                terms.append(Term(f"{name}: {level}", name, True, level, levels[reference]))
    count = int(rows.sum()) if rows.dtype == bool else len(rows)
    return Design(np.column_stack(columns) if columns else np.empty((count, 0)), tuple(terms))


def reference_among(levels: Sequence[str]) -> int:
    """The level that says "not exposed", or else the first."""
    return next((position for position, level in enumerate(levels) if re.fullmatch(_UNEXPOSED, plain(level))), 0)
