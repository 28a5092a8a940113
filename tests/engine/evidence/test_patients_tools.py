"""What the tools read, refuse, warn of and offer."""

import io
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest
from pytest import approx  # noqa: PT013

from engine.demography.builtin import country_demography
from engine.evidence.finding import Ratio
from engine.evidence.patients import centres, competing_exits, excess_mortality, mortality_ratio, net_survival, smr
from engine.evidence.patients.simulation import simulated_patients
from engine.messages import InputError
from engine.scenario.saved import SavedPopulation, use_shelf
from engine.tables import Source

TOOLS = [smr, net_survival, mortality_ratio, excess_mortality, centres]
THREE = {
    "age": [60.25, 70.5, 80.5],
    "sex": ["F", "M", "M"],
    "year": [2001.25, 2003.5, 2002.0],
    "time": [2, 4, 0.5],
    "death": [1, 0, 1],
}


def table(rate=lambda sex, age, year: 0.02, years=range(2000, 2011), sexes=("female", "male"), column="hazard"):
    rows = (f"{sex},{age},{year},{rate(sex, age, year)}\n" for sex in sexes for year in years for age in range(50, 100))
    return Source("folder/table.csv", (f"sex,age,year,{column}\n" + "".join(rows)).encode())


LEVEL = table()


@pytest.fixture(scope="module")
def cohort():
    return pd.read_csv(io.BytesIO(simulated_patients(600)))


@pytest.fixture(scope="module")
def competing():
    return pd.read_csv(io.BytesIO(simulated_patients(600, has_exits=True)))


def said(texts, words):
    return any(words in text for text in texts)


def test_expected_deaths_by_hand():
    rising = table(
        lambda sex, age, year: (age - 50) / 1000 + (year - 2000) / 10_000 + 0.001, years=[2000, 2002, 2003, 2010]
    )
    one = {"age": [60.25], "sex": ["F"], "year": [2001.5], "time": [1.25], "death": [1]}
    found = smr(one, rising)

    assert found["expected"].value == approx(0.5 * 0.011 + 0.25 * 0.0112 + 0.5 * 0.0122)
    assert said(found.notes, "table.csv: The table skips 2001, 2004–2009. Each year given holds until the next.")
    assert not said(found.notes, "folder")


def test_probabilities_become_rates():
    assert smr(THREE, table(lambda *_: 0.18522, column="qx"))["expected"].value == approx(6.5 * 0.204837, 1e-5)


def test_exact_limits_with_no_deaths():
    found = smr(THREE | {"death": [0, 0, 0]}, LEVEL)

    assert (found["smr"].value, found["smr"].lower, found["smr"].upper) == approx((0, 0, -np.log(0.025) / 0.13))
    assert not found.ratios


def test_dates_and_units_give_the_same_answer(cohort):
    def dates(years):
        return [str(date(2000, 1, 1) + timedelta(round((year - 2000) * 365.25))) for year in years]

    expected = smr(cohort, "France")["expected"].value
    dated = cohort.assign(
        age=dates(cohort.year - cohort.age), year=dates(cohort.year), time=dates(cohort.year + cohort.time)
    )

    assert smr(dated, "FR")["expected"].value == approx(expected, 1e-4)
    assert smr(cohort.assign(time=cohort.time * 12), "France", time_unit="months")["expected"].value == approx(expected)
    assert smr(cohort.drop(columns="time").assign(time_days=cohort.time * 365.25), "France")[
        "expected"
    ].value == approx(expected)


@pytest.mark.parametrize(("name", "shown"), [("Ours", "Ours"), ("France", "France (own data)")])
def test_a_saved_population_is_a_life_table(cohort, name, shown):
    class Shelf:
        def population(self, id):
            return SavedPopulation(name, country_demography("France"), None, "", ()) if id == "saved-1" else None

    use_shelf(Shelf())
    try:
        found = smr(cohort, "saved-1")
    finally:
        use_shelf(None)

    assert found["smr"] == smr(cohort, "France")["smr"]
    assert found.ratios[0].method.endswith(f"against the life table of {shown}")


@pytest.mark.parametrize("per_year", [12, 365.25])
@pytest.mark.parametrize("tool", TOOLS)
def test_days_or_months_taken_for_years_are_refused(cohort, tool, per_year):
    with pytest.raises(InputError, match=r"time_unit: .* of 600 patients would live past the age of 125"):
        tool(cohort.assign(time=cohort.time * per_year), "France")


@pytest.mark.parametrize(
    ("change", "keywords", "warning"),
    [
        ({"age": [20.5] * 3, "time": [40, 48, 36]}, {}, "followed for over 35 years"),
        ({"year": [date.today().year - 3.5] * 3, "time": [24, 18, 12]}, {}, "ends in the future for 3 patients"),
        ({"year": [2001.25, 2009, 2002]}, {"life_table": LEVEL}, "years 2000 to 2010, and 30.8% of the follow-up"),
        ({"age": [60, 70, 99.75]}, {"life_table": LEVEL}, "ages 50 to 99, and 3.85% of the follow-up is outside"),
    ],
)
def test_doubtful_times_get_a_warning(change, keywords, warning):
    assert said(smr(THREE | change, **{"life_table": "France"} | keywords).warnings, warning)
    assert not smr(THREE, LEVEL).warnings


def test_years_taken_for_days_get_a_warning(cohort):
    assert said(smr(cohort, "France", time_unit="days").warnings, "over 100 times the population's rate")


@pytest.mark.parametrize(
    ("change", "keywords", "message"),
    [
        ({"year": [1950.5] * 3}, {}, "holds the years 2000 to 2010, and most of the follow-up is far outside"),
        ({"year": [8210, 8278, 8300]}, {}, "year: Column year holds no date with a four-digit year"),
        ({"age": [22000, 25000, 29000]}, {}, "An age below 0 or above 125"),
        ({"year": [2001] * 3, "time": ["2004-01-01"] * 3}, {}, "a year of diagnosis is not enough"),
        ({}, {"life_table": table(sexes=["female"])}, "The table has no men"),
        ({}, {"life_table": "Frnace"}, "life_table: 'Frnace' is not known. Did you mean 'France'"),
        ({}, {"life_table": "absent.csv"}, "The file cannot be read"),
        ({}, {"life_table": None}, "life_table: Give a country's name"),
        ({}, {"time_unit": "weeks"}, "time_unit: 'weeks' is not known"),
        ({}, {"group": "age"}, "group: Found 3 groups"),
    ],
)
def test_refusals(change, keywords, message):
    with pytest.raises(InputError, match=message):
        smr(THREE | change, **{"life_table": LEVEL} | keywords)


def test_every_rejected_row_is_reported_by_line_and_never_quoted():
    rows = [
        "60,F,2001.5,2,1,0",
        "61,M,2001.5,0,1,0",
        "62,M,2001.5,-7.77,0,0",
        ",F,2001.5,2,0,0",
        "63,F,2001.5,0,0,0",
        "64,M,2001.5,1,0,3",
        "65,M,2001.5,777,0,0",
    ]
    found = smr(Source("c.csv", "\n".join(["age,sex,year,time,death,entry", *rows]).encode()), LEVEL)

    assert [(text.split(".")[0], text.split("lines ")[1]) for text in found.warnings] == [
        ("A time before the diagnosis", "4)."),
        ("A missing value in column age", "5)."),
        ("No time of follow-up", "6)."),
        ("Follow-up ends before the entry", "7)."),
        ("Follow-up past the age of 125: check the unit of time", "8)."),
    ]
    assert not said(found.warnings + found.notes, "77")
    assert found["person_years"].value == approx(2 + 0.5 / 365.25)
    assert said(found.notes, "given half a day of follow-up: 1.")


def test_late_entry_drops_the_time_before_it(cohort):
    survivors = cohort[cohort.time > 2].assign(entry=2)
    late, whole = net_survival(survivors, "France", years=[5]), net_survival(cohort, "France", years=[2, 5])

    assert smr(THREE | {"entry": [1, 0, 0.25]}, LEVEL)["expected"].value == approx(0.02 * 5.25)
    for key in "net_survival", "relative_survival":
        assert late[key, "After 5 years"].value == approx(
            whole[key, "After 5 years"].value / whole[key, "After 2 years"].value
        )
    assert said(late.warnings, "Too few patients were followed before year 2")


def test_strata_add_up_and_groups_match_their_own_cohorts(cohort):
    found, smokers = smr(cohort, "France", group="smoker"), cohort[cohort.smoker == 1]
    parts = [x.value for (key, group), x in found.figures.items() if key == "expected" and group]

    assert sum(parts) == approx(4 * found["expected"].value)  # by sex, age, time and group
    assert found["smr", "1"].value == approx(smr(smokers, "France")["smr"].value)
    assert net_survival(cohort, "France", group="smoker")["group_net_survival", "1"].value == approx(
        net_survival(smokers, "France")["net_survival", "After 5 years"].value
    )


def test_one_ratio_for_all_ages_is_the_smr(cohort):
    found = smr(cohort, "France")
    curve = found.ratios[1].by_sex["female"]

    assert curve.values == approx([found["smr", "Women"].value], 1e-3)
    assert curve.log_sds == approx([found["observed", "Women"].value ** -0.5], abs=1e-3)
    assert mortality_ratio(cohort, "France", model="exponential")["scale"].value == approx(1 / found["smr"].value)


def test_the_curve_of_extra_deaths_keeps_their_total(cohort):
    found = excess_mortality(cohort, "France", bands=[0.8, 3])
    first, second, third = (x.value / 1000 for (key, _), x in found.figures.items() if key == "excess_rate")
    rates = found.ratios[0].by_sex["male"](np.arange(0, 6.5, 0.5))

    assert np.trapezoid(rates, dx=0.5) == approx(0.8 * first + 2.2 * second + 3 * third, 1e-3)


@pytest.mark.parametrize(
    ("tool", "model"),
    [
        (mortality_ratio, "cox"),
        (centres, "weibull"),
        (excess_mortality, "esteve"),
        (excess_mortality, "hakulinen-tenkanen"),
    ],
)
def test_a_scenario_is_offered_the_ratio_of_all_deaths_and_not_that_of_sex(tool, model):
    random, size = np.random.default_rng(0), 6000
    smoker, sex, centre = random.integers(2, size=(3, size))
    wait = random.exponential(1 / (0.1 + 0.05 * (1 + 2 * smoker)))  # three times the extra deaths
    data = {"age": [60] * size, "sex": np.array(["F", "M"])[sex], "year": [2001] * size, "centre": centre}
    data |= {"time": wait.clip(max=5), "death": wait < 5, "smoker": smoker}
    found = tool(data, table(lambda *_: 0.1), covariates=["sex", "smoker"], model=model)
    (ratio,) = (x for x in found.ratios if isinstance(x, Ratio))

    assert (ratio.exposure, ratio.transition, ratio.adjusted_for) == ("smoker", "ill_mortality", ("sex",))
    assert ratio.lower < 0.25 / 0.15 < ratio.upper
    assert np.log(ratio.upper / ratio.value) / 1.96 == approx(np.hypot(*np.bincount(smoker, wait < 5) ** -0.5), 0.05)


def test_healthier_patients_are_not_clipped(cohort):
    deadly = table(lambda *_: 0.3, years=[2010])

    assert net_survival(cohort, deadly)["net_survival", "After 5 years"].value > 1
    for tool in smr, net_survival, mortality_ratio:
        assert said(tool(cohort, deadly).warnings, "Patients died less than the population")
    found = excess_mortality(cohort, deadly, bands=[2])
    assert found["excess_rate", "From year 2"].value == 0
    assert said(found.warnings, "From year 2: patients died no more than the population")
    assert not found.ratios


@pytest.mark.parametrize(
    ("tool", "keywords", "message"),
    [
        (mortality_ratio, {"covariates": ["spared"]}, "The effect of 'spared' has no finite estimate"),
        (mortality_ratio, {"covariates": ["spared"], "model": "cox"}, "The effect of 'spared' has no finite estimate"),
        (excess_mortality, {"covariates": ["spared"]}, "The effect of 'spared' has no finite estimate"),
        (centres, {"covariates": ["spared"], "model": "cox"}, "covariates: The fit did not converge"),
        (mortality_ratio, {"covariates": ["age", "months"]}, "'months' follows from the other covariates"),
        (mortality_ratio, {"death": "nought"}, "death: No patient died"),
        (centres, {"centre": "nought"}, "centre: All the patients are in one centre"),
        (excess_mortality, {"bands": [1, float("nan")]}, "bands: Found nan"),
        (excess_mortality, {"bands": "1,2"}, "bands: Give a list"),
        (net_survival, {"years": [40]}, "years: Patients are followed from year 0 to year 19"),
        (net_survival, {"group": "centre"}, "group: Found 12 groups"),
        (competing_exits, {}, "other_exit: No column is known"),
        (competing_exits, {"other_exit": "nought"}, "other_exit: No patient's follow-up ends this way"),
        (mortality_ratio, {"covariates": ["time"]}, "covariates: Column time already has another use"),
        (competing_exits, {"other_exit": "smoker", "replicates": 5}, "replicates: Found 5"),
    ],
)
def test_models_that_cannot_be_fitted(cohort, tool, keywords, message):
    data = cohort.assign(spared=(cohort.death == 0) * cohort.smoker, months=12 * cohort.age, nought=0)

    with pytest.raises(InputError, match=message):
        tool(data, "France", **keywords)


def test_an_exit_as_a_code_or_as_columns(competing):
    found, had = competing_exits(competing, other_exit="complication"), competing.complication
    coded = {"time": competing.time, "status": np.where(had, 2, competing.death)}
    later = competing.assign(
        onset=competing.time.where(had == 1), time=competing.time + had, death=competing.death | had
    )

    assert competing_exits(coded, exit_code="2").table.equals(found.table)
    assert competing_exits(later, other_exit="complication", exit_time="onset").table.equals(found.table)
    assert said(competing_exits(later, other_exit="complication").warnings, "have both the exit and a death")
    assert not found.warnings


def test_the_fit_test_is_seeded_and_tells_its_progress(competing):
    shares, keywords = [], {"other_exit": "complication", "fit_test": True, "replicates": 19}
    found = competing_exits(competing, **keywords, progress=lambda _, share: shares.append(share))

    assert found["fit_test"].p_value == competing_exits(competing, **keywords)["fit_test"].p_value
    assert shares == approx(np.arange(19) / 19)
    assert (
        sum(x.value for (key, _), x in found.figures.items() if key == "observed_events")
        == (competing.death + competing.complication).sum()
    )


@pytest.mark.parametrize("seed", range(12))
def test_tiny_cohorts_get_an_answer_or_a_message(competing, seed):
    random = np.random.default_rng(seed)
    few = competing.sample(int(random.integers(1, 25)), random_state=seed)
    few = few.assign(time=np.ceil(few.time), entry=np.floor(few.time * random.random(len(few))) * (seed % 2))
    model = {"model": ("weibull", "cox", "exponential")[seed % 3], "covariates": ["smoker"] * (seed % 4 < 2)}
    excess = model | {"model": ("esteve", "hakulinen-tenkanen")[seed // 6]}
    calls = [{}, {"group": "sex"}, model, excess, model, {"other_exit": "complication"}]
    for tool, keywords in zip([*TOOLS, competing_exits], calls, strict=True):
        try:
            found = tool(few, "France", **keywords)
        except InputError:
            assert tool is not smr
        else:
            assert said(found.warnings, "did not converge") or found["patients"].value == len(few)
            assert "unknown" not in found.sentence
