"""What the commands and functions that bring data make of made-up tables and of a simulated cohort."""

import csv
import json

import engine
from tests.baseline import scenarios
from tests.baseline.product import command
from tests.baseline.records import INPUTS, few

TABLES = INPUTS / "tables"
PROFILE = {"sex": "female", "hypertension": "yes"}
_ENDS = ["value", "lower", "upper"]


def _cases(scenario):
    """The intervals of a fitted disease follow its covariance."""
    lines = scenarios.figures(engine.project(scenario, draws=40, seed=1))
    return {name: line for name, line in lines.items() if name.startswith(("cases", "lifetime_risk"))}


def calibration(folder):
    tables = ["--prevalence", TABLES / "prevalence.csv", "--mortality-ratio", TABLES / "mortality-ratio.csv"]
    command("calibrate", "--country", "France", "--year", 2020, *tables, "-o", folder / "disease.json")
    disease = json.loads((folder / "disease.json").read_text("utf-8"))["disease"]
    lines = {
        f"{sex} {curve}": [disease[sex][curve]["at"], disease[sex][curve]["values"]]
        for sex in ("female", "male")
        for curve in ("incidence", "mortality_ratio")
    }
    return lines | _cases(engine.load_scenario(folder / "disease.json").replace(years=[2020, 2025]))


def simulated_cohort(folder, people=500):
    (folder / "cohort.csv").write_text(command("simulate", "--people", people, "--seed", 4).stdout, "utf-8")
    return folder / "cohort.csv"


def cohort_fit(folder):
    fit = engine.fit_cohort(simulated_cohort(folder), covariates=["sex", "hypertension"])
    lines = {"summary": [fit.converged, fit.n, fit.log_likelihood, fit.aic]}
    tables = {
        "hazard ratios": fit.hazard_ratios(),
        "rates": fit.rates([75, 85], PROFILE),
        "predictions": fit.predict(75, PROFILE, horizon=10),
        "linearisation": fit.regress(start=75, draws=200, seed=2),
        "pseudo-values": fit.regress(method="pseudo-values", since_entry=True, horizon=8),
    }
    return lines | {name: table[_ENDS].to_numpy(float) for name, table in tables.items()}


def fitted_disease(folder):
    model = ["--strata", "sex", "--covariates", "hypertension", "--factor", "hypertension"]
    command("fit", simulated_cohort(folder), *model, "-o", folder / "fitted.json")
    return _cases(engine.load_scenario(folder / "fitted.json").replace(years=[2025, 2028]))


def trend(_folder):
    return json.loads(command("trend", TABLES / "trend.csv").stdout)


def imported_population(folder):
    steps = ["--smooth", "gompertz-makeham", "--extend", "lee-carter", "--until", 2032, "--mortality-ratio", 1.1]
    command("demography", "import", TABLES / "mortality.csv", TABLES / "size.csv", *steps, "-o", folder / "region")
    lines = {}
    for name in ("mortality", "size"):
        with (folder / "region" / f"{name}.csv").open(encoding="utf-8", newline="") as file:
            rows = sorted(list(csv.reader(file))[1:])
        lines[f"rows of {name}"] = len(rows)
        lines |= {f"{name} {sex} {age} {year}": float(value) for sex, age, year, value in few(rows, 12)}
    return lines


CASES = {case.__name__: case for case in (calibration, cohort_fit, fitted_disease, trend, imported_population)}
