"""The death rates of the healthy and of the ill that the model arrives at, in the reference arm."""

from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.kernel.layout import CEILING
from engine.projection.grid import grid_of
from engine.projection.run import check_scenario, solve_sex
from engine.projection.sampling import Sampler
from engine.scenario import Scenario
from engine.sexes import Sex


class DeathRates(NamedTuple):
    """Deaths per person-year during one calendar year."""

    ages: range  # completed
    healthy: Floats  # age
    ill: Floats  # age, time since onset; not a number where onset would precede the entry age


def death_rates(scenario: Scenario, sex: Sex, year: int, years_since_onset: Floats) -> DeathRates:
    alone = scenario.without_policy().replace(years=[year, year])
    grid, rates, central = grid_of(alone), alone.disease.rates[sex], Sampler()
    world, solution = solve_sex(alone, check_scenario(alone), sex, False, central, "both")
    healthy = solution.healthy_mortality.clip(0, CEILING + 2 * world.mortality)[grid.year == year]
    by_age = world.mortality_ratio[0] * healthy + world.added_mortality[0]
    by_duration = central.curve("", rates.duration_mortality, years_since_onset)[0]
    ill = by_age.reshape(-1, 2).mean(axis=1)[:, None] + by_duration  # two steps make an age
    ill[grid.ages[:, None] + 1 - years_since_onset < grid.entry_age] = np.nan
    return DeathRates(range(grid.entry_age, grid.closing_age), healthy.reshape(-1, 2).mean(axis=1), ill)
