"""`regress` as its callers see it."""

from dataclasses import replace

import numpy as np
import pytest

from engine.cohorts import model
from engine.cohorts.model import Specification, fit, predict
from engine.cohorts.regression import AGE_AT_ENTRY, Effects, Regression, regress, since_entry
from engine.cohorts.regression import linearisation as linearising
from engine.cohorts.regression import pseudo_values as leaving_out
from engine.cohorts.regression.indicators import LIFELONG, TO_HORIZON
from engine.cohorts.regression.question import question_of
from engine.cohorts.simulation import DESIGN_A, DESIGN_C, simulate
from engine.messages import InputError, is_warning
from engine.stats.covariates import Covariate
from tests.engine.cohorts.regression_studies import fitted, quietly, table_of


@pytest.fixture(scope="module")
def on_ages():
    return fitted(DESIGN_C, 600)


@pytest.fixture(scope="module")
def on_years():
    return fitted(DESIGN_A, 200)


@pytest.fixture(scope="module")
def stratified():
    cohort = simulate(DESIGN_C, 1500, (2, 3), 0)
    sex, mass = cohort.covariates["z1"].values, np.digitize(cohort.covariates["z2"].values, [-1, 2]) + 1.0
    covariates = {"sex": Covariate(sex, ("male", "female")), "mass": Covariate(mass, ("none", "low", "usual", "high"))}
    cohort = replace(cohort, covariates=covariates)
    return cohort, fit(cohort, Specification(covariates=["mass"], strata=["sex"]))


def has_warning(effects, words):
    return any(words in warning for warning in filter(is_warning, effects.notes))


def test_a_saturated_formula_reproduces_each_profile(stratified):
    effects = regress(*stratified, Regression(interactions=[("sex", "mass")], start=75, closing_age=95))

    assert effects.references == {"sex": "male", "mass": "low"}  # nobody has the first level of mass
    for profile in [{"sex": sex, "mass": mass} for sex in ("male", "female") for mass in ("low", "usual", "high")]:
        expected = predict(stratified[1], profile, 75, closing_age=95, draws=0)
        for name, found in effects.indicators.items():
            rows = [x for x in found.rows if {x.level, x.other_level} <= {None, *profile.values()}]
            assert found.intercept.value + sum(x.value for x in rows) == pytest.approx(expected[name].value, abs=1e-10)
            assert found.faithfulness.r_squared == pytest.approx(1)


def test_r_squared_and_the_largest_residual_are_those_of_each_persons_prediction(stratified):
    cohort, found = stratified
    sex, mass = (x.values.astype(int) for x in cohort.covariates.values())
    profiles = [{"sex": s, "mass": m} for s in ("male", "female") for m in ("low", "usual", "high")]
    years = np.array([predict(found, x, 75, closing_age=95, draws=0)["disease_free_years"].value for x in profiles])
    years, means = years[3 * sex + mass - 1], np.bincount(sex, years[3 * sex + mass - 1]) / np.bincount(sex)

    effects = regress(cohort, found, Regression(covariates=["sex"], start=75, closing_age=95))

    faithfulness = effects.indicators["disease_free_years"].faithfulness
    assert faithfulness.r_squared == pytest.approx(means[sex].var() / years.var())
    assert faithfulness.largest_residual == pytest.approx(np.abs(years - means[sex]).max())
    assert has_warning(effects, "Add interactions")


def test_strata_are_drawn_independently(on_years):
    """Two copies of one cohort differ by nothing, with twice the variance of either."""
    cohort = on_years[0].where(np.tile(np.arange(200), 2))
    cohort = replace(cohort, covariates={"copy": Covariate(np.repeat([1.0, 2.0], 200))})

    effects = regress(cohort, fit(cohort, Specification(strata=["copy"])), Regression(draws=4000))

    value, lower, upper = table_of(effects, ["healthy"])[:, 0]
    assert effects.indicators["healthy"].rows[0].level == "2"
    assert value[1] == pytest.approx(0, abs=1e-12)
    assert (upper - lower)[1] / (upper - lower)[0] == pytest.approx(np.sqrt(2), rel=0.06)


def test_the_years_add_up_in_every_draw(on_ages):
    question = question_of(*on_ages, Regression(draws=100, curved=["z2"]), quietly)

    _, free, ill, total = (x.estimates.draws for x in linearising.linearise(question, quietly).regressed.values())

    assert len(total) == 100
    assert total == pytest.approx(free + ill, abs=1e-10)


def test_a_seed_repeats_the_intervals(stratified):
    first, again, other = (regress(*stratified, Regression(seed=seed)).indicators for seed in (1, 1, 2))

    assert first == again != other


@pytest.mark.parametrize(("link", "scale"), [("logit", "odds ratio"), ("cloglog", "hazard ratio")])
def test_a_link_gives_its_ratio_of_the_models_predictions(on_years, link, scale):
    without, exposed = (predict(on_years[1], {"z": z}, 0, 10, draws=0) for z in (0, 1))
    odds, hazard = (lambda p: p / (1 - p)), (lambda p: -np.log(1 - p))
    sizes = {
        "risk": odds if link == "logit" else hazard,
        "healthy": odds if link == "logit" else lambda p: hazard(1 - p),
        "healthy_years": float,
    }

    effects = regress(*on_years, Regression(horizon=10, link=link))

    assert [x.scale for x in effects.indicators.values()] == [scale, scale, "ratio"]
    for name, found in effects.indicators.items():
        assert found.rows[0].value == pytest.approx(sizes[name](exposed[name].value) / sizes[name](without[name].value))
        assert found.intercept.lower < found.intercept.value < found.intercept.upper
        assert found.intercept.value == pytest.approx(without[name].value)


@pytest.mark.parametrize("curve", ["cubic", "spline"])
def test_a_curve_follows_the_model_against_its_reference(on_ages, curve):
    cohort, found = on_ages[0], fit(on_ages[0], Specification(covariates=["z2"]))

    effects = regress(cohort, found, Regression(curved=["z2"], curve=curve, references={"z2": 2}, start=75, draws=40))

    def years(z2):
        return predict(found, {"z2": z2}, 75, closing_age=100, draws=0)["disease_free_years"].value

    (drawn,) = effects.indicators["disease_free_years"].curves
    assert drawn.value[::10] == pytest.approx([years(z2) - years(2) for z2 in drawn.at[::10]], abs=0.01)
    assert abs(drawn.at[np.subtract(drawn.upper, drawn.lower).argmin()] - 2) < drawn.at[1] - drawn.at[0]


def test_defaults_come_from_the_cohort_and_can_be_given_back(on_ages, on_years):
    lifelong, limited = regress(*on_ages, Regression(draws=40)), regress(*on_years, Regression())

    assert lifelong.regression == Regression(covariates=["z1", "z2"], start=74, closing_age=100, draws=40)
    assert limited.regression == Regression(covariates=["z"], start=0, horizon=10)
    assert (tuple(lifelong.indicators), tuple(limited.indicators)) == (LIFELONG, TO_HORIZON)
    assert regress(*on_ages, lifelong.regression) == lifelong
    for words in "stop at 100, when", "not the effects of an intervention", "'z2' at entry is taken as lifelong":
        assert any(words in note for note in lifelong.notes)


@pytest.mark.parametrize("method", ["linearisation", "pseudo-values"])
def test_time_since_entry_adds_the_age_and_survives_json(on_ages, method):
    cohort, found = on_ages
    keys, shares = {"method": method, "curved": ["z2"], "draws": 40}, []

    effects = regress(cohort, found, Regression(since_entry=True, **keys), lambda _, share: shares.append(share))

    age = effects.indicators["healthy_years"].rows[-1]
    assert (age.covariate, age.level) == (AGE_AT_ENTRY, None)
    assert age.upper < 0
    assert effects.indicators == regress(since_entry(cohort), found, Regression(**keys)).indicators
    assert shares == sorted(shares)
    assert shares[-1] == 1
    restored = Effects.model_validate_json(effects.model_dump_json())
    assert restored == effects
    assert [(x.template, x.values) for x in restored.notes] == [(x.template, x.values) for x in effects.notes]


@pytest.mark.parametrize("note", ["text", [], ["{missing}", {}], ["{number.real}", {"number": 1}]])
def test_damaged_notes_are_refused(on_years, note):
    kept = regress(*on_years, Regression()).model_dump(mode="json")

    with pytest.raises(ValueError, match="These effects are damaged"):
        Effects.model_validate(kept | {"notes": [note]})


def test_a_line_predicts_impossible_chances_and_a_logit_does_not(on_ages):
    keys = {"since_entry": True, "horizon": 20, "draws": 40}  # next to nobody old at entry is healthy by then
    line, logit = (regress(*on_ages, Regression(link=link, **keys)) for link in ("identity", "logit"))

    assert has_warning(line, "alive and healthy outside 0 to 1")
    assert not has_warning(logit, "alive and healthy outside 0 to 1")


def test_since_entry_keeps_every_duration(on_ages):
    cohort, moved = on_ages[0], since_entry(on_ages[0])

    assert not moved.entry.any()
    for name in "last_healthy", "diagnosis", "end":
        ages = getattr(moved, name) + moved.covariates[AGE_AT_ENTRY].values
        assert ages == pytest.approx(getattr(cohort, name), nan_ok=True)
    assert since_entry(moved).covariates[AGE_AT_ENTRY].values is cohort.entry


def test_exact_pseudo_values_are_the_jackknife_of_fresh_fits():
    cohort, found = fitted(DESIGN_A, 40, visits=None)

    def risk(people):
        return predict(fit(people, Specification()), {}, 0, 10, draws=0)["risk"].value

    values = np.array([40 * risk(cohort) - 39 * risk(cohort.where(np.arange(40) != i)) for i in range(40)])
    exact, fast = (
        regress(cohort, found, Regression(method=x, horizon=10)) for x in ("exact-pseudo-values", "pseudo-values")
    )

    expected = np.polyfit(cohort.covariates["z"].values, values, 1)[::-1]
    assert table_of(exact, ["risk"])[0, 0] == pytest.approx(expected, abs=1e-5)
    assert has_warning(fast, "Use the exact ones")


def test_cancelling_stops_the_refits(on_years, monkeypatch):
    refits = []
    monkeypatch.setattr(leaving_out, "refit", lambda *arguments: refits.append(1) or model.refit(*arguments))

    def cancel(doing, share):
        if refits:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        regress(*on_years, Regression(method="exact-pseudo-values"), cancel)
    assert len(refits) < 100


def test_a_failed_refit_keeps_the_fast_value_and_says_so(on_years, monkeypatch):
    monkeypatch.setattr(leaving_out, "refit", lambda found, _: unconverged(found))

    assert has_warning(regress(*on_years, Regression(method="pseudo-values")), "2 of 2 fits without one person")


def test_draws_that_are_not_finite_are_counted(on_years, monkeypatch):
    def spoil(count):
        def draw(*arguments):
            parameters = model.prediction.draw_parameters(*arguments)
            parameters[1 : count + 1, 0] = 1e6
            return parameters

        monkeypatch.setattr(linearising, "draw_parameters", draw)

    spoil(7)
    assert has_warning(regress(*on_years, Regression()), "7 of 1000 draws gave no finite result")
    spoil(700)
    with pytest.raises(InputError, match="Most draws gave no finite result"):
        regress(*on_years, Regression())


def test_a_rare_level_and_a_distant_horizon_are_warned_of(on_years):
    cohort = replace(on_years[0], covariates={"rare": Covariate(1.0 * (np.arange(200) < 4), ("no", "yes"))})

    effects = regress(cohort, on_years[1], Regression(method="pseudo-values", covariates=["rare"], horizon=40))

    assert has_warning(effects, "a level of 'rare' has fewer than 10 people")
    assert has_warning(effects, "observed from 0 to 25")
    warnings = tuple(filter(is_warning, effects.notes))
    assert effects.notes[: len(warnings)] == warnings


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"method": "pseudo-values"}, "since_entry: .* delayed entry. Count time since entry"),
        ({"method": "pseudo-values", "closing_age": 100}, "closing_age: A closing age does not go with"),
        ({"since_entry": True, "start": 75}, "start: On time since entry, everybody starts at 0"),
        ({"start": 90, "closing_age": 80}, "closing_age: The end, 80, must come after the start, 90"),
        ({"covariates": []}, "needs a covariate"),
        ({"covariates": ["z11"]}, "Did you mean 'z1'"),
        ({"covariates": ["double"]}, "The fit knows nothing of 'double'"),
        ({"covariates": ["z2", "double"], "method": "pseudo-values", "since_entry": True}, "collinear"),
        ({"draws": 3}, "draws: "),
    ],
)
def test_a_question_without_an_answer_is_refused(on_ages, keys, message):
    cohort, found = on_ages
    cohort = replace(cohort, covariates={**cohort.covariates, "double": Covariate(2 * cohort.covariates["z2"].values)})

    with pytest.raises(InputError, match=message):
        regress(cohort, found, Regression(**keys))


def test_misordered_times_are_refused(on_years):
    cohort, found = on_years
    with pytest.raises(InputError, match="out of order"):
        regress(replace(cohort, last_healthy=cohort.end + 1), found, Regression())


def test_splines_stop_at_their_last_knot_and_warn_of_lopsided_intervals():
    cohort, found = fitted(DESIGN_A, 500, baseline="spline")

    assert not has_warning(regress(cohort, found, Regression()), "lopsided")
    rough = fitted(DESIGN_A, 100, seed=2, baseline="spline", smoothing=(1, 1, 1))
    assert has_warning(regress(*rough, Regression()), "lopsided")
    with pytest.raises(InputError, match=r"closing_age: Splines say nothing beyond.*between 0 and 25"):
        regress(cohort, found, Regression(closing_age=30))


def unconverged(found):
    strata = tuple(x.model_copy(update={"converged": False, "covariance": ()}) for x in found.strata)
    return found.model_copy(update={"strata": strata})


def test_a_fit_without_a_definite_information_is_refused(on_years):
    with pytest.raises(InputError, match="did not converge"):
        regress(on_years[0], unconverged(on_years[1]), Regression())
