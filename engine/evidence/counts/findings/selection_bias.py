"""Selection bias: correcting an observed table, or distorting a true one."""

from typing import Any

import numpy as np

from engine.evidence import checks
from engine.evidence.counts.estimates import bias_analysis
from engine.evidence.counts.estimates.table import DESIGNS, Design, TwoByTwo
from engine.evidence.counts.findings.bias_tables import COUNT_REMEDY, DIRECTIONS, Direction, finding_of, is_amount
from engine.evidence.finding import Finding
from engine.messages import Message, refuse

_LEAST_SHARE = 1e-9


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
    """Estimate the ratios of a 2×2 table, had its four groups been equally likely to enter the study.

    Args:
        exposed_cases: The number of exposed people with the disease. Counts need not be whole.
        exposed_non_cases: The number of exposed people without it.
        unexposed_cases: The number of unexposed people with the disease.
        unexposed_non_cases: The number of unexposed people without it.
        exposed_cases_selected: The fraction of exposed cases that entered the study, above 0 and at most 1.
        exposed_non_cases_selected: That fraction of exposed non-cases.
        unexposed_cases_selected: That fraction of unexposed cases.
        unexposed_non_cases_selected: That fraction of unexposed non-cases.
        design: "cohort", or "case-control", where the non-cases are the controls.
        direction: "correct" if the counts were observed, or "apply" if they are true, to find what a study would see.

    Returns:
        A finding with `odds_ratio`, a cohort's `risk_ratio`, and `count` by cell, without the bias. The same keys
        after `observed_` hold them with it.
    """
    design, direction = checks.choice("design", design, DESIGNS), checks.choice("direction", direction, DIRECTIONS)
    cells = (exposed_cases, exposed_non_cases, unexposed_cases, unexposed_non_cases)
    shares = (
        exposed_cases_selected,
        exposed_non_cases_selected,
        unexposed_cases_selected,
        unexposed_non_cases_selected,
    )
    table = TwoByTwo(*map(_amount, TwoByTwo._fields, cells))
    table.check_margins()
    selected = np.array([_selected(f"{name}_selected", x) for name, x in zip(TwoByTwo._fields, shares, strict=True)])
    matrix = bias_analysis.selection_matrix(selected, direction == "correct")
    return finding_of({"": table}, matrix, design, direction, Message("selection bias"))


def _amount(field: str, value: Any) -> float:
    if not is_amount(found := checks.number(field, value)):
        raise refuse(field, "Found {found}. {remedy}", found=f"{found:g}", remedy=COUNT_REMEDY)
    return found


def _selected(field: str, value: Any) -> float:
    if (share := checks.share(field, value)) < _LEAST_SHARE:
        raise refuse(field, "Enter a share above 0%.")
    return share
