"""A made-up cohort of patients, for the tools' examples and benchmarks."""

import numpy as np

from engine.evidence.patients.estimates.follow_up import Patients, split
from engine.evidence.patients.estimates.weibull import Weibull
from engine.evidence.patients.reading.life_tables import life_table_of
from engine.evidence.regression.simulation import as_csv

COUNTRY = "France"
_FIRST_YEAR, _LAST_YEAR, _CLOSING = 2000, 2015, 2020
_CENTRES, _VARIANCE = 12, 0.05
_RATIO = np.log([2.3, 0.97, 1.4, 0.85])  # the level at 78, each year of age, smoking, the shape
_BOUND, _SCALE, _SHAPE = 0.25, 5.0, 1.2  # the share bound for a complication, and their wait in years


def simulated_patients(size: int = 2000, seed: int = 1, *, has_exits: bool = False) -> bytes:
    """As CSV. Their ratio to the death rates of `COUNTRY` falls with age and with time, and differs by centre."""
    random, nobody = np.random.default_rng(seed), np.zeros(size, dtype=bool)
    age, year = random.uniform(65, 92, size).round(1), random.uniform(_FIRST_YEAR, _LAST_YEAR, size).round(2)
    sex, centre, smokes = random.integers(2, size=size), random.integers(_CENTRES, size=size), random.random(size) < 0.3
    design = np.column_stack([age - 78, smokes])
    patients = Patients(age, year, sex, np.zeros(size), _CLOSING - year, nobody, nobody, centre, design)
    model = Weibull(split(patients, life_table_of(COUNTRY, None)[0]), design)
    frailty = random.gamma(1 / _VARIANCE, _VARIANCE, _CENTRES)
    death = model.time_to(_RATIO, random.exponential(size=size) / frailty[centre])
    is_bound = has_exits & (random.random(size) < _BOUND)
    wait = np.where(is_bound, _SCALE * random.weibull(_SHAPE, size), death)
    seen = wait <= patients.time
    columns = {
        "age": age,
        "sex": np.array(["female", "male"])[sex],
        "year": year,
        "time": np.minimum(wait, patients.time).clip(min=0.003).round(3),
        "death": (seen & ~is_bound).astype(int),
        "smoker": smokes.astype(int),
        "centre": np.array([f"Hospital {letter}" for letter in "ABCDEFGHIJKL"])[centre],
    }
    if has_exits:
        columns["complication"] = (seen & is_bound).astype(int)
    return as_csv({name: column.tolist() for name, column in columns.items()})
