"""Grouped survival on 150,000 person-years, from the file's bytes to every lag; and both logistic tools."""

import io
import tracemalloc
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from benchmarks.timing import median_ratio, median_seconds, report
from engine.evidence.regression import conditional_logistic, logistic, simulation
from engine.evidence.yearly import causes, yearly_measure
from engine.evidence.yearly.simulation import simulated_cohort
from engine.tables import Source
from engine.tables.people.records import read_people

ROWS = 150_000
YEARS_EACH = 9  # at risk, of the ten that are simulated, rounded down


def _wide(person_years: int) -> Source:
    return Source("wide.csv", simulated_cohort(person_years // YEARS_EACH))


def _long(person_years: int) -> Source:
    people = pd.read_csv(io.BytesIO(_wide(person_years).data)).assign(symptoms_2019=np.nan)
    rows = pd.wide_to_long(people, "symptoms", "id", "year", sep="_").reset_index().query("year <= last_year")
    is_last = rows.year == rows.last_year
    rows = rows.assign(death=rows.death * is_last, cause=rows.cause.where(is_last)).drop(columns="last_year")
    return Source("long.csv", rows.to_csv(index=False).encode())


def _read(source: Source) -> None:
    with read_people(source, "cohort") as file:
        file.labels(file.column("id", None))
        file.events(file.column("death", None))
        file.covariates("covariates", ["year", "age", "sex"])


def _measure(name: str, tool: Callable[[Source], object], file: Callable[[int], Source]) -> None:
    small, large = (partial(tool, file(count)) for count in (ROWS // 3, ROWS))
    report(name, median_seconds(large, 3), "s", at_most=5)
    tracemalloc.start()
    large()
    report("  peak memory allocated", tracemalloc.get_traced_memory()[1] / 1e6, "MB", at_most=1000)
    tracemalloc.stop()
    report("  time per row, over that for a third as many", median_ratio(large, small, 3) / 3, "times", at_most=1.3)


def main() -> None:
    report("Read 150,000 person-years", median_seconds(partial(_read, _long(ROWS)), 3), "s")
    by_lag, by_cause = (
        partial(x, measure="symptoms", threshold=5, covariates=["age", "sex"]) for x in (yearly_measure, causes)
    )
    _measure("150,000 person-years, a row each: six lags", by_lag, _long)
    _measure("150,000 person-years, a column a year: six lags", by_lag, _wide)
    _measure("150,000 person-years, a row each: three causes", by_cause, _long)
    _measure(
        "Logistic regression: 150,000 people",
        partial(logistic, exposure="smoker", covariates=["hypertension", "age"]),
        lambda count: Source("people.csv", simulation.simulated_cohort(count)),
    )
    _measure(
        "Conditional logistic regression: 50,000 sets of three",
        partial(conditional_logistic, exposure="smoker", covariates=["hypertension"]),
        lambda count: Source("sets.csv", simulation.simulated_sets(count // 3)),
    )


if __name__ == "__main__":
    main()
