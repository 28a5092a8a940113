import io
import json
import math

import numpy as np
import pandas as pd
import pytest

from engine.evidence.inference import wald_ratio
from engine.evidence.regression.estimates.fitting import fit_regression
from engine.evidence.regression.estimates.likelihoods import Polytomous, cox
from engine.evidence.yearly import causes, yearly_measure
from engine.evidence.yearly.estimates.discrete_cox import Settings, baseline_of, fit_design, fit_hazards
from engine.evidence.yearly.estimates.polytomous import CauseEffects
from engine.evidence.yearly.findings.causes import _contrasts
from engine.evidence.yearly.reading.cohort import Columns, read_histories
from engine.evidence.yearly.simulation import simulated_cohort
from engine.messages import InputError
from engine.stats.design_matrix import Design
from engine.stats.normal import Z_95
from engine.tables import UnsettledError
from engine.tables.people.records import read_people

# Nakache et al. (2004), table 1
DEATHS = np.array([16, 33, 31, 39, 40, 45, 35, 49, 55, 51])
AT_RISK = np.array([14805, 14789, 14756, 14725, 14686, 14646, 14601, 14566, 14517, 14462])
KEYS = {"threshold": 5, "covariates": ["age", "sex"], "baseline": "line", "longest_lag": 2}


def log_and_error(figure):
    return math.log(figure.value), math.log(figure.upper / figure.lower) / (2 * Z_95)


def histories_of(table):
    with read_people(table, "cohort") as file:
        events = file.events(file.column("event", None))
        return read_histories(file, Columns(None, None, (), None, None, None, None), events)


def values(found):
    return pytest.approx(found.table.value.tolist(), rel=1e-8, nan_ok=True)


@pytest.fixture(scope="module")
def gazel():
    """The published deaths. The measure is made up: it only has to be known in 1989."""
    last = np.repeat([*range(1990, 2000), 1999], [*DEATHS, AT_RISK[0] - DEATHS.sum()])
    people = np.arange(AT_RISK[0])
    return {"event": people < DEATHS.sum(), "last_year": last, "m1989": people % 2, "m1990": people % 2}


@pytest.fixture(scope="module")
def wide():
    return pd.read_csv(io.BytesIO(simulated_cohort(1200, 6)))


@pytest.fixture(scope="module")
def long(wide):
    rows = pd.wide_to_long(wide.assign(symptoms_2015=np.nan), "symptoms", "id", "year", sep="_").reset_index()
    rows = rows[rows.year <= rows.last_year].sort_values(["id", "year"], ignore_index=True)
    is_last = rows.year == rows.last_year
    return rows.assign(death=rows.death * is_last, cause=rows.cause.where(is_last)).drop(columns="last_year")


@pytest.fixture(scope="module")
def by_hand(long):
    """Lag 1, by pandas."""
    answers = long.groupby("id").symptoms
    rows = long.assign(poor=answers.ffill().groupby(long.id).shift() >= 5, is_fresh=answers.shift().notna())
    rows = rows[rows.year > 2009]
    return rows, np.column_stack([np.ones(len(rows)), rows.year - 2010, rows.poor, rows.age, rows.sex == "male"])


def test_published_contrasts_and_test_of_equal_effects():
    covariance = 1e-6 * np.array(
        [[63248, 134, 110, 116], [134, 179104, 109, 107], [110, 109, 143759, 106], [116, 107, 106, 131403]]
    )
    effects = CauseEffects(np.log([1.57, 1.19, 2.43, 5.10]), covariance)
    contrasts = {
        "cardiovascular / cancer": (0.758, 0.289, 1.988),
        "violent / cancer": (1.548, 0.635, 3.774),
        "other / cancer": (3.248, 1.369, 7.709),
        "violent / cardiovascular": (2.042, 0.671, 6.217),
        "other / cardiovascular": (4.286, 1.438, 12.770),
        "other / violent": (2.099, 0.751, 5.865),
    }
    (chart,) = _contrasts(effects, ["cancer", "cardiovascular", "violent", "other"]).parts
    found = {x.group: (x.value, x.lower, x.upper) for x in chart.figures}
    assert found == {name: pytest.approx(figures, abs=0.002) for name, figures in contrasts.items()}
    limits = [limit for at in range(4) for limit in wald_ratio(*effects.log_ratio(at))[1:3]]
    assert limits == pytest.approx([0.96, 2.56, 0.52, 2.73, 1.16, 5.11, 2.51, 10.38], abs=0.015)
    assert effects.equality().value == pytest.approx(9.287, abs=0.01)
    assert effects.equality().p_value == pytest.approx(0.0257, abs=1e-4)  # on 3 degrees of freedom


def test_published_deaths_expand_to_the_published_rows(gazel):
    found = yearly_measure(gazel)
    assert (found["person_years"].value, found["events"].value) == (146_553, 394)
    assert (found["person_years", "Lag 6"].value, found["events", "Lag 6"].value) == (72_792, 235)
    assert found.table.query("figure == 'survival'").value.iloc[-1] == pytest.approx(0.973387, abs=1e-6)


def test_baselines_on_the_published_deaths(gazel):
    rows = histories_of(gazel).at_lag(1)
    nothing = Design(np.empty((len(rows.years), 0)), ())
    for model in ("discrete-cox", "pooled-logistic"):
        risks = fit_design(rows, nothing, Settings(model)).risks
        assert np.abs(risks - (DEATHS / AT_RISK)[rows.years - 1990]).max() < 1e-12
    line = fit_design(rows, nothing, Settings(baseline="line")).fit
    assert (*line.parameters, line.errors[1]) == pytest.approx((-6.34717, 0.08876, 0.01787), abs=1e-5)


@pytest.mark.parametrize(("answer", "lagged"), [(5, [3, 3, 4, 5, 5]), (None, [3, 3, 4, 4, 5])])
@pytest.mark.parametrize("layout", ["long", "wide", "gaps"])
def test_one_history(layout, answer, lagged):
    answers = dict(zip(range(1989, 1995), [3, 3, 4, answer, 5, 6], strict=True))
    if layout == "wide":
        table = {"event": [1, 0], "last_year": [1994, 1999]} | {f"m {year}": [x, 1] for year, x in answers.items()}
    else:
        rows = [("a", year, x, year == 1994) for year, x in answers.items() if x or layout == "long"]
        table = pd.DataFrame([*rows[::-1], ("b", 1989, 1, False), ("b", 1999, 8, False)])
        table.columns = ["id", "year", "measure", "event"]
    histories = histories_of(table)
    rows, (measure,) = histories.at_lag(1), histories.variables.values()
    assert rows.years.tolist() == [*range(1990, 1995), *range(1990, 2000)]
    assert rows.outcomes.tolist() == [0, 0, 0, 0, 1] + [0] * 10
    assert measure.values[rows.records].tolist() == lagged + [1] * 10
    assert rows.is_filled[:5].tolist() == [False, False, False, answer is None, False]
    assert (histories.lengths(5)[0], histories.lengths(6)[0]) == (1, 0)


def test_a_simulated_hazard_ratio_is_recovered():
    random, size = np.random.default_rng(0), 50_000
    exposed, last, table = random.random(size) < 0.2, np.full(size, 2011), {}
    for year in range(2000, 2010):
        table[f"exposed_{year}"] = np.where(last >= year, exposed, np.nan)
        last[(last > 2010) & (random.exponential(size=size) < 0.05 * 2.0**exposed)] = year + 1
        exposed = exposed ^ (random.random(size) < 0.1)
    histories = histories_of(table | {"event": last <= 2010, "last_year": np.minimum(last, 2010)})
    rows = histories.at_lag(1)
    cloglog, logit = (fit_hazards(histories, rows, Settings(x)).logs[0] for x in ("discrete-cox", "pooled-logistic"))
    assert cloglog == pytest.approx(math.log(2), abs=0.05)
    assert logit > cloglog


@pytest.mark.parametrize(("errors", "column"), [("model", "se"), ("clustered", "se_cluster_hc0")])
@pytest.mark.parametrize(
    ("model", "link", "key"), [("discrete-cox", "cloglog", "hazard_ratio"), ("pooled-logistic", "logit", "odds_ratio")]
)
def test_pbcseq_as_in_r(shared, model, link, key, errors, column):
    expected = json.loads((shared / "reference" / "survival_r.json").read_text())["pbcseq"][link]
    keys = {"lag": 0, "longest_lag": 0, "baseline": "line", "model": model, "errors": errors}
    found = yearly_measure(
        shared / "data" / "pbcseq_person_period.csv", measure="log_bili", covariates=["age", "albumin"], **keys
    )
    estimates = {name: log_and_error(found[key, name]) for name in ("log_bili", "age", "albumin")}
    slope = found["slope"]
    estimates["period"] = slope.value, (slope.upper - slope.value) / Z_95
    for name, estimate in estimates.items():
        assert estimate == pytest.approx((expected["coef"][name], expected[column][name]), rel=1e-6)
    assert found["intercept"].value - slope.value == pytest.approx(expected["coef"]["(Intercept)"], rel=1e-6)
    assert found["log_likelihood"].value == pytest.approx(expected["loglik"], abs=1e-6)
    assert (found["person_years"].value, found["events"].value) == (1984, 140)
    assert any("Use discrete Cox" in x for x in found.warnings) == (link == "logit")


def test_pbcseq_time_dependent_cox_as_in_r(shared):
    expected = json.loads((shared / "reference" / "survival_r.json").read_text())["pbcseq"]["cox_time_dependent"]
    visits = pd.read_csv(shared / "data" / "pbcseq.csv")
    following = visits.groupby("id").day.shift(-1)
    spells = visits.day, following.fillna(visits.futime), following.isna() & (visits.status == 2)
    terms = np.column_stack([visits.age, np.log(visits.bili), visits.albumin])
    found = fit_regression(cox(*map(np.array, spells), terms, list(expected["coef"])))
    assert found.parameters == pytest.approx(list(expected["coef"].values()), rel=1e-7)
    assert found.errors == pytest.approx(list(expected["se"].values()), rel=1e-7)
    assert found.log_likelihood == pytest.approx(expected["loglik"], abs=1e-8)


def test_comparisons_and_proportional_hazards_as_in_statsmodels(wide, by_hand):
    from statsmodels.duration.hazard_regression import PHReg
    from statsmodels.genmod.families import Binomial, links
    from statsmodels.genmod.generalized_linear_model import GLM

    rows, matrix = by_hand

    def theirs(columns, kept=slice(None)):
        return GLM(rows.death.to_numpy()[kept], columns[kept], Binomial(links.CLogLog())).fit(tol=1e-12)

    moments = np.random.default_rng(0).uniform(0.01, 0.99, len(wide))
    found = yearly_measure(wide.assign(last_year=wide.last_year + moments), **KEYS)
    main, complete = theirs(matrix), theirs(matrix, rows.is_fresh.to_numpy())
    for key, fitted in (("hazard_ratio", main), ("complete_case_ratio", complete)):
        assert log_and_error(found[key]) == pytest.approx((fitted.params[2], fitted.bse[2]), rel=1e-6)
    assert found["filled_share"].value == pytest.approx(1 - rows.is_fresh.mean())
    for key, terms in (("proportional_hazards", matrix[:, 2:3]), ("proportional_hazards_all", matrix[:, 2:])):
        wider = theirs(np.hstack([matrix, terms * matrix[:, 1:2]]))
        assert found[key].value == pytest.approx(2 * (wider.llf - main.llf), abs=1e-7)
    times = np.where(rows.year == rows.groupby("id").year.transform("max"), moments[rows.id - 1], 1)
    continuous = PHReg(times, matrix[:, 2:], rows.death.to_numpy(), strata=rows.year.to_numpy()).fit()
    assert log_and_error(found["cox_ratio"]) == pytest.approx((continuous.params[0], continuous.bse[0]), rel=1e-6)
    assert [x.label for x in found.ratios] == ["symptoms ≥ 5, at lag 1", "symptoms ≥ 5, at lag 2"]
    assert found.ratios[0].adjusted_for == ("age", "sex")
    assert found.sentence.startswith("With symptoms ≥ 5, the death rate a year later is multiplied by ")


def test_causes_as_in_statsmodels(wide, by_hand):
    from statsmodels.discrete.discrete_model import Logit, MNLogit

    rows, matrix = by_hand
    names = rows.cause.value_counts().index.tolist()
    codes = rows.cause.map({name: code for code, name in enumerate(names, start=1)}).fillna(0).to_numpy(int)
    theirs = MNLogit(codes, matrix).fit(disp=False)
    found = causes(wide, threshold=5, covariates=["age", "sex"], baseline="line", model="pooled-logistic")
    for at, name in enumerate(names):
        assert log_and_error(found["odds_ratio", name]) == pytest.approx((theirs.params[2, at], theirs.bse[2, at]))
        kept = np.isin(codes, [0, at + 1])
        alone = Logit(codes[kept] > 0, matrix[kept]).fit(disp=False)
        assert log_and_error(found["separate_ratio", name]) == pytest.approx((alone.params[2], alone.bse[2]))
    unit = np.eye(15)
    assert found["equal_effects"].value == pytest.approx(
        theirs.wald_test(unit[[7, 12]] - unit[2], scalar=True).statistic
    )
    model = Polytomous(baseline_of(rows.year.to_numpy(), "line"), matrix[:, 2:], ["poor", "age", "sex"], codes)
    probabilities = model.probabilities(fit_regression(model.model).standardised)
    assert np.abs(probabilities.sum(axis=0) - 1).max() < 1e-12
    assert np.abs(probabilities.T - theirs.predict()).max() < 1e-9


def test_every_layout_gives_the_same_result(wide, long):
    expected = values(yearly_measure(wide, **KEYS))
    answered = long.dropna(subset="symptoms").drop(columns="death").merge(wide[["id", "death", "last_year"]])
    words = long.assign(symptoms=long.symptoms.map(lambda x: "Poor" if x >= 5 else "good", na_action="ignore"))
    open_ended = wide.assign(last_year=wide.last_year.where(wide.death == 1))
    for table, keys in (
        (long.sample(frac=1, random_state=0), {"measure": "symptoms"}),
        (long.assign(age=long.age.where(long.year == 2009)), {"measure": "symptoms"}),
        (answered, {"measure": "symptoms"}),
        (words, {"measure": "symptoms", "threshold": None}),
        (wide.assign(bmi_2009=1, bmi_2010=2), {"measure": "symptoms_2012"}),
        (open_ended, {"answers": {"followed_to_end": "yes"}}),
    ):
        assert yearly_measure(table, **KEYS | keys).table.value.tolist() == expected
    with pytest.raises(UnsettledError, match="Were they followed to the end"):
        yearly_measure(open_ended)


def test_rows_may_follow_an_onset(long):
    ill = long.assign(ill=((long.id % 7 == 0) & (long.year > 2009 + long.id % 5)).astype(int))
    keys = KEYS | {"measure": "symptoms", "outcome": "onset"}
    found = yearly_measure(ill, **keys)
    assert found.table.value.tolist() == values(yearly_measure(ill[ill.groupby("id").ill.cumsum() < 2], **keys))
    assert found.ratios[0].transition == "incidence"
    assert any("Answers after a person's event or last year are not used" in x for x in found.notes)
    ended = ill.assign(last_year=ill.groupby("id").year.transform("max"))
    with pytest.raises(UnsettledError, match="marked in a row before the person's last year"):
        yearly_measure(ended, **keys)
    assert yearly_measure(ended, **keys, answers={"event_year": "row"}).table.value.tolist() == values(found)


def test_people_are_left_out_whole_and_never_filled_backwards(long):
    table = long.astype({"symptoms": object})
    table.loc[2, "symptoms"], table.loc[(table.id == 2).idxmax(), "symptoms"] = "secret", None
    found = yearly_measure(table, measure="symptoms", **KEYS)
    assert found.table.value.tolist() == values(yearly_measure(long[long.id > 2], measure="symptoms", **KEYS))
    assert [x.split(" Rows left out")[0] for x in found.warnings[:3]] == [
        "Another row of the same person cannot be used.",
        "Not a number in column symptoms.",
        "No value of symptoms by the person's first year.",
    ]
    assert "secret" not in repr(found)


def test_a_lag_that_cannot_be_fitted_is_a_gap(wide):
    found = yearly_measure(wide.assign(symptoms_2009=wide.symptoms_2009.clip(upper=4)), threshold=5, longest_lag=9)
    assert math.isnan(found["hazard_ratio", "Lag 6"].value)
    assert ("hazard_ratio", "Lag 7") not in found.figures
    assert any(x.startswith("Lag 6: no result. Column symptoms has the same value") for x in found.notes)


def test_deaths_of_unknown_cause_are_a_cause(wide):
    found = causes(wide.assign(cause=wide.cause.where(wide.cause != "heart")), threshold=5, baseline="line")
    assert found["events", "Unknown cause"].value == (wide.cause == "heart").sum()
    assert found["events"].value == wide.death.sum()


@pytest.mark.parametrize(
    ("change", "keys", "message"),
    [
        (lambda x: pd.concat([x[:3], x[2:]]), {}, "Row 4: This person already has a row for this year"),
        (lambda x: x.assign(death=x.death | (x.index == 1)), {}, "Row 3: This person has a row or an answer after"),
        (lambda x: x.assign(death=x.death * (x.year != 2012)), {}, "baseline: Year 2012 has no event"),
        (lambda x: x.assign(death=x.year == 2015), {"baseline": "line"}, "all fall at one end"),
        (lambda x: x.assign(death=0), {}, "There is no event in the years at risk"),
        (lambda x: x.assign(year=x.year.where(x.index != 5, 20140)), {}, "Row 1: The follow-up spans more than 150"),
        (lambda x: x.assign(symptoms=x.groupby("id").death.transform("max")), {}, "At some values of symptoms"),
        (lambda x: x.assign(now=x.age + x.year), {"covariates": ["age", "now"]}, "now repeats what the other terms"),
        (lambda x: x.assign(symptoms=x.symptoms.map({1: "a", 2: "b", 3: "c"})), {}, "measure: Write the measure as"),
        (lambda x: x, {"lag": 7}, "lag: Nobody is followed for so long"),
        (lambda x: x, {"lag": True}, "lag: Found True"),
        (lambda x: x, {"model": "cox"}, "model: 'cox' is not known"),
    ],
)
def test_what_has_no_answer_is_refused(long, change, keys, message):
    with pytest.raises(InputError, match=message):
        yearly_measure(change(long), measure="symptoms", **keys)


@pytest.mark.parametrize(
    ("change", "keys", "message"),
    [
        (lambda x: pd.concat([x, x[:1]]), {}, "Row 1201: This person already has a row"),
        (lambda x: x.assign(symptoms_2014=3), {}, "a row or an answer after the year of death"),
        (lambda x: x.assign(cause=x.cause.where(x.last_year != 2010, "early")), {"lag": 2}, "Cause early has no event"),
        (
            lambda x: x.assign(cause=np.where(x.death, x.last_year % 2 + 1, 0)),
            {},
            "For cause .: Year 201. has no event",
        ),
        (lambda x: x.assign(cause=x.death), {}, "cause: Fewer than two causes"),
        (lambda x: x.assign(cause=x.id), {}, "cause: This column has more than 8 causes"),
    ],
)
def test_causes_without_an_answer_are_refused(wide, change, keys, message):
    with pytest.raises(InputError, match=message):
        causes(change(wide), **keys)
