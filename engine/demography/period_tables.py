"""What one year's death rates imply, and their scaling to a region."""

from dataclasses import replace

import numpy as np

from engine.arrays import Floats
from engine.messages import refuse
from engine.tables.surface import MAX_DEATH_RATE, Surface

_RATIOS = 0.1, 10.0


def life_expectancy(mortality: Surface, age: int) -> Floats:
    """Years ahead at an exact age within the table, for each of its years, were that year's rates to last.

    Each rate holds through its year of age. Past the table the highest of its last five goes on, since one alone may
    be 0 by chance.
    """
    if not mortality.first_age <= age <= mortality.last_age:
        raise ValueError(f"Age {age} is outside the table.")
    table = mortality.values.clip(min=1e-12)
    rates = table[age - mortality.first_age :]
    hazard = rates.cumsum(axis=0)
    lived = np.exp(rates - hazard) * -np.expm1(-rates) / rates
    return lived.sum(axis=0) + np.exp(-hazard[-1]) / table[-5:].max(axis=0)


def scaled_mortality(mortality: Surface, ratio: float) -> Surface:
    """The rates of a region whose people die at `ratio` times the national rate, at every age."""
    low, high = _RATIOS
    if not low <= ratio <= high:
        raise refuse(
            "", "Found {found:g}. Enter a ratio from {low:g} to {high:g}, such as 1.1.", found=ratio, low=low, high=high
        )
    return replace(mortality, values=(mortality.values * ratio).clip(max=MAX_DEATH_RATE))
