"""Simulated studies, for the examples. Smoking doubles the odds, and smokers are older."""

from collections.abc import Mapping, Sequence

import numpy as np

from engine.arrays import Floats


def as_csv(columns: Mapping[str, Sequence[object]]) -> bytes:
    rows = [list(columns), *zip(*columns.values(), strict=True)]
    return "".join(",".join(map(str, row)) + "\n" for row in rows).encode()


def simulated_cohort(size: int = 2000, seed: int = 1) -> bytes:
    random = np.random.default_rng(seed)
    ages = random.integers(40, 70, size)
    smokes, pressures, odds = _risk_factors(ages, random)
    cases = random.random(size) < odds / (1 + odds)
    return as_csv({"case": cases.astype(int).tolist(), "age": ages.tolist(), **_written(smokes, pressures)})


def simulated_sets(count: int = 300, size: int = 3, seed: int = 0) -> bytes:
    """One case in each set, matched on age."""
    random = np.random.default_rng(seed)
    ages = np.repeat(random.integers(40, 70, count), size)
    smokes, pressures, odds = _risk_factors(ages, random)
    waits = (random.exponential(size=count * size) / odds).reshape(count, size)
    cases = (waits == waits.min(axis=1, keepdims=True)).ravel().astype(int)
    sets = np.repeat(np.arange(1, count + 1), size)
    return as_csv({"set": sets.tolist(), "case": cases.tolist(), "age": ages.tolist(), **_written(smokes, pressures)})


def _risk_factors(ages: np.ndarray, random: np.random.Generator) -> tuple[np.ndarray, np.ndarray, Floats]:
    smokes = random.random(len(ages)) < 0.3 + 0.008 * (ages - 55)
    pressures = random.random(len(ages)) < 0.3 + 0.01 * (ages - 55)
    return smokes, pressures, 0.06 * 2.0**smokes * 1.6**pressures * np.exp(0.05 * (ages - 55))


def _written(smokes: np.ndarray, pressures: np.ndarray) -> Mapping[str, Sequence[object]]:
    return {"smoker": np.where(smokes, "yes", "no").tolist(), "hypertension": np.where(pressures, "yes", "no").tolist()}
