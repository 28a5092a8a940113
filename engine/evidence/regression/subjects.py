"""The columns that both logistic tools read."""

from collections.abc import Container, Mapping, Sequence

from engine.arrays import Mask
from engine.evidence import checks
from engine.evidence.regression.exposure import exposed_from
from engine.messages import refuse
from engine.stats.covariates import Covariate
from engine.stats.design_matrix import Design, design_of
from engine.tables.people.records import People

_CASE = r"cases?|cas|case control|cas temoins?|outcome|event|evenement|disease|maladie|ill|malade|status|statut|y"
_EXPOSURE = r"exposed|exposition|exposee?|risk factor|facteur( de risque)?|x"
MOST_CELLS = 40_000_000  # of a design matrix, which a fit holds about three times


def read_subjects(
    people: People, case: str | None, exposure: str | None, threshold: float | None, covariates: Sequence[str]
) -> tuple[Mask, dict[str, Covariate]]:
    """Who is a case; then the exposure and the covariates, by name. Each has a value for every row."""
    threshold = None if threshold is None else checks.number("threshold", threshold)
    outcome, exposed = people.column("case", case, _CASE), people.column("exposure", exposure, _EXPOSURE)
    cases = people.events(outcome) == 1
    variables = {exposed.name: exposed_from(exposed.name, people.covariate(exposed), threshold)}
    adjusting = people.covariates("covariates", covariates)
    check_apart(adjusting, [outcome.name, exposed.name])
    return cases, {**variables, **adjusting}


def check_apart(covariates: Container[str], taken: Sequence[str]) -> None:
    for name in taken:
        if name in covariates:
            raise refuse("covariates", "Column {name} already has another use. Choose another.", name=name)


def check_cells(cells: float) -> None:
    if cells > MOST_CELLS:
        raise refuse("covariates", "The model is too large for so many rows. Choose fewer covariates, or fewer rows.")


def width_of(variables: Mapping[str, Covariate]) -> int:
    return sum(max(len(variable.levels) - 1, 1) for variable in variables.values())


def checked_design(variables: dict[str, Covariate], cases: Mask, kept: Mask) -> Design:
    if cases[kept].all() or not cases[kept].any():
        raise refuse("case", "The rows that are used hold only cases, or none. Check this column.")
    check_cells(int(kept.sum()) * width_of(variables))
    return design_of(variables, kept)
