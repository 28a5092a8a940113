"""A simulated cohort, for the examples. Symptoms are scored each year from 1 to 8, and are severe from 5."""

import numpy as np

from engine.evidence.regression.simulation import as_csv

_FIRST_YEAR = 2009
_CAUSES = {"cancer": (0.004, 3.5), "heart": (0.003, 2.0), "injury": (0.002, 1.2)}  # the rate, and its ratio


def simulated_cohort(size: int = 5000, years: int = 10, seed: int = 1) -> bytes:
    """A row for each person. Only last year's symptoms act; earlier ones predict because they persist."""
    random = np.random.default_rng(seed)
    ages, is_man = random.integers(50, 70, size), random.random(size) < 0.5
    frailty = np.exp(0.07 * (ages - 60)) * 1.5**is_man
    rates, ratios = np.array(list(_CAUSES.values())).T
    state, causes, last = random.normal(size=size), np.full(size, -1), np.full(size, _FIRST_YEAR + years)
    columns = {}
    for year in range(_FIRST_YEAR, _FIRST_YEAR + years):
        symptoms = np.clip(np.round(3.3 + 1.5 * state), 1, 8).astype(int)
        answers = (last >= year) & ((random.random(size) < 0.9) | (year == _FIRST_YEAR))
        columns[f"symptoms_{year}"] = np.where(answers, symptoms.astype(str), "").tolist()
        hazards = rates * ratios ** (symptoms >= 5)[:, None] * (frailty * np.exp(0.07 * (year - _FIRST_YEAR)))[:, None]
        waits = random.exponential(size=hazards.shape) / hazards
        dies = (causes < 0) & (waits.min(axis=1) < 1)
        causes[dies], last[dies] = waits.argmin(axis=1)[dies], year + 1
        state = 0.85 * state + np.sqrt(1 - 0.85**2) * random.normal(size=size)
    return as_csv(
        {
            "id": list(range(1, size + 1)),
            "age": ages.tolist(),
            "sex": np.where(is_man, "male", "female").tolist(),
            "death": (causes >= 0).astype(int).tolist(),
            "cause": np.array([*_CAUSES, ""])[causes].tolist(),
            "last_year": last.tolist(),
            **columns,
        }
    )
