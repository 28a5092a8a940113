"""Joint prevalences: switching them on and off, and keeping them when a factor comes or goes."""

from itertools import combinations
from math import prod
from typing import Any

from app.state.document import write
from app.state.model import State
from engine import Scenario
from engine.scenario.documents import Document
from engine.scenario.joint_prevalence import Shares, marginal_share, overlap_agrees_with, shares_among
from engine.scenario.parts import Combination, Factor
from engine.scenario.values import for_sex, typical
from engine.sexes import SEXES, Sex


def set_overlap(document: Document, state: State, _argument: str, is_set: Any) -> None:
    """Switch joint prevalences on or off. Either way, each factor stays as common as it was."""
    scenario = state.scenario
    if not is_set:
        del document["joint_prevalence"]
        for index, factor in enumerate(scenario.factors):
            if not overlap_agrees_with(scenario, factor):
                shares = {sex: marginal_share(scenario, factor, sex) for sex in SEXES}
                write(document, f"factors.{index}.prevalence", _written(shares))
    elif not scenario.joint_prevalence:
        names = scenario.factor_names
        groups = [group for size in range(len(names)) for group in combinations(names, size + 1)]
        independent = {
            group: {sex: prod(_chance(x, sex, x.name in group) for x in scenario.factors) for sex in SEXES}
            for group in groups
        }
        _put(document, independent)


def add_to_overlap(document: Document, factor: Factor) -> None:
    """Split each combination between those who have a new factor and those who do not, as if it were independent."""
    if not (shares := _shares_in(document)):
        return
    with_none = {sex: max(1 - sum(share[sex] for share in shares.values()), 0) for sex in SEXES}
    split = {
        (*group, *[factor.name] * is_exposed): {sex: share[sex] * _chance(factor, sex, is_exposed) for sex in SEXES}
        for is_exposed in (False, True)
        for group, share in ({(): with_none} | shares).items()
        if group or is_exposed
    }
    _put(document, split)


def drop_from_overlap(document: Document, scenario: Scenario, kept: list[str]) -> None:
    """Sum the joint prevalences over every factor but those kept."""
    if not set(scenario.factor_names) <= set(kept):
        _put(document, shares_among(scenario, kept))


def _chance(factor: Factor, sex: Sex, is_exposed: bool) -> float:
    prevalence = typical(factor.prevalence_in(sex))
    return prevalence if is_exposed else 1 - prevalence


def _shares_in(document: Document) -> Shares:
    rows = map(Combination.model_validate, document.get("joint_prevalence", ()))
    return {row.factors: {sex: for_sex(row.share, sex) for sex in SEXES} for row in rows}


def _put(document: Document, shares: Shares) -> None:
    rows = [{"factors": list(group), "share": _written(share)} for group, share in shares.items()]
    write(document, "joint_prevalence", rows or None)


def _written(shares: dict[Sex, float]) -> Any:
    rounded = {sex: min(round(share, 12), 1) for sex, share in shares.items()}
    return rounded["female"] if rounded["female"] == rounded["male"] else rounded
