import json
import math

import numpy as np
import pandas as pd
import pytest

from engine.evidence.regression import conditional_logistic, logistic
from engine.evidence.regression.estimates.hosmer_lemeshow import RiskGroups
from engine.evidence.regression.findings.reporting import ratio_figures, wald_figures
from engine.messages import InputError
from engine.stats import newton
from engine.stats.design_matrix import Term
from engine.stats.normal import Z_95


def log_and_error(figure):
    return math.log(figure.value), math.log(figure.upper / figure.lower) / (2 * Z_95)


def two_by_two(a, b, c, d):
    return {"case": np.repeat([1, 1, 0, 0], [a, b, c, d]), "exposure": np.repeat([1, 0, 1, 0], [a, b, c, d])}


def pairs(both, case_only, control_only, neither):
    exposures = np.repeat([[1, 1], [1, 0], [0, 1], [0, 0]], [both, case_only, control_only, neither], axis=0)
    return {"pair": np.arange(exposures.size) // 2, "case": [1, 0] * len(exposures), "exposure": exposures.ravel()}


def published(shared, name):
    examples = json.loads((shared / "reference" / "epidemiology_examples.json").read_text())["examples"]
    return next((x["inputs"], x["recomputed"]) for x in examples if x["id"] == name)


@pytest.fixture(scope="module")
def cohort():
    random = np.random.default_rng(3)
    age, smoking = random.normal(60, 12, 600), random.choice(["never", "current", "former"], 600)
    odds = np.exp(-1 + 0.04 * (age - 60) + 0.9 * (smoking == "current"))
    return pd.DataFrame({"ill": random.random(600) < odds / (1 + odds), "age": age, "smoking": smoking})


@pytest.mark.parametrize("cells", [(30, 20, 70, 180), (1, 40, 300, 2), (3, 1, 1, 2000)])
def test_one_table_gives_the_cross_product_woolfs_variance_and_pearsons_test(cells):
    a, b, c, d = cells
    found = logistic(two_by_two(*cells))
    log, error = log_and_error(found["odds_ratio"])
    assert math.exp(log) == pytest.approx(a * d / (b * c), rel=1e-9)
    assert error**2 == pytest.approx(sum(1 / x for x in cells), rel=1e-8)
    pearson = sum(cells) * (a * d - b * c) ** 2 / ((a + b) * (c + d) * (a + c) * (b + d))
    assert found["score_test"].value == pytest.approx(pearson, rel=1e-8)
    (ratio,) = found.ratios
    assert (ratio.baseline_risk, ratio.exposed_share) == pytest.approx((b / (b + d), (a + c) / sum(cells)))
    assert ("hosmer_lemeshow", "") not in found.figures


def test_ten_times_the_controls_moves_only_the_intercept():
    few, many = (logistic(two_by_two(30, 20, 7 * x, 18 * x), design="case-control") for x in (1, 10))
    assert many["odds_ratio"].value == pytest.approx(few["odds_ratio"].value, rel=1e-9)
    assert many["intercept"].value - few["intercept"].value == pytest.approx(-math.log(10), rel=1e-9)
    assert many.ratios[0].baseline_risk is None
    assert many.sentence == (
        "With exposure = 1, the odds of being a case are multiplied by 3.86 (95% interval 2.06 to 7.24). Chance is"
        " unlikely to explain this."
    )


def test_pairs_give_the_ratio_of_the_discordant_and_mcnemars_test():
    found = conditional_logistic(pairs(12, 31, 9, 50))
    assert log_and_error(found["odds_ratio"]) == pytest.approx((math.log(31 / 9), math.sqrt(1 / 31 + 1 / 9)), rel=1e-9)
    assert found["score_test"].value == pytest.approx((31 - 9) ** 2 / 40)
    assert (found["sets"].value, found["informative_sets"].value) == (102, 40)


def test_framingham_coefficients(shared):
    given, expected = published(shared, "framingham-coefficients")
    estimates = [Term(x, x, False) for x in given["variables"]], np.array(given["beta"]), np.array(given["se"])
    assert [abs(x.value) for x in wald_figures(*estimates)] == pytest.approx(expected["abs_wald_z"], rel=1e-6)
    for key, part in (("odds_ratio", "value"), ("or_lower", "lower"), ("or_upper", "upper")):
        assert [getattr(x, part) for x in ratio_figures(*estimates, "odds")] == pytest.approx(expected[key], rel=1e-6)


def test_framingham_calibration(shared):
    given, expected = published(shared, "framingham-calibration")
    groups = RiskGroups(np.array(given["observed"]), np.array(given["expected"]), np.full(10, given["group_size"]))
    test = groups.test
    assert (test.value, groups.freedom, test.p_value) == pytest.approx(tuple(expected.values()), rel=1e-6)


def test_infert_as_in_r(shared):
    expected = json.loads((shared / "reference" / "survival_r.json").read_text())["infert"]
    found = conditional_logistic(shared / "data" / "infert.csv", exposure="spontaneous", covariates=["induced"])
    for name, log in expected["coef"].items():
        assert log_and_error(found["odds_ratio", name]) == pytest.approx((log, expected["se"][name]), rel=1e-7)
    assert found["log_likelihood"].value == pytest.approx(expected["loglik"], abs=1e-9)
    gain = expected["loglik"] - expected["loglik_null"]
    assert found["likelihood_ratio_test", "All terms"].value == pytest.approx(2 * gain, abs=1e-9)
    assert not found.ratios
    assert any("give a threshold" in note for note in found.notes)


def test_levels_and_tests_as_in_statsmodels(cohort):
    from statsmodels.genmod.families import Binomial
    from statsmodels.genmod.generalized_linear_model import GLM

    matrix = np.column_stack([np.ones(600), cohort.age, cohort.smoking == "current", cohort.smoking == "former"])
    full, without = (GLM(cohort.ill.to_numpy(float), x, Binomial()).fit(tol=1e-13) for x in (matrix, matrix[:, :2]))
    found = logistic(cohort, exposure="smoking", covariates=["age"])
    for at, name in enumerate(["age", "smoking: current", "smoking: former"], start=1):
        assert log_and_error(found["odds_ratio", name]) == pytest.approx((full.params[at], full.bse[at]), rel=1e-6)
    assert found["standardised", "age"].value == pytest.approx(full.params[1] * cohort.age.std())
    assert found["wald_test"].value == pytest.approx(full.wald_test(np.eye(4)[2:], scalar=True).statistic)
    assert found["likelihood_ratio_test"].value == pytest.approx(2 * (full.llf - without.llf))
    score = without.score_test(exog_extra=matrix[:, 2:])
    assert (found["score_test"].value, found["score_test"].p_value) == pytest.approx((score[0][0], score[1][0]))
    assert found["aic"].value == pytest.approx(full.aic)
    tenths = pd.DataFrame({"o": cohort.ill, "e": full.mu}).groupby(pd.qcut(full.mu, 10)).sum()
    gaps = (tenths.o - tenths.e) ** 2
    assert found["hosmer_lemeshow"].value == pytest.approx((gaps / tenths.e + gaps / (60 - tenths.e)).sum())
    assert [x.label for x in found.ratios] == [f"smoking = {x} rather than never" for x in ("current", "former")]


def test_sets_with_several_cases_as_in_statsmodels(cohort):
    from statsmodels.discrete.conditional_models import ConditionalLogit

    people = cohort[:200].assign(set=np.random.default_rng(0).integers(0, 45, 200), old=lambda x: x.age >= 65)
    mixed = people[people.groupby("set").ill.transform("nunique") == 2]
    theirs = ConditionalLogit(mixed.ill.astype(int), mixed[["old"]].astype(float), groups=mixed.set)
    found = conditional_logistic(people, exposure="age", threshold=65)
    log, error = log_and_error(found["odds_ratio"])
    assert theirs.score([log]) == pytest.approx(0, abs=1e-8)
    assert theirs.loglike([log]) == pytest.approx(found["log_likelihood"].value)
    assert -theirs.hessian(np.array([log])).item() == pytest.approx(error**-2, rel=1e-5)
    assert found["people"].value == len(mixed)
    assert any(x.startswith("The matched set has no case. Rows left out") for x in found.warnings)


@pytest.mark.parametrize(("scale", "shift"), [(1e-6, 0), (1e6, 0), (1, 1e6)])
def test_units_do_not_matter(cohort, scale, shift):
    plain, moved = (logistic(x, exposure="age") for x in (cohort, cohort.assign(age=cohort.age * scale + shift)))
    assert moved["wald_z", "age"].value == pytest.approx(plain["wald_z", "age"].value, rel=1e-8)


def test_separation_is_refused_exactly_when_a_linear_programme_finds_it():
    from scipy.optimize import linprog

    random, verdicts = np.random.default_rng(0), []
    for _ in range(120):
        matrix = np.column_stack([np.ones(14), random.permutation(14) < 5, random.normal(size=14).round(1)])
        cases = np.argsort(np.argsort(matrix @ [0, 2, 2] + random.logistic(size=14))) > 7
        signed = matrix * np.where(cases, 1, -1)[:, None]
        verdicts.append(linprog(-signed.sum(axis=0), -signed, np.zeros(14), bounds=(-1, 1)).fun < -1e-7)
        people = {"case": cases, "exposure": matrix[:, 1], "z": matrix[:, 2]}
        if verdicts[-1]:
            with pytest.raises(InputError, match="separation"):
                logistic(people, covariates=["z"])
        else:
            assert logistic(people, covariates=["z"])["log_likelihood"].value < -1
    assert 20 < sum(verdicts) < 100


@pytest.mark.parametrize(
    ("people", "message"),
    [
        (two_by_two(5, 9, 0, 20), "At some values of exposure, everybody or nobody has the event"),
        (two_by_two(0, 900, 1, 9000), "separation"),
        (two_by_two(0, 0, 5, 20), "case: The rows that are used hold only cases, or none"),
        (two_by_two(5, 0, 5, 0), "Column exposure has the same value in every row"),
    ],
)
def test_a_table_without_a_ratio_is_refused(people, message):
    with pytest.raises(InputError, match=message):
        logistic(people)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"covariates": ["months"]}, "months repeats what the other terms of the model already say"),
        ({"covariates": ["ill"]}, "covariates: Column ill already has another use"),
        ({"threshold": 500}, "threshold: Every value of age is on one side"),
        ({"threshold": math.nan}, "threshold: Found nan"),
        ({"exposure": "smoking", "threshold": 1}, "threshold: Column smoking holds words"),
        ({"design": "trial"}, "design: 'trial' is not known"),
    ],
)
def test_bad_choices_are_refused(cohort, keys, message):
    with pytest.raises(InputError, match=message):
        logistic(cohort.assign(months=12 * cohort.age + 3), **{"exposure": "age"} | keys)


def test_a_fit_that_does_not_settle_gives_no_number(cohort, monkeypatch):
    monkeypatch.setattr(newton, "_MOST_STEPS", 2)
    with pytest.raises(InputError, match="does not converge"):
        logistic(cohort, exposure="age")


@pytest.mark.parametrize(
    ("people", "covariates", "message"),
    [
        (pairs(3, 8, 0, 5), [], "separation"),
        (
            pairs(1, 2, 1, 1) | {"age": np.repeat([50, 51, 57, 60, 62], 2)},
            ["age"],
            "age is the same for all the members",
        ),
        (two_by_two(30, 20, 70, 180) | {"set": [1] * 300}, [], "matched_set: These sets hold too many people"),
        (two_by_two(2, 2, 2, 2) | {"set": range(8)}, [], "The matched set has no control"),
    ],
)
def test_sets_without_a_ratio_are_refused(people, covariates, message):
    with pytest.raises(InputError, match=message):
        conditional_logistic(people, covariates=covariates)
