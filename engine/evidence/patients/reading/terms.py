"""Covariates as the columns of a model, and the groups that patients are compared by."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Integers, Mask
from engine.evidence.patients.estimates.follow_up import Patients
from engine.messages import Message, quote, refuse
from engine.stats.covariates import Covariate
from engine.stats.design_matrix import design_of

_MOST_TERMS = 40
_DEPENDENT = 1e-6  # what is left of a standardised term once those before it have explained what they can
_SAME = 0.999  # a correlation


class PatientTerm(NamedTuple):
    """A column of the design, and how its effect is to be read."""

    name: str
    column: str
    is_numeric: bool  # its effect is that of one unit
    is_binary: bool  # its covariate has two states, besides any for no answer
    role: str  # "age", "sex" or "year", if it also indexes the life table
    sides: Mapping[str, str]  # the level and the reference of a binary term


def terms_of(
    covariates: Mapping[str, Covariate], rows: Mask, patients: Patients
) -> tuple[Floats, tuple[PatientTerm, ...], list[Message]]:
    """Build the design. A number never near 0 is counted from its rounded mean, so the baseline is a real patient's."""
    if sum(max(len(x.levels) - 1, 1) for x in covariates.values()) > _MOST_TERMS:
        raise refuse(
            "covariates", "These make more than {limit} terms. Choose fewer, or merge levels.", limit=_MOST_TERMS
        )
    design = design_of(covariates, rows)
    matrix, notes, terms = design.matrix.copy(), list(design.notes), []
    standard = (matrix - matrix.mean(axis=0)) / matrix.std(axis=0) / np.sqrt(len(matrix))
    left = np.abs(np.diag(np.linalg.qr(standard, mode="r"))) if design.terms else np.empty(0)
    for index, term in enumerate(design.terms):
        if index >= len(left) or left[index] < _DEPENDENT:
            raise refuse("covariates", "{term} follows from the other covariates. Leave it out.", term=quote(term.name))
        values = matrix[:, index]
        if not values.min() <= 0 <= values.max():
            origin = round(float(values.mean()), max(0, -int(np.floor(np.log10(values.std())))))
            values -= origin
            notes.append(
                Message(
                    "The effect of {name} is for one unit more. The baseline is that at {value:g}.",
                    name=term.name,
                    value=origin,
                )
            )
        siblings = [x for x in design.terms if x.covariate == term.covariate]
        is_alone = ([x for x in siblings if x in design.answers] or siblings) == [term]
        roles = (role for role in ("age", "sex", "year") if _is_same(standard[:, index], getattr(patients, role)))
        terms.append(
            PatientTerm(
                term.name, term.covariate, not term.is_binary, term.is_binary and is_alone, next(roles, ""), term.sides
            )
        )
    return matrix, tuple(terms), notes


def _is_same(standard: Floats, values: Floats) -> bool:
    return bool(abs(standard @ (values - values.mean())) > _SAME * values.std() * np.sqrt(len(values)) > 0)


def groups_of(labels: Covariate, rows: Mask) -> tuple[Integers, tuple[str, ...]]:
    """Number the groups in order of name, without those that have no row left."""
    present, positions = np.unique(labels.values[rows], return_inverse=True)
    names = [labels.levels[int(level)] for level in present]
    order = sorted(range(len(names)), key=lambda at: (len(names[at]) * names[at].isdigit(), names[at].casefold()))
    return np.argsort(order)[positions], tuple(names[at] for at in order)
