"""The worked examples of Lellouch et al. (1988) on tables of counts, through the public functions."""

import json
import math

import numpy as np
import pytest

from engine import evidence
from engine.evidence.counts.estimates.table import TwoByTwo
from engine.stats.normal import Z_95

CHAPTERS = {4, 5, 6, 7, 8, 9, 10, 15}
NAMES = ("Exposed cases", "Unexposed cases", "Exposed non-cases", "Unexposed non-cases")


def cells(table):
    """The reference has cases on the first row."""
    return dict(zip(TwoByTwo._fields, np.transpose(table).ravel().tolist(), strict=True))


def strata(tables):
    return {"stratum": list("AB")[: len(tables)]} | {key: [cells(x)[key] for x in tables] for key in TwoByTwo._fields}


def interval(figure):
    return [figure.lower, figure.upper]


def log_variance(figure):
    return (math.log(figure.upper / figure.lower) / (2 * Z_95)) ** 2


def freedom(figure):
    from scipy.special import chdtriv

    return chdtriv(1 - figure.p_value, figure.value)


def observed(finding, prefix=""):
    return np.reshape([finding["observed_count", prefix + name].value for name in NAMES], (2, 2))


def rr_to_or_and_paf(rr, exposure_prevalence, overall_risk):
    def one(ratio, share, overall):
        risk = overall / (1 + share * (ratio - 1))
        shares = [[share * ratio * risk, (1 - share) * risk], [share * (1 - ratio * risk), (1 - share) * (1 - risk)]]
        study = evidence.two_by_two(**cells(np.round(1e10 * np.array(shares))), design="case-control")
        return (
            evidence.attributable_fraction(risk_ratio=ratio, exposed_share=share)["attributable_fraction"].value,
            evidence.convert_ratio(ratio=ratio, measure="risk", baseline_risk=risk)["odds_ratio"].value,
            study["attributable_fraction"].value,
        )

    grid = np.array([[[one(x, y, z) for z in overall_risk] for y in exposure_prevalence] for x in rr])
    return {"paf": grid[..., 0, 0], "odds_ratio": grid[..., 1], "paf_case_control": grid[..., 2]}


def hazard_ratio_conversion(hazard_ratio, baseline_risk):
    grid = [
        [evidence.convert_ratio(ratio=x, measure="hazard", baseline_risk=y) for y in baseline_risk]
        for x in hazard_ratio
    ]
    return {key: [[x[key].value for x in row] for row in grid] for key in ("risk_ratio", "odds_ratio")}


def interaction(neither, tobacco_only, alcohol_only, both):
    groups = {"neither": neither, "first": tobacco_only, "second": alcohol_only, "both": both}
    given = {f"{name}_{end}": x[at] for name, x in groups.items() for at, end in enumerate(("cases", "non_cases"))}
    found, keys = evidence.interaction(**given, design="case-control"), ("ratio_without_other", "ratio_with_other")
    return {
        "or_tobacco_by_alcohol": [found[key, "First factor"].value for key in keys],
        "or_alcohol_by_tobacco": [found[key, "Second factor"].value for key in keys],
        "or_both": found["both_ratio"].value,
        "mh_or_tobacco": found["adjusted_ratio", "First factor"].value,
        "mh_or_alcohol": found["adjusted_ratio", "Second factor"].value,
        "expected_multiplicative_from_mh": found["adjusted_multiplicative_ratio"].value,
        "expected_additive_from_mh": found["adjusted_additive_ratio"].value,
        "reri": found["relative_excess_risk"].value,
        "multiplicative_interaction": found["ratio_of_ratios"].value,
    }


def fisher_exact(table, alternative):
    """No table in the other tail is as unlikely, so the two-sided test is the one-sided one."""
    found = evidence.two_by_two(**cells(table), design="case-control")
    assert found["odds_ratio"].value == found["odds_ratio"].upper == math.inf
    return {"p_value": found["fisher"].p_value, "exact_or_lower_95": found["odds_ratio"].lower}


def two_by_two_cohort(table):
    found = evidence.two_by_two(**cells(table))
    return {
        "chi2": found["chi_squared"].value,
        "chi2_yates": found["yates_chi_squared"].value,
        "rr": found["risk_ratio"].value,
        "var_log_rr": log_variance(found["risk_ratio"]),
        "rr_ci": interval(found["risk_ratio"]),
        "rr_ci_test_based": interval(found["test_based_ratio"]),
        "odds_ratio": found["odds_ratio"].value,
        "or_ci": interval(found["odds_ratio"]),
        "risk_difference": found["risk_difference"].value,
    }


def dose_response(cases, non_cases, scores):
    found = evidence.graded_exposure({"level": list("abcde"), "cases": cases, "non_cases": non_cases}, scores=scores)
    people = sum(cases) + sum(non_cases)
    return {
        "rr": [found["risk_ratio", level].value for level in "abcde"],
        "chi2_overall": found["chi_squared"].value,
        "df_overall": freedom(found["chi_squared"]),
        "chi2_trend": found["trend_chi_squared"].value,
        "chi2_trend_n_minus_1": found["trend_chi_squared"].value * (people - 1) / people,
    }


def confounding_ratio(confounder_rr, distribution_exposed, distribution_unexposed, crude_rr=None):
    levels = {"ratio": confounder_rr, "exposed_share": distribution_exposed, "unexposed_share": distribution_unexposed}
    found = evidence.confounding(levels, ratio=crude_rr or 1)
    adjusted = {"adjusted_rr": found["risk_ratio"].value} if crude_rr else {}
    return {"confounding_ratio": found["confounding_ratio"].value} | adjusted


def selection_bias(true_table, selection_probability_by_scenario):
    shares = [{f"{key}_selected": x for key, x in cells(table).items()} for table in selection_probability_by_scenario]
    found = [evidence.selection_bias(**cells(true_table), **x, direction="apply") for x in shares]
    return {
        "observed_tables": list(map(observed, found)),
        "observed_or": [x["observed_odds_ratio"].value for x in found],
    }


def misclassification(true_table=None, true_strata=None, **errors):
    found = evidence.misclassification(strata(true_strata or [true_table]), direction="apply", **errors)
    if true_table:
        ratios = {"true_or": found["odds_ratio"].value, "observed_or": found["observed_odds_ratio"].value}
        return ratios | {"observed_table": observed(found)}
    crude = {"crude_or": found["odds_ratio", "Strata merged"].value} if "confounder_sensitivity" in errors else {}
    return crude | {
        "true_or": [found["odds_ratio", name].value for name in "AB"],
        "observed_or": [found["observed_odds_ratio", name].value for name in "AB"],
        "observed_strata": [observed(found, f"{name} · ") for name in "AB"],
    }


def stratified_cohort(**given):
    found = evidence.stratified(strata(given["strata"]))
    keys = {
        "expected_exposed_cases": "expected_exposed_cases",
        "mh_chi2": "chi_squared",
        "mh_chi2_n_cubed": "cochran_chi_squared",
        "mh_or": "odds_ratio",
        "mh_rr": "risk_ratio",
        "breslow_day": "breslow_day_chi_squared",
        "inverse_variance_rr": "inverse_variance_risk_ratio",
        "inverse_variance_or": "inverse_variance_odds_ratio",
        "q_log_rr": "risk_homogeneity_chi_squared",
        "q_log_or": "odds_homogeneity_chi_squared",
    }
    return (
        {name: found[key].value for name, key in keys.items()}
        | {
            f"{name}_ci": interval(found[keys[name]])
            for name in ("mh_or", "inverse_variance_rr", "inverse_variance_or")
        }
        | {f"{name}_by_stratum": [found[keys[f"mh_{name}"], x].value for x in "AB"] for name in ("rr", "or")}
    )


def matched_pairs(pairs):
    (both, case), (control, neither) = pairs
    found = evidence.matched_pairs(
        both_exposed=both, only_case_exposed=case, only_control_exposed=control, neither_exposed=neither
    )
    return {
        "mcnemar_chi2": found["chi_squared"].value,
        "odds_ratio": found["odds_ratio"].value,
        "or_ci_exact": interval(found["odds_ratio"]),
        "or_ci_normal": interval(found["large_sample_odds_ratio"]),
    }


def matched_sets(**sets):
    found = evidence.matched_sets({"controls": [4] * 5, "exposed_controls": range(5)} | sets)
    conditional, pooled = found["odds_ratio"], found["mantel_haenszel_odds_ratio"]
    return {
        "conditional_or": conditional.value,
        "var_log_conditional_or": log_variance(conditional),
        "conditional_or_ci": interval(conditional),
        "wald_z": math.log(conditional.value) / math.sqrt(log_variance(conditional)),
        "mh_or": pooled.value,
        "var_log_mh_or": log_variance(pooled),
        "mh_or_ci": interval(pooled),
        "score_z": math.sqrt(found["chi_squared"].value),
    }


def matched_pairs_multilevel(pairs):
    groups = ["O", "A", "B", "AB"]
    found = evidence.matched_classes({"case": np.repeat(groups, 4), "control": groups * 4, "pairs": np.ravel(pairs)})
    assert [freedom(found[f"{x}chi_squared"]) for x in ("", "score_", "fit_")] == pytest.approx([3] * 3, rel=1e-3)
    return {
        "odds_ratio": [found["odds_ratio", group].value for group in groups[1:]],
        "loglik_discordant": found["log_likelihood"].value,
        "loglik_null_discordant": found["null_log_likelihood"].value,
        "lr_chi2": found["chi_squared"].value,
        "score_chi2": found["score_chi_squared"].value,
        "fit_g2": found["fit_chi_squared"].value,
    }


def test_every_figure_of_every_example_is_reproduced(shared):
    examples = json.loads((shared / "reference" / "epidemiology_examples.json").read_text(encoding="utf-8"))["examples"]
    examples = [example for example in examples if example["chapter"] in CHAPTERS]
    assert {example["chapter"] for example in examples} == CHAPTERS
    for example in examples:
        found = globals()[example["method"]](**example["inputs"])
        assert found.keys() == example["recomputed"].keys(), example["id"]
        for key, expected in example["recomputed"].items():
            name = f"{example['id']}: {key}"
            np.testing.assert_allclose(
                np.array(found[key]), np.array(expected, float), rtol=1e-4, err_msg=name, strict=True
            )
