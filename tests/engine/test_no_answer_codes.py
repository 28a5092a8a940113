"""Codes for no answer and a spreadsheet's errors are never the exposed, the unexposed, or unseen among numbers."""

import numpy as np
import pytest

from engine import InputError, evidence, fit_cohort
from engine.stats.covariates import Covariate
from engine.tables.people.covariates import code_warnings
from tests.engine.exposures import RATIO, SHARE, cohort, people


@pytest.mark.parametrize(("yes", "no", "code"), [(1, 2, 9), (1, 0, 9), (1, 2, 99), (1, 0, -9), ("yes", "no", "9")])
def test_a_code_beside_yes_and_no_is_no_answer(yes, no, code):
    found = evidence.logistic(people(yes, no, code), exposure="smoking", references={"smoking": no})
    (ratio,) = found.ratios
    assert (ratio.value, ratio.exposed_share) == pytest.approx((RATIO, SHARE))
    assert f"{code} is taken as a code for no answer" in found.warnings[0]


def test_a_cohort_coded_1_2_and_9_asks_and_gives_a_factor():
    rows = cohort(1, 2, 9)
    with pytest.warns(UserWarning, match="nothing says which level"):
        factor = fit_cohort(rows, incidence=["smoking"]).factor("smoking", exposed=1)
    assert factor.incidence.interval[0] < RATIO < factor.incidence.interval[1]
    assert factor.prevalence.value == pytest.approx((rows.smoking == 1).sum() / (rows.smoking != 9).sum(), abs=1e-4)


def test_a_code_under_a_threshold_stays_a_number_and_is_named():
    found = evidence.logistic(people(1, 0, 9), exposure="smoking", threshold=1)
    assert "9 is used as a number" in found.warnings[0]


@pytest.mark.parametrize(
    ("numbers", "codes"),
    [
        ([1, 2, 3, 8, 9], "8 / 9"),
        ([18.5, 31, 42, 999], "999"),
        ([-9, 18.5, 31], "-9"),
        (range(10), None),
        (range(65, 100), None),
        ([-1, 0, 1], None),
        ([-9, -2.5, 0, 4], None),
    ],
)
def test_only_a_code_that_stands_apart_from_the_numbers_is_named(numbers, codes):
    warnings = code_warnings("x", Covariate(np.array(numbers, dtype=float)))
    assert [warning.values["codes"] for warning in warnings] == ([codes] if codes else [])


@pytest.mark.parametrize(("yes", "no", "error"), [("current", "never", "#REF!"), ("1", "0", "#VALEUR!")])
def test_a_spreadsheets_error_is_no_level(yes, no, error):
    found = evidence.logistic(people(yes, no, error), exposure="smoking")
    assert found.ratios[0].value == pytest.approx(RATIO)
    assert "Rows left out for this reason: 200 of 1,600" in found.warnings[0]


def test_a_dose_of_9_in_a_table_of_counts_is_a_dose():
    table = {"level": ["0", "1", "2", "9"], "cases": [10, 20, 30, 60], "non_cases": [90, 80, 70, 40]}
    assert evidence.graded_exposure(table).ratios[0].value == pytest.approx((110 / 300) / (10 / 100))


def test_a_spreadsheets_error_names_no_row_of_counts():
    with pytest.raises(InputError, match="Correct this formula"):
        evidence.graded_exposure({"level": ["Low", "#REF!"], "cases": [10, 40], "non_cases": [90, 60]})
