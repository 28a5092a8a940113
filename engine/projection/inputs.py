"""A scenario and a nation as the arrays that both arms share."""

from collections.abc import Sequence

import numpy as np

from engine.arrays import Floats, Integers
from engine.demography.builtin import country_demography
from engine.demography.files import read_demography
from engine.demography.national import Demography, Nation
from engine.kernel.layout import LANES, STEP, Report, World
from engine.messages import refuse
from engine.projection.grid import Grid
from engine.projection.sampling import Sampler
from engine.scenario import Scenario
from engine.scenario.parts import Population, Trend
from engine.scenario.saved import saved_population
from engine.sexes import Sex


def tables_of(population: Population) -> Demography:
    if population.mortality and population.size:
        return read_demography(population.mortality, population.size)
    return saved_population(population.saved).demography if population.saved else country_demography(population.country)


def demography_of(scenario: Scenario) -> Demography:
    """The tables of each sex that the scenario can be solved for."""
    population = scenario.population
    demography = {sex: nation for sex, nation in tables_of(population).items() if sex in scenario.disease.rates}
    if not demography:
        raise refuse("disease", "The disease and the population have no sex in common. Give both the same.")
    for nation in demography.values():
        _check_extent(scenario, nation)
    if (change := population.mortality_change) and change.annual_change:
        return {
            sex: nation.with_mortality_change(change.annual_change, change.start) for sex, nation in demography.items()
        }
    return demography


def _check_extent(scenario: Scenario, nation: Nation) -> None:
    size, (first, last) = nation.size, scenario.years
    if first < size.first_year or last > size.last_year:
        raise refuse(
            "years",
            "Found {first}–{last}, but the population is known from {low} to {high}. Use years within those.",
            first=first,
            last=last,
            low=size.first_year,
            high=size.last_year,
        )
    if not size.first_age <= scenario.disease.entry_age <= size.last_age:
        raise refuse(
            "disease.entry_age",
            "Found {found}, but the population is known from age {low} to {high}. Use an age within those.",
            found=scenario.disease.entry_age,
            low=size.first_age,
            high=size.last_age,
        )


def spells_of(scenario: Scenario, sex: Sex, grid: Grid) -> int:
    """How many groups of the ill the solver keeps apart by time of onset."""
    return len(grid.steps) if scenario.disease.rates[sex].duration_mortality else 1


def build_world(scenario: Scenario, sex: Sex, nation: Nation, grid: Grid, sampler: Sampler, delays: Floats) -> World:
    rates = scenario.disease.rates[sex]
    since_onset: Floats = STEP * np.arange(spells_of(scenario, sex, grid), dtype=np.float64)
    since_onset[0] = STEP / 3  # the mean over the time lived in the step of onset

    def curve(key: str, points: Floats) -> Floats:
        return sampler.curve(f"disease {sex} {key}", getattr(rates, key), points, family=f"disease {sex}")

    return World(
        mortality=nation.mortality.at(grid.age, grid.year),
        trend=_trend(scenario.trend, grid),
        incidence=curve("incidence", grid.mid_age - delays[:, None]),
        mortality_ratio=curve("mortality_ratio", grid.mid_age),
        added_mortality=curve("added_mortality", grid.mid_age),
        duration_mortality=curve("duration_mortality", since_onset),
        calibrated=scenario.disease.healthy_mortality == "calibrated",
    )


def trend_multipliers(trend: Trend, years: Floats) -> Floats:
    """The multiplier on incidence in each of these calendar years, or years of birth."""
    start, end = trend.start or -np.inf, trend.end or np.inf
    if trend.multipliers:
        return trend.multipliers(years.clip(start, end))
    return (1 + trend.annual_change) ** (years.clip(start, end) - min(max(trend.reference or 0, start), end))


def _trend(trend: Trend, grid: Grid) -> Floats:
    """Step, cohort."""
    clock = grid.year if trend.kind == "period" else np.broadcast_to(grid.cohorts, grid.year.shape)
    return trend_multipliers(trend, np.arange(clock[0, 0], clock[-1, -1] + 1.0)).take(clock - clock[0, 0])


def anchor_cells(scenario: Scenario, grid: Grid) -> tuple[Integers, Integers, Integers]:
    """Where the cohort at each [step, year] takes its official size: the step, its age and its year.

    That is the last 1 January it has seen, or its first one for the half-year before that.
    """
    last_odd_step = (grid.steps - 1).clip(min=0) | 1
    anchor = np.ones_like(grid.steps) if scenario.population.anchor == "entry" else last_odd_step
    years_since = (grid.steps + 1) // 2 - (anchor + 1) // 2
    return anchor, grid.age[anchor], grid.years - years_since[:, None]


def build_report(scenario: Scenario, nation: Nation, grid: Grid, *, by_age: bool) -> Report:
    """With `by_age`, a row for each age. Without, one row of totals and the outlook at the report ages."""
    anchor, age, year = anchor_cells(scenario, grid)
    # The table's last age may be an open group. Repeating it at later ages would count it many times.
    people = nation.size.at(age, year) * (age <= nation.size.last_age)
    counted = _rows(grid, scenario.counted_ages)
    outlook_ages = grid.ages.tolist() if by_age else scenario.report_ages
    return Report(
        people=people,
        anchor=anchor,
        standard=nation.size.at(grid.ages, grid.years[:1]) * (grid.ages <= nation.size.last_age),
        count_row=counted if by_age else counted.clip(max=0),
        outlook_row=_rows(grid, outlook_ages),
        first_needed=(grid.closing_age - grid.age[:, 0].clip(max=outlook_ages[-1])) // LANES * LANES,
        entry_age=float(grid.entry_age),
    )


def _rows(grid: Grid, ages: Sequence[int]) -> Integers:
    rows = np.full(len(grid.ages), -1)
    rows[np.array(ages) - grid.entry_age] = np.arange(len(ages))
    return rows
