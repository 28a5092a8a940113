"""Draws to 95% intervals."""

from concurrent.futures import Executor
from functools import partial

import numpy as np

from engine.arrays import Floats
from engine.projection.indicators import cost_per_qaly, indicators_of
from engine.projection.sums import SexName, Sums
from engine.scenario import Scenario

# "sex indicator": bound (lower, upper), arm, row, year. The chance of fewer cases has no axis of bounds.
Intervals = dict[str, Floats]
CHANCE = "chance_fewer_cases"
COST_PER_QALY = "cost_per_qaly"


def intervals_of(scenario: Scenario, blocks: list[Sums], pool: Executor) -> Intervals:
    counts = np.concatenate([block.counts for block in blocks], axis=1)
    sums = Sums(blocks[0].sexes, counts, np.concatenate([block.outlook for block in blocks], axis=1))
    blocks.clear()
    parts = pool.map(partial(_of_sex, scenario, sums), sums.sex_names)
    return {key: value for part in parts for key, value in part.items()}


def _of_sex(scenario: Scenario, sums: Sums, sex: SexName) -> Intervals:
    indicators = indicators_of(scenario)
    if sex == "both":  # add the sexes once, not once for each indicator
        sums = Sums(sums.sexes[:1], sums.counts.sum(0, keepdims=True), sums.outlook.sum(0, keepdims=True))

    def draws(name: str) -> Floats:
        return sums.evaluate(indicators[name], sums.sexes[0] if sex == "both" else sex)

    found = {name: _bounds(draws(name)) for name in indicators}
    if scenario.interventions:
        found[CHANCE] = (draws("cases")[2:] < 0).mean(axis=1)
    if scenario.interventions and scenario.economics:
        found[COST_PER_QALY] = _bounds(cost_per_qaly(draws("cumulative_total_cost")[2:], draws("cumulative_qalys")[2:]))
    return {f"{sex} {name}": values for name, values in found.items()}


def _bounds(draws: Floats) -> Floats:
    """The 2.5th and 97.5th percentiles of [arm, draw, row, year]; none where any draw has no value.

    The same figures as `np.quantile`, in a third of its time: sorting is vectorised, selecting is not.
    """
    ordered = np.moveaxis(draws, 1, -1).copy()
    ordered.sort()
    position = np.array([0.025, 0.975]) * (ordered.shape[-1] - 1)
    below, above = ordered[..., np.floor(position).astype(int)], ordered[..., np.ceil(position).astype(int)]
    bounds = np.where(np.isnan(ordered[..., -1:]), np.nan, below + (above - below) * (position % 1))
    return np.moveaxis(bounds, -1, 0)
