"""Real cohorts, against R's survival and relsurv packages and against the method's worked values."""

import json

import numpy as np
import pandas as pd
import pytest
from pytest import approx  # noqa: PT013

from engine.evidence.patients import centres, competing_exits, excess_mortality, mortality_ratio, net_survival, smr
from engine.evidence.patients.findings.reporting import after

DAYS = 365.25
KIDNEY = {"time_unit": "days", "covariates": ["female", "age"]}
KIDNEY_AGE = 44  # the rounded mean, from which the baseline counts
IN_DAYS = 58 * np.log(DAYS)  # R's densities are by the day
CASE_MIX = ["female", "decades"]


@pytest.fixture(scope="module")
def r(shared):
    return json.loads((shared / "reference/survival_r.json").read_text())


@pytest.fixture(scope="module")
def kidney(shared):
    return shared / "data/kidney.csv"


@pytest.fixture(scope="module")
def mgus(shared):
    data = pd.read_csv(shared / "data/mgus2.csv")
    data = data.assign(female=(data.sex == "F") * 1, decades=(data.age - 70) / 10)
    return {"cohort": data, "life_table": shared / "data/lifetable_us.csv", "time_unit": "months"}


@pytest.fixture(scope="module")
def slovenes(shared):
    return {
        "cohort": shared / "data/rdata.csv",
        "life_table": shared / "data/lifetable_slovenia.csv",
        "year": "diagnosis_date",
        "time_unit": "days",
        "answers": {"female_code": "2", "death_code": "1"},
    }


def log_and_error(figure):
    return np.log(figure.value), np.log(figure.upper / figure.lower) / (2 * 1.959964)


def kidney_scale(found):
    """In days, at age 0."""
    shape = found["shape"].value if ("shape", "") in found.figures else 1
    return DAYS * found["scale"].value * found["hazard_ratio", "age"].value ** (KIDNEY_AGE / shape)


def test_cox_with_efron_ties(kidney, r):
    found, expected = mortality_ratio(kidney, model="cox", ties="efron", **KIDNEY), r["kidney"]["cox_efron"]

    assert found["log_likelihood"].value == approx(expected["loglik"], abs=1e-6)
    for term in "age", "female":
        assert log_and_error(found["hazard_ratio", term]) == approx(
            (expected["coef"][term], expected["se"][term]), 1e-5
        )
    assert mortality_ratio(kidney, model="cox", ties="efron", time_unit="days")["log_likelihood"].value == approx(
        expected["loglik_null"]
    )


def test_weibull(kidney, r):
    found, expected = mortality_ratio(kidney, **KIDNEY), r["kidney"]["weibull_no_frailty"]

    assert found["log_likelihood"].value - IN_DAYS == approx(expected["loglik"], abs=1e-6)
    assert found["shape"].value == approx(expected["ph_form"]["rho"], 1e-6)
    assert kidney_scale(found) == approx(np.exp(expected["aft_coef"]["(Intercept)"]), 1e-5)
    for term in "age", "female":
        assert np.log(found["hazard_ratio", term].value) == approx(expected["ph_form"][term], 1e-5)


def test_weibull_frailty(kidney, r):
    found, expected = centres(kidney, centre="id", **KIDNEY), r["kidney"]["weibull_gamma_frailty"]

    assert found["log_likelihood"].value - IN_DAYS == approx(expected["loglik"], abs=1e-6)
    assert found["variance"].value == approx(expected["theta"], abs=3e-4)
    assert kidney_scale(found) == approx(35.84, 0.005)
    for figure, name in (found["shape"], "log_rho"), *((found["hazard_ratio", x], x) for x in ("age", "female")):
        assert log_and_error(figure) == approx((expected["estimate"][name], expected["se"][name]), 1e-3)
    assert not any(key == "multiplier" for key, _ in found.figures)  # each "centre" is one person


def test_exponential_frailty(kidney):
    found = centres(kidney, centre="id", model="exponential", **KIDNEY)

    assert kidney_scale(found) == approx(39.49, 0.005)
    assert np.log([found["hazard_ratio", x].value for x in ("female", "age")]) * [1, 10] == approx(
        [-1.485, 0.048], abs=0.002
    )
    assert found["variance"].value == approx(0.301, abs=0.002)
    assert found["log_likelihood"].value - IN_DAYS == approx(-333.248, abs=0.01)


def test_cox_frailty(kidney, r):
    found, expected = centres(kidney, centre="id", model="cox", **KIDNEY), r["kidney"]["cox_gamma_frailty"]

    assert found["log_likelihood"].value == approx(expected["integrated_loglik"], abs=1e-5)
    assert found["variance"].value == approx(expected["theta"], abs=3e-4)
    assert found["variance_test"].value == approx(5.21, abs=0.01)
    assert found["variance_test"].p_value == approx(0.0112, abs=1e-4)  # half of chi-squared's
    for term in "age", "female":
        log, error = log_and_error(found["hazard_ratio", term])
        assert log == approx(expected["coef"][term], 1e-3)
        assert error == approx(expected["se_theta_held_fixed"][term], 0.03)  # R keeps only a diagonal for the groups


@pytest.mark.parametrize("shift", [0, 0.5])
def test_smr_with_whole_years_or_their_middles(mgus, r, shift):
    found = smr(**mgus | {"cohort": mgus["cohort"].assign(dxyr=mgus["cohort"].dxyr + shift)})

    assert found["expected"].value == approx(640.38, abs=0.005)
    assert found["person_years"].value == approx(11048.5)
    assert any("1981 is read as 1981.5" in note for note in found.notes) == (shift == 0)
    for name, group in ("all", ""), ("female", "Women"), ("male", "Men"):
        expected, ratio = r["mgus2"]["expected_calendar_year"]["smr"][name], found["smr", group]
        assert found["observed", group].value == expected["observed"]
        assert found["expected", group].value == approx(expected["expected"], abs=0.05)
        assert [ratio.value, ratio.lower, ratio.upper] == approx([expected["smr"], *expected["exact_poisson_95"]], 1e-4)


def test_kaplan_meier_and_ederer(mgus, r):
    observed, expected = r["mgus2"]["kaplan_meier"]["all"], r["mgus2"]["expected_calendar_year"]["expected_survival"]
    found = net_survival(**mgus, years=[row["years"] for row in observed])

    for seen, due in zip(observed, expected, strict=True):
        figure = found["observed_survival", after(seen["years"])]
        assert (figure.value, figure.lower, figure.upper) == approx((seen["surv"], seen["lower"], seen["upper"]), 1e-9)
        assert found["expected_survival", after(due["years"])].value == approx(due["ederer2"], abs=2e-5)
    assert [found["relative_survival", after(x)].value for x in (5, 10)] == approx([0.866, 0.738], abs=5e-4)


def test_weibull_ratio(mgus):
    found = mortality_ratio(**mgus, covariates=CASE_MIX)

    assert found["scale"].value == approx(0.2783, 0.005)
    assert found["shape"].value == approx(0.790, abs=0.001)
    assert log_and_error(found["hazard_ratio", "female"]) == approx((0.092, 0.066), abs=0.001)
    assert log_and_error(found["hazard_ratio", "decades"]) == approx((-0.269, 0.032), abs=0.001)
    assert found["log_likelihood"].value == approx(-3101.684, abs=0.001)
    assert found["shape_test"].value == approx(65.94, abs=0.05)
    alone = mortality_ratio(**mgus | {"life_table": None}, covariates=CASE_MIX)
    assert found["all_cause_hazard_ratio", "female"].value == alone["hazard_ratio", "female"].value < 1
    assert [x.label for x in found.ratios] == ["Ratio by age, averaged from the model", "Ratio by age, as observed"]


def test_andersen(mgus):
    found = mortality_ratio(**mgus, covariates=CASE_MIX, model="cox")

    assert np.log([found["hazard_ratio", x].value for x in CASE_MIX]) == approx([0.093, -0.278], abs=5e-4)


@pytest.mark.parametrize("model", ["weibull", "cox"])
def test_frailty_on_the_boundary(mgus, model):
    cohort = mgus["cohort"].assign(entered=mgus["cohort"].dxyr)
    found = centres(**mgus | {"cohort": cohort}, covariates=CASE_MIX, centre="entered", model=model)

    assert (found["variance"].value, found["variance"].lower) == (0, 0)
    assert (found["variance_test"].value, found["variance_test"].p_value) == (0, 1)
    assert found.sentence == "Centres differ no more than chance and their mix of patients would make them."


def test_esteve_on_mgus(mgus):
    found = excess_mortality(**mgus, covariates=CASE_MIX, bands=[1, 5, 10])

    rates = [x.value / 1000 for (key, _), x in found.figures.items() if key == "baseline_excess_rate"]
    assert rates == approx([0.0948, 0.0209, 0.0330, 0.0263], abs=1e-4)
    assert np.log([found["excess_hazard_ratio", x].value for x in CASE_MIX]) == approx([-0.288, 0.172], abs=0.001)
    assert found["log_likelihood"].value == approx(-3083.325, abs=0.001)


def test_competing_exits(mgus, r):
    table = r["mgus2"]["aalen_johansen_competing"]["table"]
    found = competing_exits(**mgus, other_exit="pstat", exit_time="ptime", years=[row["years"] for row in table])

    assert "The model's curves stray from the observed shares. Rely on the observed ones." in found.warnings
    assert (found["exits"].value, found["observed"].value) == (115, 860)
    assert [found[x].value for x in ("bound_for_exit", "exit_shape", "death_shape")] == approx(
        [0.109, 1.172, 0.815], abs=0.001
    )
    assert [found[x].value for x in ("exit_scale", "death_scale")] == approx([10.82, 0.3461], 0.005)
    assert found["log_likelihood"].value == approx(-3507.913, abs=0.001)
    for row in table:
        for key, name in ("exit_share", "pcm"), ("death_share", "death"):
            share = found[key, after(row["years"])]
            assert (share.value, share.value * log_and_error(share)[1]) == approx(
                (row[f"p_{name}"], row[f"se_{name}"]), 1e-6
            )


def test_net_survival_in_slovenia(slovenes, r):
    # R's Ederer II figures are those at the last exit before each year. Its Pohar-Perme figures are at the year itself.
    times = {"pohar_perme": np.array([1, 2, 3, 5, 10]), "ederer2": np.array([357, 722, 1090, 1826, 3647]) / DAYS}
    found = net_survival(**slovenes, years=np.concatenate(list(times.values())))

    # R adds the population's hazard inside each factor of its product, where this integrates it exactly.
    for key, name, error in ("net_survival", "pohar_perme", 3e-4), ("relative_survival", "ederer2", 2e-4):
        for years, row in zip(times[name], r["rdata"][name], strict=True):
            figure = found[key, after(years)]
            assert figure.value == approx(row["surv"], abs=error)
            assert figure.value * log_and_error(figure)[1] == approx(row["se"], 0.002)
    assert any("skips 1931–1947" in note and "holds until the next" in note for note in found.notes)


@pytest.mark.parametrize(("index", "covariate"), [(0, "age"), (1, "group")])
def test_esteve_in_slovenia(slovenes, r, index, covariate):
    data = pd.read_csv(slovenes["cohort"])
    data = data.assign(female=data.sex - 1, group=data.agegr.replace("<54", "0-53"), time=data.time / 365.241)
    data["diagnosis_date"] = 1960 + data.year / 365.241  # as relsurv counts
    given = slovenes | {"cohort": data, "time_unit": "years"}
    found = excess_mortality(**given, covariates=["female", covariate], bands=[1, 2, 3, 4], until=5)

    expected = r["rdata"]["esteve"][index]
    logs, errors = (np.array(list(expected[key].values())) for key in ("coef", "se"))
    ratios = np.array([log_and_error(x) for (key, _), x in found.figures.items() if key == "excess_hazard_ratio"])
    assert ratios[:, 0] == approx(logs[:-5], abs=1e-6)
    assert ratios[:, 1] == approx(errors[:-5], 1e-4)
    rates = [x.value / 1000 for (key, _), x in found.figures.items() if key == "baseline_excess_rate"]
    assert np.log(rates) == approx(logs[-5:] + (covariate == "age") * round(data.age.mean()) * logs[1], abs=1e-5)
    assert found["log_likelihood"].value == approx(expected["loglik"], abs=0.01)
