"""Selection and misclassification: correcting an observed table, or distorting a true one."""

from dataclasses import replace
from typing import Any

import numpy as np

from engine.arrays import Floats
from engine.evidence import checks
from engine.evidence.counts import distorting, reading, wording
from engine.evidence.counts.bias_finding import DIRECTIONS, Direction, finding_of
from engine.evidence.counts.table import DESIGNS, Design, Table
from engine.evidence.finding import Finding
from engine.messages import Message, refuse
from engine.tables import Answers
from engine.tables.counts import read_counts
from engine.tables.data import Data
from engine.tables.limits import MOST_PEOPLE

_LEAST_SHARE = 1e-9
_LEAST_COUNT = 1e-9
_LEAST_ACCURACY = 1e-6  # of sensitivity + specificity − 1
_MOST_STRATA = 12
_COUNT = Message("Enter a number of people, from 0 to {most:,}.", most=MOST_PEOPLE)


def selection_bias(
    *,
    exposed_cases: float,
    exposed_non_cases: float,
    unexposed_cases: float,
    unexposed_non_cases: float,
    exposed_cases_selected: float,
    exposed_non_cases_selected: float,
    unexposed_cases_selected: float,
    unexposed_non_cases_selected: float,
    design: Design = "cohort",
    direction: Direction = "correct",
) -> Finding:
    """The ratio of a 2×2 table, had its four groups been equally likely to enter the study.

    Each `..._selected` is the share of that group that entered. With the direction "apply", the counts are the true
    ones, and the result is what a study would see. Counts need not be whole.
    """
    design, direction = checks.choice("design", design, DESIGNS), checks.choice("direction", direction, DIRECTIONS)
    cells = (exposed_cases, exposed_non_cases, unexposed_cases, unexposed_non_cases)
    shares = (
        exposed_cases_selected,
        exposed_non_cases_selected,
        unexposed_cases_selected,
        unexposed_non_cases_selected,
    )
    table = Table(*map(_amount, Table._fields, cells))
    table.check_margins()
    selected = np.array([_selected(f"{name}_selected", x) for name, x in zip(Table._fields, shares, strict=True)])
    matrix = np.diag(selected if direction == "apply" else 1 / selected)
    return finding_of({"": table}, matrix, design, direction, Message("selection bias"))


def misclassification(
    strata: Data,
    *,
    exposure_sensitivity: float = 1,
    exposure_specificity: float = 1,
    disease_sensitivity: float = 1,
    disease_specificity: float = 1,
    confounder_sensitivity: float = 1,
    confounder_specificity: float = 1,
    design: Design = "cohort",
    direction: Direction = "correct",
    answers: Answers | None = None,
) -> Finding:
    """The ratios of one or more 2×2 tables, had exposure, disease and a confounder been recorded without error.

    `strata` has the columns exposed_cases, exposed_non_cases, unexposed_cases and unexposed_non_cases, and stratum if
    it has several rows. A confounder with errors takes two rows: present, then absent. With the direction "apply", the
    counts are the true ones, and the result is what a study would see. Counts need not be whole.
    """
    design, direction = checks.choice("design", design, DESIGNS), checks.choice("direction", direction, DIRECTIONS)
    exposure = _errors("exposure", exposure_sensitivity, exposure_specificity)
    disease = _errors("disease", disease_sensitivity, disease_specificity)
    confounder = _errors("confounder", confounder_sensitivity, confounder_specificity)
    with read_counts(strata, "strata", reading.CELLS, {"stratum": reading.STRATUM}, answers) as rows:
        reading.check_rows("strata", rows, 1, _MOST_STRATA)
        is_named = "stratum" in rows and len(rows) > 1
        names = rows.labels("stratum", may_repeat=False) if is_named else [str(row + 1) for row in range(len(rows))]
        columns = [rows.numbers(key) for key in reading.CELLS]
        for key, column in zip(reading.CELLS, columns, strict=True):
            rows.check(key, np.array([not _is_amount(x) for x in column]), _COUNT)
    tables = reading.named_tables("strata", names, columns)
    if _is_exact(confounder):
        confounder = np.eye(len(tables))
    elif len(tables) != 2:
        raise refuse("strata", "Errors on a confounder need two rows: where it is present, then where it is absent.")
    parts = (confounder, exposure, disease)
    outer, middle, inner = (x if direction == "apply" else np.linalg.inv(x) for x in parts)
    matrix = np.kron(outer, np.kron(middle, inner)).astype(float)
    finding = finding_of(tables, matrix, design, direction, Message("misclassification"))
    warnings = {
        Message("Every sensitivity and specificity is 100%, so nothing changes."): all(map(_is_exact, parts)),
        Message(
            "Cases and controls were sampled at different rates, so the sensitivity and specificity of the diagnosis "
            "must be those within the study, not those of the population."
        ): design == "case-control" and not _is_exact(disease),
    }
    note = Message("The errors are taken to be independent of each other, and the same in every group.")
    return replace(
        finding, notes=(*rows.notes, note, *finding.notes), warnings=(*wording.applying(warnings), *finding.warnings)
    )


def _is_amount(value: float) -> bool:
    return value == 0 or _LEAST_COUNT <= value <= MOST_PEOPLE


def _amount(field: str, value: Any) -> float:
    if not _is_amount(found := checks.number(field, value)):
        raise refuse(field, "Found {found}. {remedy}", found=f"{found:g}", remedy=_COUNT)
    return found


def _selected(field: str, value: Any) -> float:
    if (share := checks.share(field, value)) < _LEAST_SHARE:
        raise refuse(field, "Enter a share above 0%.")
    return share


def _errors(name: str, sensitivity: Any, specificity: Any) -> Floats:
    shares = checks.share(f"{name}_sensitivity", sensitivity), checks.share(f"{name}_specificity", specificity)
    if sum(shares) - 1 < _LEAST_ACCURACY:
        raise refuse(
            f"{name}_sensitivity",
            "Sensitivity and specificity add up to {total:g}%, which is no better than a guess. They must exceed 100%.",
            total=100 * sum(shares),
        )
    return distorting.errors(*shares)


def _is_exact(errors: Floats) -> bool:
    return np.array_equal(errors, np.eye(len(errors)))
