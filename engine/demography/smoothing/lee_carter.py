"""Lee-Carter: ln rate = level(age) + sensitivity(age) · index(year), the index a random walk with drift."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, Integers
from engine.demography.smoothing.rates import Drift, failed_fit, part_to_fit, roughness, survivors, without_zeros
from engine.tables.surface import Surface

_AGE_TO_AGE = 0.1  # how far sensitivity is expected to differ between neighbouring ages, as a share of its size
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class LeeCarter:
    table: Surface  # the rates that were fitted
    level: Floats  # age
    sensitivity: Floats  # age; adds up to 1
    index: Floats  # year; adds up to 0

    @property
    def drift(self) -> Drift:
        """The yearly change of the rates, averaged over ages."""
        steps = np.diff(self.index) / len(self.level)
        return Drift.estimated(steps.mean(), steps.std(ddof=1) / np.sqrt(len(steps)), len(steps) - 1)

    def rates(self, ages: Integers, years: Integers) -> Floats:
        """Fitted or forecast rates, at ages and years that broadcast together; past the table's ages, the nearest."""
        table = self.table
        row = ages.clip(table.first_age, table.last_age) - table.first_age
        column = years.clip(table.first_year, table.last_year) - table.first_year
        index = self.index[column] + np.diff(self.index).mean() * (years - table.last_year).clip(min=0)
        return np.exp(self.level[row] + self.sensitivity[row] * index)


def fit_lee_carter(mortality: Surface, first_year: int) -> LeeCarter:
    table = part_to_fit(mortality, mortality.first_age, mortality.last_age, first_year)
    people = survivors(table)
    deaths = (people * table.values).sum(axis=1)
    sensitivity, index = _main_change(table.values, deaths / deaths.sum())
    # The mean of logarithms would understate noisy rates. This level gives each age its own number of deaths.
    level = without_zeros(deaths / (people * np.exp(np.outer(sensitivity, index))).sum(axis=1))
    return LeeCarter(table, np.log(level), sensitivity, index)


def _main_change(rates: Floats, share_of_deaths: Floats) -> tuple[Floats, Floats]:
    """Estimate the sensitivity and the index, by the SVD of the log rates with each age weighted by its deaths."""
    changes = _centred_logs(rates)
    _, sizes, patterns = np.linalg.svd(np.sqrt(share_of_deaths)[:, None] * changes, full_matrices=False)
    if sizes[0] < _ROUNDING:
        return np.full(len(rates), 1 / len(rates)), np.zeros(rates.shape[1])
    index = patterns[0]  # of length 1, so the product below is a regression
    sensitivity = changes @ index

    # A sensitivity that is mostly noise would compound over decades. It leans on the ages beside it.
    variance = (changes - np.outer(sensitivity, index)).var(axis=1, ddof=2)
    precision = (rates > 0).mean(axis=1) ** 2 / (variance + _ROUNDING**2) * (np.ptp(changes, axis=1) > 0)
    stiffness = roughness(len(rates), order=1) / (_AGE_TO_AGE * sizes[0]) ** 2
    sensitivity = np.linalg.solve(np.diag(precision) + stiffness, precision * sensitivity)

    total = sensitivity.sum()
    if total == 0:
        raise failed_fit()
    return sensitivity / total, index * total


def _centred_logs(rates: Floats) -> Floats:
    """Log rates less each age's mean. A zero counts as half the age's lowest rate, which is about half a death."""
    lowest = rates.min(axis=1, keepdims=True, where=rates > 0, initial=rates.max())
    logs = np.log(np.maximum(rates, lowest / 2))
    return logs - logs.mean(axis=1, keepdims=True)
