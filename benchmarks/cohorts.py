"""Fits and expectancies for 1,000 people, refits, and a fit of 100,000. Targets are SmoothHazard's times over 50."""

import time
import tracemalloc
from functools import partial

import numpy as np

from benchmarks.timing import median_ratio, median_seconds, report
from engine.cohorts.model import Specification, design_of, fit, predict, refit
from engine.cohorts.simulation import DESIGN_A, DESIGN_C, simulate
from engine.tables.people.cohort import Cohort
from tests.engine.cohorts.models import read_paq
from tests.oracles.cohort_likelihood import plain_weibull_fit
from tests.support import REPOSITORY

GAIN = 50
SMOOTHING = 1e6, 5e5, 2e4
VISITS = 2, 3


def _thousand() -> tuple[str, Cohort]:
    """The PAQUID sample on which SmoothHazard was timed, or a simulated stand-in where it is absent."""
    shared = REPOSITORY.parent / "shared"
    return ("PAQUID", read_paq(shared)) if shared.is_dir() else ("simulated", simulate(DESIGN_C, 1000, VISITS, 0))


def _against_smoothhazard() -> None:
    source, cohort = _thousand()
    weibull = Specification(covariates=list(cohort.covariates))
    splines = Specification(baseline="spline", smoothing=SMOOTHING)
    fits = {
        "Weibull, two covariates": (weibull, 4.3),
        "splines": (splines, 9.3),
        "splines, cross-validated": (Specification(baseline="spline"), 341),
    }
    for name, (specification, theirs) in fits.items():
        seconds = median_seconds(partial(fit, cohort, specification), 5)
        report(f"Fit 1,000 ({source}): {name}", seconds, "s", at_most=theirs / GAIN)

    model = fit(cohort, weibull)
    plain = partial(plain_weibull_fit, cohort, design_of(model, cohort))
    report("Plain SciPy fit: Weibull, two covariates", median_seconds(plain, 3), "s")
    report("Plain SciPy fit: its time over ours", median_ratio(plain, partial(fit, cohort, weibull), 3), "times")
    report("Plain SciPy fit: its log-likelihood less ours", plain() - model.log_likelihood, "", at_most=1e-6)

    splines = splines.model_copy(update={"covariates": weibull.covariates})
    for name, specification, theirs in (("Weibull", weibull, 1.8), ("splines", splines, 67)):
        seconds = median_seconds(partial(predict, fit(cohort, specification), {}, 70), 9)
        report(f"Expectancies, 2,000 draws: {name}", seconds, "s", at_most=theirs / GAIN)


def _refits(n: int = 2641, timed: int = 200) -> None:
    cohort = simulate(DESIGN_A, n, VISITS, 0)
    for name, specification in (("Weibull", Specification()), ("splines", Specification(baseline="spline"))):
        model, began = fit(cohort, specification), time.perf_counter()
        for person in range(timed):
            refit(model, cohort.where(np.arange(n) != person))
        seconds = (time.perf_counter() - began) * n / timed
        report(f"{n:,} refits, scaled from {timed}: {name}", seconds, "s", at_most=120)


def _large() -> None:
    specification = Specification(covariates=["z1", "z2"])
    small, large = (partial(fit, simulate(DESIGN_C, n, VISITS, 0), specification) for n in (10_000, 100_000))
    report("Fit 100,000: Weibull, two covariates", median_seconds(large, 3), "s", at_most=10)
    tracemalloc.start()
    large()
    report("Fit 100,000: peak memory allocated", tracemalloc.get_traced_memory()[1] / 1e6, "MB", at_most=1000)
    tracemalloc.stop()
    report(
        "Fit 100,000: time per person, over that for 10,000", median_ratio(large, small, 3) / 10, "times", at_most=1.2
    )


def main() -> None:
    _against_smoothhazard()
    _refits()
    _large()


if __name__ == "__main__":
    main()
