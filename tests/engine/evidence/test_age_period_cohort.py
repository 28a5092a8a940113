"""The four views, the three models and the drift."""

import json

import numpy as np
import pandas as pd
import pytest
from statsmodels.genmod.families import Poisson
from statsmodels.genmod.generalized_linear_model import GLM

from app.pages.evidence.methods.rates import AGE_PERIOD_COHORT
from engine.evidence import age_period_cohort
from engine.messages import InputError
from engine.tables import Source, UnsettledError

MODELS = "Age and period", "Age and cohort", "All three"


def simulated(bend=lambda table: 0, years=range(1990, 2015, 5)):
    """Rates that fall by 2% a year."""
    table = pd.MultiIndex.from_product([range(50, 80, 5), years], names=["age", "year"]).to_frame(index=False)
    rates = 0.002 * np.exp(0.08 * (table.age - 50) + bend(table)) * 0.98 ** (table.year - 2000)
    return table.assign(events=np.random.default_rng(4).poisson(50_000 * rates), person_years=50_000)


def in_one_cohort(table):
    return 0.3 * (table.year - table.age == 1940)


def test_every_figure_of_lellouchs_chapter_on_lung_cancer(shared):
    examples = json.loads((shared / "reference" / "epidemiology_examples.json").read_text())["examples"]
    (example,) = (example for example in examples if example["chapter"] == 2)
    table = AGE_PERIOD_COHORT.example.values["table"]
    assert table["rate"] == np.ravel(example["inputs"]["rate_per_100000_rows_are_periods"]).tolist()
    found = age_period_cohort(table)
    births = found.table.query("figure == 'rate_by_cohort'")["at"]
    assert example["recomputed"] == {
        "n_cohorts": found["cohorts"].value,
        "first_and_last_cohort": [births.min(), births.max()],
        "residual_df": [found["freedom", model].value for model in MODELS],
        "peak_age_first_and_last_period": [x.value for x in found.figures.values() if x.key == "peak_age"],
        "fit_chi2": None,  # the deaths were not published
        "unweighted_rss_of_log_rate": pytest.approx([found["squares", model].value for model in MODELS], rel=1e-4),
    }
    assert found.sentence.endswith("Generations describe them better than periods do.")


def test_deviances_and_fitted_rates_are_those_of_statsmodels():
    table = simulated(in_one_cohort)
    found = age_period_cohort(table)
    table["cohort"] = table.year - table.age
    for model, factors in zip(MODELS, (["year"], ["cohort"], ["year", "cohort"]), strict=True):
        design = pd.get_dummies(table[["age", *factors]].astype(str), dtype=float).to_numpy()
        basis = np.linalg.svd(design)[0][:, : np.linalg.matrix_rank(design)]
        theirs = GLM(table.events, basis, Poisson(), exposure=table.person_years).fit()
        assert found["deviance", model].value == pytest.approx(theirs.deviance, rel=1e-6)
        assert found["freedom", model].value == theirs.df_resid
    fitted = found.table.query("figure == 'fitted_rate'").value
    assert list(fitted) == pytest.approx(list(2 * theirs.fittedvalues), rel=1e-5)


@pytest.mark.parametrize(
    ("bend", "verdict"),
    [
        (lambda table: 0, "A steady trend is enough"),
        (in_one_cohort, "Some generations depart"),
        (lambda table: 0.3 * (table.year == 2000), "Some periods depart"),
        (lambda table: 0.3 * (table.year == 2000) + in_one_cohort(table), "Both periods and generations"),
    ],
)
def test_a_simulated_trend_and_its_departures_are_found(bend, verdict):
    found = age_period_cohort(simulated(bend))
    assert found.sentence.startswith("Each year, rates fall by")
    assert verdict in found.sentence
    assert not found.warnings


def test_a_steady_drift_is_recovered():
    drift = age_period_cohort(simulated())["drift"]
    assert -0.025 < drift.lower < -0.02 < drift.upper < -0.015


def test_the_four_views_put_each_rate_where_it_belongs():
    table = simulated(in_one_cohort)
    points = age_period_cohort(table).table.set_index(["figure", "group", "at"]).value.sort_index()
    rate = 2 * table.query("age == 60 and year == 2000").events.item()
    places = {
        "rate_by_year": ("60", 2000),
        "rate_by_cohort": ("60", 1940),
        "rate_by_age_and_period": ("2000", 60),
        "rate_by_age_and_cohort": ("1940", 60),
    }
    assert [points[key, *place] for key, place in places.items()] == pytest.approx([rate] * 4)
    assert points["cohort_curvature", ""].idxmax() == 1940


def test_yearly_periods_have_no_view_by_generation_and_say_so():
    found = age_period_cohort(simulated(years=range(2000, 2010)))
    assert "rate_by_cohort" not in set(found.table.figure)
    assert any("not all of one width" in note for note in found.notes)
    assert found["drift"].lower < -0.02 < found["drift"].upper


def test_scatter_beyond_chance_is_warned_of():
    found = age_period_cohort(simulated(lambda table: np.random.default_rng(0).normal(0, 0.2, len(table))))
    assert "Even the full model misses" in found.warnings[0]


def test_a_file_of_two_sexes_is_asked_about_and_empty_columns_are_passed_over():
    table = simulated().assign(rate=lambda x: x.events / 500, events="", person_years="")
    file = Source("t.csv", pd.concat([table.assign(sex="F"), table.assign(sex="M")]).to_csv(index=False).encode())
    with pytest.raises(UnsettledError, match="Whose trend"):
        age_period_cohort(file)
    assert age_period_cohort(file, answers={"sex": "male"})["drift"] == age_period_cohort(table)["drift"]


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda x: x.assign(events=-x.events), "Enter zero or more"),
        (lambda x: x.assign(person_years=0), "person-years must be above zero"),
        (lambda x: x.assign(events=0), "table: The fit needs cases in at least 3"),
        (lambda x: x.iloc[1:], "No row gives age 50 in 1990"),
        (lambda x: x.drop(columns="age"), "Give a column named age"),
    ],
)
def test_bad_input_gets_a_plain_message(spoil, message):
    with pytest.raises(InputError, match=message):
        age_period_cohort(spoil(simulated()))


def test_a_table_too_erratic_for_a_trend_is_refused():
    table = {
        "age": np.repeat([40, 45, 50], 4),
        "year": [1900, 1905, 1910, 1915] * 3,
        "events": [0, 50, 3, 0, 3, 0, 3, 50, 3, 50, 3, 0],
        "person_years": 100 ** np.array([1, 1, 2, 1, 2, 2, 1, 1, 2, 2, 1, 2]),
    }
    with pytest.raises(InputError, match="Too few cells have cases for a trend"):
        age_period_cohort(table)
