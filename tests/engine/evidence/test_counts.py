"""The tools on tables of counts, against SciPy, statsmodels, closed forms and one another."""

import math

import numpy as np
import pytest
from scipy import optimize, stats
from statsmodels.discrete.conditional_models import ConditionalLogit
from statsmodels.stats import contingency_tables, proportion

from engine import evidence
from engine.evidence import ratio_conversion
from engine.evidence.counts.estimates.table import TwoByTwo
from engine.stats.normal import Z_95

GROUPS = [f"{name}_{end}" for name in ("neither", "first", "second", "both") for end in ("cases", "non_cases")]


def one_table(cells, **options):
    return evidence.two_by_two(**TwoByTwo(*cells)._asdict(), **options)


def strata(rows):
    return {"stratum": [f"s{row}" for row in range(len(rows))]} | dict(
        zip(TwoByTwo._fields, np.transpose(rows), strict=True)
    )


def three(figure):
    return pytest.approx((figure.value, figure.lower, figure.upper), rel=1e-6)


def delta_error(function, cells):
    """Of a function of independent Poisson counts, by central differences."""
    cells = np.array(cells, dtype=float)
    slopes = [(function(cells + step) - function(cells - step)) / 2e-3 for step in 1e-3 * np.eye(len(cells))]
    return math.sqrt(np.square(slopes) @ cells)


def log_error(figure):
    return math.log(figure.upper / figure.lower) / (2 * Z_95)


@pytest.mark.parametrize("cells", [(7, 0, 1, 32), (0, 9, 4, 4), (3, 3, 3, 3), (4, 900, 60, 2500), (90, 95, 99, 9000)])
def test_exact_methods_are_scipys(cells):
    found, table = one_table(cells), np.reshape(cells, (2, 2))
    expected = stats.contingency.odds_ratio(table).confidence_interval()
    assert (found["odds_ratio"].lower, found["odds_ratio"].upper) == pytest.approx(expected, rel=1e-7)
    assert found["fisher"].p_value == pytest.approx(stats.fisher_exact(table).pvalue, rel=1e-8, abs=0)


def test_with_few_cases_among_billions_the_exact_interval_is_the_binomial_one():
    found = one_table((3, 10**9, 12, 2 * 10**9))["odds_ratio"]
    limits = stats.binomtest(3, 15).proportion_ci()
    assert (found.lower, found.upper) == pytest.approx([2 * x / (1 - x) for x in limits], rel=1e-6)


@pytest.mark.parametrize("cells", [(7, 0, 1, 32), (3, 40, 9, 200), (2, 2, 30, 1)])
def test_a_sparse_cohorts_intervals_are_those_of_statsmodels(cells):
    found, table = one_table(cells), TwoByTwo(*cells)
    sizes = (table.exposed_cases, table.exposed, table.unexposed_cases, table.unexposed)
    for key, options in {
        "risk_ratio": {"compare": "ratio", "method": "score", "correction": False},
        "risk_difference": {"compare": "diff", "method": "newcomb"},
    }.items():
        expected = proportion.confint_proportions_2indep(*sizes, **options)
        assert (found[key].lower, found[key].upper) == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize("design", ["cohort", "case-control"])
def test_the_attributable_fractions_interval_is_the_delta_methods(design):
    def remaining(cells):
        a, c, b, d = cells
        return math.log(b / (a + b) / ((b + d) / sum(cells) if design == "cohort" else d / (c + d)))

    cells = (60, 140, 50, 450)
    found, log, error = one_table(cells, design=design), remaining(cells), delta_error(remaining, cells)
    assert tuple(1 - math.exp(log + z * error) for z in (0, Z_95, -Z_95)) == three(found["attributable_fraction"])


def test_a_case_control_study_tells_nothing_of_risks():
    found = one_table((60, 140, 50, 450), design="case-control")
    assert not [key for key, _group in found.figures if "risk" in key]
    assert [(x.measure, x.baseline_risk, x.exposed_share) for x in found.ratios] == [("odds", None, 140 / 590)]


def test_a_risk_ratio_whose_interval_passes_certainty_is_offered_last():
    assert [x.measure for x in one_table((30, 70, 20, 180)).ratios] == ["risk", "odds"]
    assert [x.measure for x in one_table((40, 6, 10, 10)).ratios] == ["odds", "risk"]


@pytest.mark.parametrize("design", ["cohort", "case-control"])
def test_the_levels_fractions_add_up_to_that_of_the_merged_table(design):
    levels = {"level": list("abcd"), "cases": [40, 0, 30, 50], "non_cases": [900, 50, 300, 200]}
    found, merged = evidence.graded_exposure(levels, design=design), one_table((80, 550, 40, 900), design=design)
    total = sum(found["attributable_fraction", level].value for level in "bcd")
    assert total == pytest.approx(merged["attributable_fraction"].value)
    assert [x.label for x in found.ratios] == ["All levels but the reference", "c", "d"]


def test_a_trend_with_uneven_scores_is_that_of_statsmodels():
    cases, others, scores = [40, 12, 9], [300, 200, 250], [0, 2.5, 40]
    found = evidence.graded_exposure({"level": list("abc"), "cases": cases, "non_cases": others}, scores=scores)
    z = contingency_tables.Table([cases, others]).test_ordinal_association(col_scores=np.array(scores)).zscore
    assert found["trend_chi_squared"].value == pytest.approx(z**2 * 811 / 810)
    assert found.sentence.startswith("The risk falls with the level.")


@pytest.mark.parametrize("seed", range(4))
def test_strata_are_pooled_as_by_statsmodels(seed):
    rows = np.random.default_rng(seed).poisson([[40, 30, 25, 3], [2, 50, 20, 90], [9, 9, 9, 9]])
    rows = rows[:, [2, 3, 0, 1]] if seed % 2 else rows
    found, expected = (
        evidence.stratified(strata(rows)),
        contingency_tables.StratifiedTable(list(rows.reshape(-1, 2, 2))),
    )
    assert (expected.oddsratio_pooled, *expected.oddsratio_pooled_confint()) == three(found["odds_ratio"])
    assert found["risk_ratio"].value == pytest.approx(expected.riskratio_pooled)
    for key, test in {"": expected.test_null_odds(), "breslow_day_": expected.test_equal_odds()}.items():
        figure = found[f"{key}chi_squared"]
        assert (figure.value, figure.p_value) == pytest.approx((test.statistic, test.pvalue))


def test_the_trend_of_the_odds_ratio_follows_from_tables_fitted_by_a_root_finder():
    rows, scores = np.array([[10, 50, 20, 60], [25, 40, 20, 70], [45, 30, 15, 80]]), np.array([1, 2, 7])
    found = evidence.stratified(strata(rows), scores=scores)
    moves = np.array([1, -1, -1, 1])

    def shift(row):
        log, ends = math.log(found["odds_ratio"].value), (0.01 - min(row[::3]), min(row[1:3]) - 0.01)
        return optimize.brentq(lambda x: np.log(row + x * moves) @ moves - log, *ends)

    shifts = np.array([shift(row) for row in rows])
    weights = 1 / (1 / (rows + np.outer(shifts, moves))).sum(axis=1)
    spread = weights @ scores**2 - (weights @ scores) ** 2 / weights.sum()
    centred = scores - weights @ scores / weights.sum()
    for same in (found, evidence.stratified(strata(rows), scores=2020 - scores)):
        assert same["trend_chi_squared"].value == pytest.approx((centred @ shifts) ** 2 / spread)
    assert found.warnings == ("The strata disagree, so one ratio may mislead. Prefer each stratum's own.",)


def test_two_equal_strata_are_one_table_twice_the_size_even_at_a_ratio_of_one():
    for cells in ((20, 80, 10, 90), (10, 40, 20, 80)):
        found, expected = evidence.stratified(strata([cells] * 2)), one_table([2 * x for x in cells])
        for key in ("risk_ratio", "odds_ratio"):
            assert (found[key].value, found[key].lower, found[key].upper) == three(expected[key])
        assert found["attributable_fraction"].value == pytest.approx(expected["attributable_fraction"].value)
        assert found["breslow_day_chi_squared"].value == pytest.approx(0, abs=1e-12)


@pytest.mark.parametrize("design", ["cohort", "case-control"])
def test_the_intervals_of_an_interaction_are_the_delta_methods(design):
    def levels(cells):
        return cells[::2] / (cells[1::2] + cells[::2] * (design == "cohort"))

    cells, signs = [21, 77, 220, 263, 15, 28, 237, 99], np.array([1, -1, -1, 1])
    found = evidence.interaction(**dict(zip(GROUPS, cells, strict=True)), design=design)
    excess = found["relative_excess_risk"]
    assert (excess.upper - excess.value) / Z_95 == pytest.approx(
        delta_error(lambda x: levels(x) @ signs / levels(x)[0], cells)
    )
    assert log_error(found["ratio_of_ratios"]) == pytest.approx(delta_error(lambda x: np.log(levels(x)) @ signs, cells))


@pytest.mark.parametrize(
    ("both", "verdict"), [(500, "could add, but"), (900, "could multiply, but"), (2000, "neither add nor multiply")]
)
def test_the_verdict_on_an_interaction(both, verdict):
    cells = [x for cases in (100, 300, 300, both) for x in (cases, 10_000 - cases)]
    assert verdict in evidence.interaction(**dict(zip(GROUPS, cells, strict=True))).sentence


@pytest.mark.parametrize("risk", [0, 1e-12, 0.02, 0.6])
@pytest.mark.parametrize("value", [0.3, 1, 4])
def test_conversions_undo_each_other(value, risk):
    assert ratio_conversion.hazard_ratio(ratio_conversion.risk_ratio(value, risk), "risk", risk) == pytest.approx(
        value, rel=1e-12
    )
    assert ratio_conversion.hazard_ratio(ratio_conversion.odds_ratio(value, risk), "odds", risk) == pytest.approx(
        value, rel=1e-12
    )


def test_a_converted_ratio_keeps_its_interval_and_its_source():
    (ratio,) = evidence.convert_ratio(ratio=3, lower=1, upper=7, baseline_risk=0.5, source="Doe (2020)").ratios
    assert (ratio.measure, (ratio.value, ratio.lower, ratio.upper)) == ("hazard", pytest.approx((2, 1, 3)))
    assert ratio.method == "Doe (2020) (Odds ratio: 3.00, with a risk of 50.0% in the unexposed)"


def test_the_share_exposed_among_cases_gives_the_same_fraction_as_that_of_the_population():
    for among, share in {"population": 0.25, "cases": 0.5}.items():
        found = evidence.attributable_fraction(risk_ratio=3, exposed_share=share, among=among)
        assert (found["attributable_fraction"].value, found.ratios[0].exposed_share) == pytest.approx((1 / 3, 0.25))
    found = evidence.attributable_fraction(risk_ratio=0.5, lower=0.25, upper=0.8, exposed_share=1)
    assert "would add 100% (95% interval 25.0% to 300%) to new cases" in found.sentence


def test_adjusting_for_a_missed_factor_recovers_the_ratio_within_its_levels():
    crude = one_table((400 * 0.02 + 600 * 0.06, 956, 700 * 0.01 + 300 * 0.03, 984))["risk_ratio"]
    levels = {"ratio": [1, 3], "exposed_share": [0.4, 0.6], "unexposed_share": [0.7, 0.3]}
    found = evidence.confounding(levels, ratio=crude.value, lower=crude.lower, upper=crude.upper)["risk_ratio"]
    assert (found.value, log_error(found)) == pytest.approx((2, log_error(crude)))


@pytest.mark.parametrize("seed", range(6))
def test_correction_undoes_misclassification(seed):
    random = np.random.default_rng(seed)
    rows, names = random.integers(1, 10 ** (seed + 2), (2, 4)), ("exposure", "disease", "confounder")
    errors = {f"{x}_{y}": random.uniform(0.6, 1) for x in names for y in ("sensitivity", "specificity")}

    def tables(finding, key):
        return np.reshape([x.value for (name, _group), x in finding.figures.items() if name == key], (2, 4))

    seen = tables(evidence.misclassification(strata(rows), direction="apply", **errors), "observed_count")
    found, true = evidence.misclassification(strata(seen), **errors), evidence.stratified(strata(rows))
    np.testing.assert_allclose(tables(found, "count"), rows, rtol=1e-6)
    for key in ("odds_ratio", "risk_ratio", ("odds_ratio", "s1")):
        assert found[key].value == pytest.approx(true[key].value, rel=1e-6)


@pytest.mark.parametrize("key", ["odds_ratio", "risk_ratio"])
def test_a_corrected_interval_is_the_delta_methods(key):
    def corrected(cells):
        errors = {"exposure_sensitivity": 0.8, "disease_specificity": 0.95, "confounder_specificity": 0.9}
        return evidence.misclassification(strata(np.reshape(cells, (2, 4))), **errors)[key]

    cells = [78, 84, 107, 196, 56, 64, 189, 366]
    assert log_error(corrected(cells)) == pytest.approx(delta_error(lambda x: math.log(corrected(x).value), cells))


def test_correcting_selection_moves_the_odds_ratio_and_keeps_woolfs_variance():
    cells = TwoByTwo(60, 140, 50, 450)._asdict()
    shares = {f"{key}_selected": share for key, share in zip(cells, (0.6, 0.2, 0.5, 0.25), strict=True)}
    found, seen = evidence.selection_bias(**cells, **shares), evidence.two_by_two(**cells)["odds_ratio"]
    assert tuple(x / 1.5 for x in (seen.value, seen.lower, seen.upper)) == three(found["odds_ratio"])
    assert (found["risk_ratio"].value, found.ratios[0].baseline_risk) == pytest.approx((1900 / 800, 100 / 1900))


@pytest.mark.parametrize(("first", "second"), [(178, 102), (1, 9), (10**10, 3)])
def test_the_conditional_fit_of_pairs_is_the_ratio_of_the_discordant_ones(first, second):
    sets = {"controls": [1, 1], "exposed_controls": [0, 1], "case_exposed": [first, 25], "case_unexposed": [7, second]}
    classes = {"case": ["yes", "no"], "control": ["no", "yes"], "pairs": [first, second]}
    of_sets = evidence.matched_sets(sets)
    for figure in (
        of_sets["odds_ratio"],
        of_sets["mantel_haenszel_odds_ratio"],
        evidence.matched_classes(classes, reference="no")["odds_ratio", "yes"],
    ):
        assert (figure.value, log_error(figure) ** 2) == pytest.approx(
            (first / second, 1 / first + 1 / second), rel=1e-6
        )


@pytest.mark.parametrize(("first", "second"), [(9, 2), (4, 4), (0, 7)])
def test_the_exact_methods_for_pairs_are_scipys(first, second):
    found = evidence.matched_pairs(
        both_exposed=3, only_case_exposed=first, only_control_exposed=second, neither_exposed=0
    )
    figure, test = found["odds_ratio"], stats.binomtest(first, first + second)
    expected = (*(x / (1 - x) for x in test.proportion_ci()), test.pvalue)
    assert (figure.lower, figure.upper, figure.p_value) == pytest.approx(expected)


def test_sets_of_several_sizes_are_fitted_as_by_statsmodels():
    sets = {
        "controls": [1, 2, 2, 5],
        "exposed_controls": [1, 0, 1, 2],
        "case_exposed": [2, 6, 4, 5],
        "case_unexposed": [3, 2, 2, 1],
    }
    members = [
        [(1, is_exposed), *((0, int(control < exposed)) for control in range(controls))]
        for controls, exposed, with_case, without in zip(*sets.values(), strict=True)
        for is_exposed in [1] * with_case + [0] * without
    ]
    group, case, exposure = np.transpose([(index, *person) for index, x in enumerate(members) for person in x])
    fit, found = (
        ConditionalLogit(case, exposure[:, None], groups=group).fit(method="newton"),
        evidence.matched_sets(sets),
    )
    assert (math.exp(fit.params[0]), *np.exp(fit.conf_int()[0])) == three(found["odds_ratio"])
    tables = [[[x.count((case, exposed)) for exposed in (1, 0)] for case in (1, 0)] for x in members]
    pooled = contingency_tables.StratifiedTable(tables)
    assert found["mantel_haenszel_odds_ratio"].value == pytest.approx(pooled.oddsratio_pooled)
    assert found["chi_squared"].value == pytest.approx(pooled.test_null_odds().statistic)


def test_classes_in_a_chain_multiply_their_ratios_and_add_their_variances():
    found = evidence.matched_classes({"case": list("abbc"), "control": list("bacb"), "pairs": [10, 20, 5, 40]})
    figure = found["odds_ratio", "c"]
    assert (figure.value, log_error(figure) ** 2) == pytest.approx((16, 1 / 10 + 1 / 20 + 1 / 5 + 1 / 40))
    assert ("fit_chi_squared", "") not in found.figures
