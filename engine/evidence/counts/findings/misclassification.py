"""Misclassification: correcting observed tables, or distorting true ones."""

from dataclasses import replace
from typing import Any

import numpy as np

from engine.arrays import Floats
from engine.evidence import checks
from engine.evidence.counts.estimates import bias_analysis
from engine.evidence.counts.estimates.table import DESIGNS, Design
from engine.evidence.counts.findings import inputs
from engine.evidence.counts.findings.bias_tables import COUNT_REMEDY, DIRECTIONS, Direction, finding_of, is_amount
from engine.evidence.figures import applying
from engine.evidence.finding import Finding
from engine.messages import Message, refuse
from engine.tables import Answers
from engine.tables.counts import read_counts
from engine.tables.data import Data

_LEAST_ACCURACY = 1e-6  # of sensitivity + specificity − 1
_MOST_STRATA = 12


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
    """Estimate the ratios of 2×2 tables, had exposure, disease and a confounder been recorded without error.

    Args:
        strata: A path, DataFrame or dictionary of columns, with 1 to 12 rows: `exposed_cases`, `exposed_non_cases`,
            `unexposed_cases`, `unexposed_non_cases` and optionally `stratum`. Counts need not be whole.
        exposure_sensitivity: The fraction of the exposed who are recorded as exposed.
        exposure_specificity: The fraction of the unexposed who are recorded as unexposed. The two must add to over 1.
        disease_sensitivity: The fraction of cases who are recorded as cases.
        disease_specificity: The fraction of non-cases who are recorded as non-cases.
        confounder_sensitivity: The same for a confounder. Errors on it need two strata: present, then absent.
        confounder_specificity: The fraction of those without the confounder who are recorded as without it.
        design: "cohort", or "case-control", where the non-cases are the controls.
        direction: "correct" if the counts were observed, or "apply" if they are true, to find what a study would see.
        answers: Replies to the questions that reading a file raised, by their keys.

    Returns:
        A finding with `odds_ratio`, a cohort's `risk_ratio`, and `count` by cell, without the bias. The same keys
        after `observed_` hold them with it.
    """
    design, direction = checks.choice("design", design, DESIGNS), checks.choice("direction", direction, DIRECTIONS)
    exposure = _errors("exposure", exposure_sensitivity, exposure_specificity)
    disease = _errors("disease", disease_sensitivity, disease_specificity)
    confounder = _errors("confounder", confounder_sensitivity, confounder_specificity)
    with read_counts(strata, "strata", inputs.CELLS, {"stratum": inputs.STRATUM}, answers) as rows:
        inputs.check_rows("strata", rows, 1, _MOST_STRATA)
        is_named = "stratum" in rows and len(rows) > 1
        names = rows.labels("stratum", may_repeat=False) if is_named else [str(row + 1) for row in range(len(rows))]
        columns = [rows.numbers(key) for key in inputs.CELLS]
        for key, column in zip(inputs.CELLS, columns, strict=True):
            rows.check(key, np.array([not is_amount(x) for x in column]), COUNT_REMEDY)
    tables = inputs.named_tables("strata", names, columns)
    if _is_exact(confounder):
        confounder = np.eye(len(tables))
    elif len(tables) != 2:
        raise refuse("strata", "Errors on a confounder need two rows: where it is present, then where it is absent.")
    parts = (confounder, exposure, disease)
    matrix = bias_analysis.misclassification_matrix(parts, direction == "correct")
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
        finding, notes=(*rows.notes, note, *finding.notes), warnings=(*applying(warnings), *finding.warnings)
    )


def _errors(name: str, sensitivity: Any, specificity: Any) -> Floats:
    shares = checks.share(f"{name}_sensitivity", sensitivity), checks.share(f"{name}_specificity", specificity)
    if sum(shares) - 1 < _LEAST_ACCURACY:
        raise refuse(
            f"{name}_sensitivity",
            "Sensitivity and specificity add up to {total:g}%, which is no better than a guess. They must exceed 100%.",
            total=100 * sum(shares),
        )
    return bias_analysis.classification(*shares)


def _is_exact(errors: Floats) -> bool:
    return np.array_equal(errors, np.eye(len(errors)))
