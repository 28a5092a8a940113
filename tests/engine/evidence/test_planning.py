"""Size, power, detectable effect and matching."""

import json
import math

import numpy as np
import pytest
from scipy.special import chdtri, xlogy
from statsmodels.stats.power import NormalIndPower
from statsmodels.stats.proportion import proportion_effectsize

from engine.evidence import detectable_effect, match_or_adjust, power, sample_size
from engine.evidence.finding import Lines
from engine.evidence.planning.findings.inputs import GROUPS, study_of
from engine.messages import InputError

BASELINES = {
    "cohort": "baseline_risk",
    "person_years": "baseline_rate",
    "case_control": "exposed_share",
    "pairs": "exposed_share",
}
RUNS = 20_000


def values(finding, *keys):
    return [finding[key].value for key in keys]


def published_size(given):
    test = {"significance": given["alpha"], "sides": given["sides"], "power": given["power"]}
    if "rr" in given:
        in_people = sample_size(design="cohort", ratio=given["rr"], baseline_risk=given["baseline_risk"], **test)
        in_years = sample_size(design="person_years", ratio=given["rr"], baseline_rate=given["baseline_risk"], **test)
        return {
            "n_per_group": in_people["unrounded_size"].value,
            "n_per_group_rare_disease": in_years["unrounded_size"].value,
        }
    found = sample_size(ratio=given["odds_ratio"], exposed_share=given["exposure_in_controls"], **test)
    assert found["cases"].value == found["controls"].value == found["total"].value / 2
    keys = {"exposure_in_cases": "exposed_share_of_cases", "n_per_group": "unrounded_size", "n_rounded_up": "cases"}
    return {theirs: found[ours].value for theirs, ours in keys.items()}


def case_control(given):
    return {"exposed_share": given["exposure_in_controls"], "significance": given["alpha"], "sides": given["sides"]}


def published_pairs(given):
    found = sample_size(design="pairs", ratio=given["odds_ratio"], power=given["power"], **case_control(given))
    theirs = "discordant_arcsine", "discordant_normal", "p_discordant", "total_pairs"
    ours = values(found, "discordant_pairs_arcsine", "discordant_pairs", "discordant_share", "unrounded_size")
    return dict(zip(theirs, ours, strict=True))


def published_power(given):
    return {"power": power(ratio=given["odds_ratio"], cases=given["n_per_group"], **case_control(given))["power"].value}


def published_effect(given):
    found = detectable_effect(cases=given["n_per_group"], power=given["power"], **case_control(given))
    study = study_of("case_control", **case_control(given))
    return {
        "odds_ratio": values(found, "protective_ratio", "harmful_ratio"),
        "protective_odds_ratio": found["protective_ratio"].value,
        "harmful_reachable": "not reachable" not in found.sentence,
        "exposure_in_cases": sorted(x.value for x in found.figures.values() if x.key == "exposed_share_of_cases"),
        "angles": study.angles(given["n_per_group"], given["power"]),
    }


def variances(finding):
    keys = {"var_crude": "crude_variance", "var_adjusted": "adjusted_variance", "crude_rr": "crude_ratio"}
    return {
        theirs: finding[ours].value for theirs, ours in (keys | {"var_matched_adjusted": "matched_variance"}).items()
    }


def published_cohort_design(given):
    shares, risks = np.array(given["population_shares"]), np.array(given["risks"])
    in_exposed, in_unexposed = shares[0] / shares.sum(axis=0)
    return variances(
        match_or_adjust(
            design="cohort",
            ratio=risks[1, 0] / risks[1, 1],
            confounder_ratio=risks[0, 1] / risks[1, 1],
            baseline_risk=risks[1, 1],
            exposed_share=shares[:, 0].sum(),
            confounder_in_exposed=in_exposed,
            confounder_in_unexposed=in_unexposed,
        )
    )


def published_case_control_design(given):
    return variances(
        match_or_adjust(
            ratio=given["odds_ratio"],
            confounder_ratio=given["confounder_odds_ratio"],
            exposed_share=given["exposure_in_controls"],
            confounder_in_exposed=given["confounder_in_exposed_controls"],
            confounder_in_unexposed=given["confounder_in_unexposed_controls"],
        )
    )


RECOMPUTE = {
    "sample_size": published_size,
    "sample_size_matched": published_pairs,
    "power": published_power,
    "detectable_effect": published_effect,
    "design_efficiency_cohort": published_cohort_design,
    "design_efficiency_case_control": published_case_control_design,
}


def test_every_figure_of_lellouchs_chapters_on_planning(shared):
    examples = json.loads((shared / "reference" / "epidemiology_examples.json").read_text())["examples"]
    ours = [example for example in examples if example["chapter"] in (11, 12)]
    assert {example["method"] for example in ours} == set(RECOMPUTE)
    for example in ours:
        found = RECOMPUTE[example["method"]](example["inputs"])
        for key, expected in example["recomputed"].items():
            wanted = expected if isinstance(expected, int) else pytest.approx(expected, rel=1e-4)
            assert found[key] == wanted, (example["id"], key)


def test_unequal_groups_agree_with_statsmodels():
    found = sample_size(design="cohort", ratio=1.5, baseline_risk=0.1, unexposed_per_exposed=3, sides=1)
    size = NormalIndPower().solve_power(proportion_effectsize(0.15, 0.1), None, 0.05, 0.8, 3, "larger")
    assert found["unrounded_size"].value == pytest.approx(size, rel=1e-5)
    assert values(found, "exposed", "unexposed") == [math.ceil(size), math.ceil(3 * size)]
    assert found["expected_cases"].value == pytest.approx(size * 0.45, rel=1e-5)


def rejects(observed, expected):
    """By the likelihood ratio, two-sided at 5%."""
    return 2 * sum(xlogy(o, o / e) for o, e in zip(observed, expected, strict=True)) > chdtri(1, 0.05)


def two_shares(random, shares, sizes):
    counts = [random.binomial(size, share, RUNS) for share, size in zip(shares, sizes, strict=True)]
    pooled = sum(counts) / sum(sizes)
    others = [size - count for size, count in zip(sizes, counts, strict=True)]
    return rejects(counts + others, [size * share for share in (pooled, 1 - pooled) for size in sizes])


def two_rates(random):
    counts = random.poisson(0.015 * 5000, RUNS), random.poisson(0.01 * 10_000, RUNS)
    return rejects(counts, [sum(counts) / 3, 2 * sum(counts) / 3])


def mcnemar(random):
    _, case_only, control_only, _ = random.multinomial(200, np.outer([0.4, 0.6], [0.25, 0.75]).ravel(), RUNS).T
    return (case_only - control_only) ** 2 / (case_only + control_only) > chdtri(1, 0.05)


@pytest.mark.parametrize(
    ("design", "ratio", "baseline", "sizes", "simulate"),
    [
        ("cohort", 1.5, 0.1, {"exposed": 400, "unexposed": 1200}, lambda x: two_shares(x, (0.15, 0.1), (400, 1200))),
        ("cohort", 0.5, 0.2, {"exposed": 150}, lambda x: two_shares(x, (0.1, 0.2), (150, 150))),
        ("case_control", 2, 0.25, {"cases": 100, "controls": 200}, lambda x: two_shares(x, (0.4, 0.25), (100, 200))),
        ("person_years", 1.5, 0.01, {"exposed": 5000, "unexposed": 10_000}, two_rates),
        ("pairs", 2, 0.25, {"pairs": 200}, mcnemar),
    ],
)
def test_power_is_the_share_of_simulated_studies_that_find_the_effect(design, ratio, baseline, sizes, simulate):
    found = power(design=design, ratio=ratio, **{BASELINES[design]: baseline}, **sizes)
    assert found["power"].value == pytest.approx(simulate(np.random.default_rng(1)).mean(), abs=0.02)


@pytest.mark.parametrize("design", BASELINES)
def test_the_three_tools_undo_each_other(design):
    random = np.random.default_rng(2)
    for _ in range(10):
        study = {"design": design, BASELINES[design]: random.uniform(0.01, 0.3), "sides": int(random.integers(1, 3))}
        ratio, wanted = random.uniform(1.2, 3) ** random.choice([-1, 1]), random.uniform(0.5, 0.99)
        needed = sample_size(ratio=ratio, power=wanted, **study)
        name = GROUPS[design][0]
        size = needed[name].value
        short, enough = (power(ratio=ratio, **{name: x}, **study)["power"].value for x in (size - 1, size))
        assert short < wanted <= enough
        found = detectable_effect(power=enough, **{name: size}, **study)
        assert found["harmful_ratio" if ratio > 1 else "protective_ratio"].value == pytest.approx(ratio)


@pytest.mark.parametrize("design", BASELINES)
def test_extreme_studies_still_give_whole_charts(design):
    name = GROUPS[design][0]
    for baseline, ratio, size in (1e-9, 1e6, 1), (0.9999, 1e-6, 10**10), (0.5, 1.00001, 3), (0.4, 2.499, 10**10):
        study = {"design": design, BASELINES[design]: baseline}
        sized = study | {name: size}
        for found in sample_size(ratio=ratio, **study), power(ratio=ratio, **sized), detectable_effect(**sized):
            for chart in (part for part in found.parts if isinstance(part, Lines)):
                assert (np.diff(chart.at) > 0).all()
                assert np.isfinite([line.values for line in chart.lines]).any()
                assert "unknown" not in chart.title + found.sentence


def test_sentences_read_the_result():
    assert sample_size(ratio=2, exposed_share=0.3, power=0.9, sides=1).sentence == (
        "It takes 154 cases and 154 controls to detect an odds ratio of 2.00 with a chance of 90%."
    )
    assert power(ratio=2, exposed_share=0.3, cases=50, sides=1).sentence.endswith(
        "is 51.1%. That is short of the usual 80%."
    )
    one_side = detectable_effect(exposed_share=0.9, cases=50, power=0.95)
    assert one_side.sentence.endswith("an odds ratio of 0.168. For a harmful effect, that is not reachable.")
    assert math.isnan(one_side["harmful_ratio"].value)
    assert "not reachable, however strong" in detectable_effect(design="pairs", exposed_share=0.5, pairs=3).sentence


def test_small_expected_counts_are_warned_of():
    assert "only about 2.00 people" in power(ratio=5, exposed_share=0.04, cases=50).warnings[0]
    assert not power(ratio=5, exposed_share=0.2, cases=50).warnings


CONFOUNDED = {"ratio": 2, "exposed_share": 0.5, "confounder_in_exposed": 0.25, "confounder_in_unexposed": 0.75}


def test_neither_design_always_wins():
    def sentence(strength, risk, **changes):
        return match_or_adjust(
            design="cohort", confounder_ratio=strength, baseline_risk=risk, **CONFOUNDED | changes
        ).sentence

    assert sentence(15, 0.01).startswith("Adjusting alone is better: matching takes 69.0% more")
    assert sentence(1, 0.1).startswith("Matching helps")
    assert "no difference" in sentence(3, 0.1, confounder_in_exposed=0.75)


@pytest.mark.parametrize(
    ("tool", "keywords", "message"),
    [
        (sample_size, {"ratio": 1, "exposed_share": 0.3}, "ratio: A ratio of 1 is no effect"),
        (sample_size, {"ratio": math.nan, "exposed_share": 0.3}, "ratio: Found nan"),
        (sample_size, {"ratio": 2}, "exposed_share: This design needs it"),
        (sample_size, {"ratio": 2, "exposed_share": 0}, "exposed_share: Found 0%"),
        (sample_size, {"ratio": 2, "baseline_risk": 0.1}, "baseline_risk: This design does not use it"),
        (sample_size, {"ratio": 2, "exposed_share": 0.3, "power": 80}, "power: Found 8000%. Enter from 50%"),
        (sample_size, {"ratio": 2, "exposed_share": 0.3, "sides": True}, "sides: True is not known"),
        (sample_size, {"ratio": 3, "design": "cohort", "baseline_risk": 0.4}, "ratio: This would put a risk at 120%"),
        (sample_size, {"ratio": 2, "design": "pairs", "exposed_share": 0.3, "controls_per_case": 2}, "does not use"),
        (power, {"ratio": 2, "exposed_share": 0.3, "cases": -5}, "cases: Found -5. Enter a whole number"),
        (power, {"ratio": 2, "exposed_share": 0.3, "controls": 5}, "cases: This design needs it"),
        (detectable_effect, {"design": "person_years", "baseline_rate": 0.1, "exposed": 0}, "exposed: Found 0"),
        (detectable_effect, {"design": "trial"}, "design: 'trial' is not known"),
        (match_or_adjust, CONFOUNDED | {"confounder_ratio": 2, "exposed_share": 1}, "exposed_share: Found 100%"),
        (match_or_adjust, CONFOUNDED | {"confounder_ratio": 9, "design": "cohort", "baseline_risk": 0.1}, "at 180%"),
    ],
)
def test_bad_input_gets_a_plain_message(tool, keywords, message):
    with pytest.raises(InputError, match=message):
        tool(**keywords)
