"""The figures, the seeded intervals and the explanations of the scenario files."""

import engine
from tests.baseline.records import INPUTS

FILES = {path.name: path for path in sorted((INPUTS / "scenarios").iterdir())}
DRAWS, SEED = 140, 7  # draws come in blocks of 125, and each block has streams of its own
_ENDS = ["value", "lower", "upper"]
_BY_SEX = ["cases", "disease_free_years"]


def lines_of(table):
    """Each line holds the value and the two ends of every arm, in the order of the arms' names.

    Every indicator is kept in the last year, in total and at one age. Two are also kept by sex in the middle year.
    """
    table = table.astype({"arm": str, "sex": str, "indicator": str, "age": float}).sort_values("arm", kind="stable")
    years, sexes = sorted(set(table.year)), sorted(set(table.sex))
    last = table[(table.year == years[-1]) & (table.sex == sexes[0])]
    middle = table[(table.year == years[len(years) // 2]) & table.indicator.isin(_BY_SEX) & (table.sex != "both")]
    lines = {}
    for part in (last, middle):
        for (indicator, sex, year), rows in part.groupby(["indicator", "sex", "year"]):
            totals, ages = rows[rows.age.isna()], sorted(set(rows.age.dropna()))
            if len(totals):
                lines[f"{indicator} {sex} {year}"] = totals[_ENDS].to_numpy(float).ravel()
            if ages and (totals.empty or (part is last and indicator in ("cases", "deaths"))):
                age = ages[len(ages) // 2]
                lines[f"{indicator} {sex} {year} at {age:g}"] = rows[rows.age == age][_ENDS].to_numpy(float).ravel()
    return lines


def projected(name):
    scenario = engine.load_scenario(FILES[name])
    return engine.project(scenario, DRAWS, SEED, intervals_by_age=name.startswith("one-sex"))


def figures(projection):
    return lines_of(projection.table)


def explanations(projection):
    table = engine.explain(projection).astype({"arm": str, "sex": str, "indicator": str})
    last = table[table.year == table.year.max()].sort_values(["arm", "sex"])
    return {indicator: rows.value.to_numpy(float) for indicator, rows in last.groupby("indicator")}


def of_presets():
    """Links name presets, so each documented one keeps its name and its values."""
    policies = ["halve-hypertension", "halve-smoking", "more-activity", "vascular-programme", "halve-pesticides"]
    policies += ["prevent-a-fifth", "delay-onset", "slow-death"]
    policies += [f"published-{name}" for name in ("1a", "1b", "2a", "2b", "3")]
    factors = ["hypertension", "diabetes", "smoking", "obesity", "inactivity", "hearing-loss", "pesticides"]
    regions = ["world", "western-europe", "southern-europe", "eastern-europe", "nordics", "british-isles"]
    choices = {f"policy {name}": {"policy": name} for name in policies}
    choices |= {f"factor {name}": {"factors": [{"preset": name}]} for name in factors}
    choices |= {f"economics {name}": {"economics": {"preset": f"dementia-{name}"}} for name in regions}
    lines = {}
    for name, keys in choices.items():
        disease = {"preset": "parkinsons" if "pesticides" in name else "dementia"}
        scenario = engine.Scenario(format=1, years=[2030, 2031], population={"country": "FRA"}, disease=disease, **keys)
        projection, arm = engine.project(scenario), "intervention" if "policy" in keys else "reference"
        indicators = ["cumulative_care_cost", "qalys"] if "economics" in keys else ["cases", "deaths"]
        lines[name] = [projection.series(indicator, arm)[0][-1] for indicator in indicators]
    return lines
