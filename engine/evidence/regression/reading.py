"""The columns that both logistic tools read."""

from collections.abc import Container, Sequence

import numpy as np

from engine.arrays import Integers, Mask
from engine.evidence import checks
from engine.evidence.regression.estimates.likelihoods import check_cells, width_of
from engine.messages import Message, refuse
from engine.stats.covariates import Covariate
from engine.stats.design_matrix import Design, design_of
from engine.tables.people.records import People
from engine.tables.people.references import References

_CASE = r"cases?|cas|case control|cas temoins?|outcome|event|evenement|disease|maladie|ill|malade|status|statut|y"
_EXPOSURE = r"exposed|exposition|exposee?|risk factor|facteur( de risque)?|x"
AT_LEAST = "≥"


def read_subjects(
    people: People, case: str | None, exposure: str | None, threshold: float | None, covariates: Sequence[str]
) -> tuple[Mask, dict[str, Covariate]]:
    """Read who is a case, then the exposure and the covariates by name. Each has a value for every row."""
    threshold = None if threshold is None else checks.number("threshold", threshold)
    outcome, exposed = people.column("case", case, _CASE), people.column("exposure", exposure, _EXPOSURE)
    cases = people.events(outcome) == 1
    measured = people.covariate(exposed, may_be_coded=threshold is None)
    variables = {exposed.name: exposed_from(exposed.name, measured, threshold)}
    adjusting = people.covariates("covariates", covariates)
    check_apart(adjusting, [outcome.name, exposed.name])
    return cases, {**variables, **adjusting}


def check_apart(covariates: Container[str], taken: Sequence[str]) -> None:
    for name in taken:
        if name in covariates:
            raise refuse("covariates", "Column {name} already has another use. Choose another.", name=name)


def checked_design(file: People, variables: dict[str, Covariate], cases: Mask, references: References | None) -> Design:
    """Build the design of the rows that are kept. The first of the `variables` is the exposure."""
    kept = file.kept
    if cases[kept].all() or not cases[kept].any():
        raise refuse("case", "The rows that are used hold only cases, or none. Check this column.")
    check_cells(int(kept.sum()) * width_of(variables))
    return design_of(file.set_references(variables, references, list(variables)[:1], kept), kept)


def exposed_from(name: str, exposure: Covariate, threshold: float | None) -> Covariate:
    """Turn numbers into two levels, with the exposed at the threshold or above. Missing values stay missing."""
    if threshold is None:
        return exposure
    values, levels = exposure
    if levels:  # two numbers are read as two levels
        try:
            values = np.append(np.array(levels, dtype=float), np.nan)[np.nan_to_num(values, nan=-1).astype(int)]
        except ValueError:
            raise refuse("threshold", "Column {name} holds words. Leave the threshold blank.", name=name) from None
    if not ((values < threshold).any() and (values >= threshold).any()):
        raise refuse("threshold", "Every value of {name} is on one side of this threshold. Change it.", name=name)
    levels = f"< {threshold:.15g}", f"{AT_LEAST} {threshold:.15g}"
    return Covariate(np.where(np.isnan(values), np.nan, values >= threshold), levels)


def reject_unmatched(file: People, sets: Integers, cases: Mask) -> None:
    has_case, has_control = (np.bincount(sets, file.kept & x)[sets] > 0 for x in (cases, ~cases))
    file.reject(~has_case, Message("The matched set has no case."))
    file.reject(~has_control, Message("The matched set has no control."))
