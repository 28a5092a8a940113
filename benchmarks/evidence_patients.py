"""The tools for a cohort of patients: speed and memory from file to finding, and with `studies` two simulations.

`python -m benchmarks.evidence_patients studies` takes about 10 minutes.
"""

import sys
import time
import tracemalloc
from collections.abc import Callable
from functools import partial

import numpy as np

from benchmarks.timing import report
from engine.evidence.finding import Finding
from engine.evidence.patients import centres, competing_exits, excess_mortality, mortality_ratio, net_survival, smr
from engine.evidence.patients.simulation import COUNTRY, simulated_patients
from engine.tables import Source
from tests.engine.evidence.patient_studies import fit_test_p_values, recovery

CASE_MIX = ["smoker", "age", "sex"]
TOOLS: dict[str, Callable[..., Finding]] = {
    "SMR": smr,
    "Net survival": net_survival,
    "Weibull ratio": partial(mortality_ratio, covariates=CASE_MIX),
    "Andersen": partial(mortality_ratio, covariates=CASE_MIX, model="cox"),
    "Estève": partial(excess_mortality, covariates=CASE_MIX),
    "Hakulinen-Tenkanen": partial(excess_mortality, covariates=CASE_MIX, model="hakulinen-tenkanen"),
    "Weibull frailty": partial(centres, covariates=CASE_MIX),
    "Cox frailty": partial(centres, covariates=CASE_MIX, model="cox"),
    "Competing exits": partial(competing_exits, covariates=CASE_MIX, other_exit="complication"),
}


def _seconds(tool: Callable[..., Finding], cohort: Source) -> float:
    """Of processor time, on the one thread that a tool uses."""
    start = time.process_time()
    tool(cohort, COUNTRY)
    return time.process_time() - start


def main() -> None:
    for name, tool in TOOLS.items():
        files = (simulated_patients(size, has_exits=name == "Competing exits") for size in (1000, 50_000, 100_000))
        few, half, whole = (Source("patients.csv", file) for file in files)
        tool(few, COUNTRY)  # not timed: it imports
        seconds = _seconds(tool, whole)
        report(f"{name}, 100,000 patients", seconds, "s", at_most=5)
        report(f"{name}, 100,000 against 50,000", seconds / _seconds(tool, half), "times", at_most=2.6)
        tracemalloc.start()
        tool(whole, COUNTRY)
        report(f"{name}, 100,000 patients: peak memory", tracemalloc.get_traced_memory()[1] / 1e6, "MB", at_most=1000)
        tracemalloc.stop()


def studies() -> None:
    errors, coverage = recovery(200)
    limits = {"log scale": 0.06, "shape": 0.015, "effect": 0.03, "variance": 0.03}
    for (name, limit), bias in zip(limits.items(), np.abs(errors.mean(axis=0)), strict=True):
        report(f"Frailty, 200 cohorts: bias of the {name}", bias, "", at_most=limit)
    report("Frailty, 200 cohorts: coverage of the effect", 100 * coverage, "%", at_least=90)
    report("Frailty, 200 cohorts: coverage of the effect", 100 * coverage, "%", at_most=99)
    rejected = 100 * float((fit_test_p_values(200, 199) <= 0.05).mean())
    report("Test of fit, 200 cohorts: true models rejected", rejected, "%", at_least=2)
    report("Test of fit, 200 cohorts: true models rejected", rejected, "%", at_most=9)


if __name__ == "__main__":
    studies() if sys.argv[1:] == ["studies"] else main()
