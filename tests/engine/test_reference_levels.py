"""Which level is the reference, in every estimator, against people simulated with a known ratio."""

import numpy as np
import pytest
from scipy.stats import linregress

import engine
from engine import InputError, evidence
from engine.stats.reference_levels import ReferenceLevelWarning, default_reference
from tests.engine.exposures import RATIO, SHARE, cohort, patients, people, yearly

SPELLINGS = [("current", "never"), ("High", "Low"), ("1 = yes", "2 = no"), ("fumeur", "non-fumeur")]
NO_ANSWERS = [
    "no answer",
    "No response",
    "not known",
    "Not stated",
    "unknown",
    "N.A",
    "refused",
    "don’t know",
    "Missing",
]
NO_ANSWERS += ["NSP", "ne sait pas", "non renseigné", "Sans réponse", "pas de réponse", "inconnu", "9 - refus", "NR"]


def holds_the_truth(ratio):
    return 1.5 < ratio.lower < RATIO < ratio.upper


@pytest.mark.parametrize("word", NO_ANSWERS)
def test_a_word_for_no_answer_is_never_the_default(word):
    assert default_reference([word, "non-smoker", "smoker"]) == ("non-smoker", True)
    assert default_reference([word, "urban", "village"]) == ("urban", False)


@pytest.mark.parametrize(
    ("levels", "expected"),
    [
        (("current", "former", "never"), ("never", True)),
        (("daily", "not daily", "never smoked"), ("never smoked", True)),
        (("Exposé", "Témoins", "Traité"), ("Témoins", True)),
        (("high", "low", "normal"), ("normal", True)),
        (("Élevé", "Faible"), ("Faible", True)),
        (("25+", "<25"), ("<25", True)),
        (("≥ 0", "< 0"), ("< 0", True)),
        ((">0", "0"), ("0", True)),
        (("good", "not good"), ("good", False)),
        (("1", "2"), ("1", False)),
        (("east", "north", "west"), ("east", False)),
    ],
)
def test_the_default_is_the_level_that_says_unexposed(levels, expected):
    assert default_reference(levels) == expected


@pytest.mark.parametrize(("exposed", "unexposed"), SPELLINGS)
def test_logistic_regression_finds_the_ratio_however_the_levels_are_spelt(exposed, unexposed):
    found = evidence.logistic(people(exposed, unexposed), exposure="smoking")
    (ratio,) = found.ratios
    assert ratio.value == pytest.approx(RATIO)
    assert (ratio.level, ratio.reference, found.warnings) == (exposed, unexposed, ())


def test_those_who_gave_no_answer_are_neither_exposed_nor_unexposed():
    table = people("smoker", "non-smoker", "no answer")
    found = evidence.logistic(table, exposure="smoking")
    (ratio,) = found.ratios
    assert found["odds_ratio"].value == ratio.value == pytest.approx(RATIO)
    assert ratio.exposed_share == pytest.approx(SHARE)
    assert found.sentence.startswith("With smoking = smoker rather than non-smoker, the odds")


TOOLS = {
    "logistic": (people, {"exposure": "smoking"}),
    "conditional_logistic": (people, {"exposure": "smoking", "matched_set": "set"}),
    "yearly_measure": (yearly, {"measure": "smoking", "longest_lag": 1}),
    "causes": (yearly, {"measure": "smoking"}),
    "mortality_ratio": (patients, {"covariates": ["smoking"]}),
    "centres": (patients, {"covariates": ["smoking"]}),
}


@pytest.mark.parametrize("name", TOOLS)
def test_codes_are_guessed_with_a_warning_until_the_reference_is_chosen(name):
    simulate, keys = TOOLS[name]
    tool, table = getattr(evidence, name), simulate(1, 2)
    with pytest.warns(ReferenceLevelWarning, match="references={'smoking'") as caught:
        guessed = tool(table, **keys)
    chosen = tool(table, references={"Smoking": 2}, **keys)
    assert caught[0].filename == __file__
    assert "nothing says which level of smoking" in guessed.warnings[0]
    assert not any("nothing says" in text for text in chosen.warnings)
    assert holds_the_truth(chosen.ratios[0])
    assert (chosen.ratios[0].level, chosen.ratios[0].reference) == ("1", "2")
    assert guessed.ratios[0].value == pytest.approx(1 / chosen.ratios[0].value, rel=1e-3)


def test_patients_who_gave_no_answer_do_not_hide_the_factor():
    (ratio,) = evidence.mortality_ratio(patients("smoker", "non-smoker", "no answer"), covariates=["smoking"]).ratios
    assert holds_the_truth(ratio)
    assert ratio.adjusted_for == ()


def test_the_level_of_an_adjustment_is_not_worth_a_warning():
    table = people("yes", "no").assign(region=lambda table: np.where(table.index % 2, "east", "west"))
    found = evidence.logistic(table, exposure="smoking", covariates=["region"])
    assert [(x.levels[0], x.is_guess) for x in found.references] == [("no", False), ("east", False)]


def test_a_column_of_0_and_1_or_a_threshold_can_be_turned_round():
    assert holds_the_truth(evidence.logistic(people(0, 1), exposure="smoking", references={"smoking": 1}).ratios[0])
    keys = {"exposure": "smoking", "threshold": 5, "references": {"smoking": ">=5"}}
    assert holds_the_truth(evidence.logistic(people(3, 8), **keys).ratios[0])


@pytest.mark.parametrize(
    ("references", "text"),
    [
        ({"smoking": "nevr"}, "Did you mean 'never'"),
        ({"smokin": "never"}, "Did you mean 'smoking'"),
        ({"set": 1}, "'set' is a number"),
        ("never", "Give a level for each column"),
    ],
)
def test_a_reference_that_does_not_exist_is_refused(references, text):
    with pytest.raises(InputError, match=text):
        evidence.logistic(people("current", "never"), exposure="smoking", covariates=["set"], references=references)


@pytest.mark.parametrize("levels", [*SPELLINGS[:2], ("smoker", "non-smoker", "no answer")])
def test_a_cohort_gives_a_factor_whose_removal_prevents_cases(levels):
    fit = engine.fit_cohort(cohort(*levels), incidence=["smoking"])
    factor = fit.factor("smoking")
    assert 1.5 < factor.incidence.interval[0] < RATIO < factor.incidence.interval[1]
    assert factor.prevalence.interval[0] < SHARE < factor.prevalence.interval[1]
    assert (factor.name, set(fit.hazard_ratios()["reference"])) == ("smoking", {levels[1]})
    assert f"{levels[0]}, against {levels[1]}" in factor.sources.incidence
    policy = {"factors": [factor], "interventions": [{"factor": "smoking", "remove": 0.5, "year": 2025}]}
    population = {"population": {"country": "France"}, "disease": {"preset": "dementia"}}
    scenario = engine.Scenario(format=1, years=(2025, 2035), **population, **policy)
    assert engine.project(scenario).series("cases", "difference").value[-1] < 0


def test_a_cohort_with_codes_is_set_right_by_its_reference_or_by_a_flip():
    with pytest.warns(ReferenceLevelWarning):
        guessed = engine.fit_cohort(cohort(1, 2), incidence=["smoking"])
    chosen = engine.fit_cohort(cohort(1, 2), incidence=["smoking"], references={"smoking": 2})
    flipped, direct = guessed.factor("smoking", exposed=1), chosen.factor("smoking", exposed=1)
    assert "nothing says which level" in guessed.notes[0]
    assert (flipped.name, flipped.prevalence) == ("smoking: 1, against 2", direct.prevalence)
    assert flipped.incidence.interval == pytest.approx(direct.incidence.interval, rel=2e-3)
    assert direct.incidence.interval[0] < RATIO < direct.incidence.interval[1]

    def lifetime_risk(fit, **keys):
        effects = fit.regress(draws=40, **keys).set_index(["indicator", "term"])
        return effects.loc[("lifetime_risk", "smoking: 1"), "value"]

    assert lifetime_risk(chosen) > 0.1
    assert lifetime_risk(guessed, references={"smoking": 2}) == pytest.approx(lifetime_risk(chosen), rel=1e-3)


def test_a_graded_table_is_read_against_the_unexposed_wherever_they_stand():
    table = {
        "level": ["no answer", "heavy", "light", "never"],
        "cases": [45, 40, 20, 10],
        "non_cases": [55, 60, 80, 90],
    }
    found = evidence.graded_exposure(table)
    assert found.sentence.startswith("The risk rises with the level. For heavy, against never, the ratio is 4.00")
    assert [(x.level, x.reference, x.value) for x in found.ratios] == [
        ("heavy + light", "never", pytest.approx(3)),
        ("heavy", "never", pytest.approx(4)),
        ("light", "never", pytest.approx(2)),
    ]
    doses, ill = np.repeat([2, 1, 0], 100), np.concatenate([np.arange(100) < count for count in (40, 20, 10)])
    assert found["trend_chi_squared"].value == pytest.approx(300 * linregress(doses, ill).rvalue ** 2)
    assert evidence.graded_exposure(table, reference="Light")["risk_ratio", "heavy"].value == pytest.approx(2)


def test_matched_classes_are_not_compared_with_no_answer():
    pairs = {"case": ["unknown", "never", "current", "never"], "control": ["never", "unknown", "never", "current"]}
    (ratio,) = evidence.matched_classes(pairs | {"pairs": [30, 10, 60, 20]}).ratios
    assert (ratio.level, ratio.reference, ratio.value) == ("current", "never", pytest.approx(3))


def test_near_separation_gives_no_ratio_of_many_digits():
    dose = np.linspace(0, 1, 200)
    cases = (dose > 0.5).astype(int)
    cases[[99, 100]] = 1, 0
    found = evidence.logistic({"case": cases, "exposure": dose})
    assert found.sentence.startswith("With exposure higher by 1, the odds ratio cannot be estimated")
    assert "almost separate" in found.warnings[0]
