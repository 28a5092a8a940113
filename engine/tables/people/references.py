"""Giving each covariate of a file of people its reference level: the user's choice, or else the default."""

from collections.abc import Container, Mapping
from typing import NamedTuple

import numpy as np

from engine.arrays import Mask
from engine.messages import Message, quote, refuse, unknown
from engine.stats.covariates import Covariate
from engine.stats.reference_levels import (
    Reference,
    against,
    answers_among,
    default_reference,
    find_level,
    level_named,
    no_answers,
)
from engine.tables.labels import sex_label
from engine.words import plain

References = Mapping[str, str | float]  # a level, by the name of its column


class Remembered(dict[str, str]):
    """The references that a form holds. Those of a column or a level that is no longer in use are passed over."""


class Referenced(NamedTuple):
    covariates: dict[str, Covariate]  # each with its reference as its first level
    references: tuple[Reference, ...]

    @property
    def warnings(self) -> tuple[Message, ...]:
        return tuple(reference.warning for reference in self.references if reference.is_guess)

    @property
    def notes(self) -> tuple[Message, ...]:
        return tuple(
            Message(
                "In {name}, {level} is taken as no answer. Those people stay in as a group of their own, which is "
                "neither exposed nor unexposed.",
                name=reference.covariate,
                level=quote(level),
            )
            for reference in self.references
            for level in reference.levels[2:]
            if level in no_answers(reference.levels)
        )


def with_references(
    covariates: Mapping[str, Covariate],
    chosen: References | None,
    exposures: Container[str],
    rows: Mask | slice = slice(None),
) -> Referenced:
    """Settle the reference of each covariate that has levels, or is 0 and 1, among the `rows` that are used.

    An unsure default counts as a guess only for the `exposures`: an adjustment is the same against any level.
    """
    is_strict = not isinstance(chosen, Remembered)
    given, settled, references = _by_column(chosen, covariates, is_strict), dict(covariates), []
    for name, covariate in covariates.items():
        if len(levels := _levels_in(covariate, rows)) < 2:
            if name in given and is_strict and not levels:
                raise refuse("references", "{name} is a number, so it has no reference level.", name=quote(name))
            continue
        default, is_sure = default_reference(answers_among(levels))
        level = None
        if name in given:
            level = level_named("references", levels, given[name]) if is_strict else find_level(levels, given[name])
        ordered = against(Covariate(covariate.values, covariate.levels or ("0", "1")), level or default)
        if covariate.levels or level == "1":
            settled[name] = ordered
        is_guess = not (level or is_sure) and name in exposures
        references.append(Reference(name, tuple(x for x in ordered.levels if x in levels), default, is_guess))
    return Referenced(settled, tuple(references))


def possible_factors(covariates: Mapping[str, Covariate]) -> set[str]:
    """The covariates that could become a risk factor: those with two answers, other than the sexes."""
    answers = {name: answers_among(covariate.levels) for name, covariate in covariates.items()}
    return {name for name, levels in answers.items() if 0 < len(levels) <= 2 and not all(map(sex_label, levels))}


def _levels_in(covariate: Covariate, rows: Mask | slice) -> list[str]:
    values = covariate.values[rows]
    present = np.unique(values[~np.isnan(values)])
    if covariate.levels:
        return [covariate.levels[int(position)] for position in present]
    return ["0", "1"] if np.array_equal(present, [0, 1]) else []


def _by_column(chosen: object, covariates: Mapping[str, Covariate], is_strict: bool) -> dict[str, object]:
    """Key the choices by the covariates' own names, which a user may write in another case."""
    if not isinstance(chosen, Mapping | None):
        raise refuse("references", "Give a level for each column, by the column's name.")
    names, found = {plain(name): name for name in covariates}, {}
    for key, level in (chosen or {}).items():
        if name := key if key in covariates else is_strict and names.get(plain(str(key))):
            found[name] = level
        elif is_strict and covariates:
            raise unknown("references", key, covariates)
        elif is_strict:
            raise refuse("references", "{name} is not a covariate. Add it, or remove its reference.", name=quote(key))
    return found
