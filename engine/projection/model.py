"""The prepared model: all that the kernel's arrays are built from, apart from the policy.

An analysis varies it with `dataclasses.replace` or the methods here, and so never validates a scenario again.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal, Self

from engine.demography.builtin import country_demography
from engine.demography.files import read_demography
from engine.demography.national import Demography, Nation
from engine.messages import refuse
from engine.projection.grid import Grid, grid_of
from engine.projection.indicators import Indicator, indicators_of
from engine.projection.sums import SexName
from engine.scenario import Scenario
from engine.scenario.parts import Combination, DiseaseRates, Factor, Intervention, Population, Trend
from engine.scenario.saved import saved_population
from engine.sexes import Sex
from engine.tables.surface import Surface

Policy = Sequence[Intervention]
_drifted = lru_cache(maxsize=8)(Nation.with_mortality_change)  # a frame prepares its scenario several times


@dataclass(frozen=True, eq=False)
class PreparedModel:
    """A scenario with its national tables looked up and checked. It is solved for the sexes of `demography`."""

    grid: Grid
    demography: Demography
    anchor: Literal["official", "entry"]
    rates: Mapping[Sex, DiseaseRates]
    matches_national_deaths: bool  # otherwise the healthy die at the national rate
    trend: Trend
    factors: tuple[Factor, ...]
    joint_prevalence: tuple[Combination, ...]
    counted_ages: range
    report_ages: tuple[int, ...]
    indicators: Mapping[str, Indicator]

    def of_sex(self, sex: SexName) -> Self:
        """The same model, with no work for a sex that is not asked about."""
        return self if sex == "both" else replace(self, demography={sex: self.demography[sex]})

    def with_rates(self, sex: Sex, rates: DiseaseRates) -> Self:
        """The model of one sex, under other curves."""
        return replace(self.of_sex(sex), rates={sex: rates})

    def in_population(self, population: Population) -> Self:
        """The same disease and factors, under other national tables."""
        return replace(self, demography=_demography(population, self.rates, self.grid), anchor=population.anchor)


def prepare(scenario: Scenario) -> PreparedModel:
    """Resolve a scenario, or refuse one that its national tables do not cover."""
    grid, rates = grid_of(scenario), scenario.disease.rates
    return PreparedModel(
        grid=grid,
        demography=_demography(scenario.population, rates, grid),
        anchor=scenario.population.anchor,
        rates=rates,
        matches_national_deaths=scenario.disease.healthy_mortality == "calibrated",
        trend=scenario.trend,
        factors=scenario.factors,
        joint_prevalence=scenario.joint_prevalence,
        counted_ages=scenario.counted_ages,
        report_ages=scenario.report_ages,
        indicators=indicators_of(scenario),
    )


def tables_of(population: Population) -> Demography:
    if population.mortality and population.size:
        return read_demography(population.mortality, population.size)
    return saved_population(population.saved).demography if population.saved else country_demography(population.country)


def demography_of(scenario: Scenario) -> Demography:
    """The tables of each sex that the scenario can be solved for."""
    return prepare(scenario).demography


def _demography(population: Population, rates: Mapping[Sex, DiseaseRates], grid: Grid) -> Demography:
    demography = {sex: nation for sex, nation in tables_of(population).items() if sex in rates}
    if not demography:
        raise refuse("disease", "The disease and the population have no sex in common. Give both the same.")
    for nation in demography.values():
        _check_extent(nation.size, grid)
    if (change := population.mortality_change) and change.annual_change:
        return {sex: _drifted(nation, change.annual_change, change.start) for sex, nation in demography.items()}
    return demography


def _check_extent(size: Surface, grid: Grid) -> None:
    first, last = grid.first_year, grid.last_year
    if first < size.first_year or last > size.last_year:
        raise refuse(
            "years",
            "Found {first}–{last}, but the population is known from {low} to {high}. Use years within those.",
            first=first,
            last=last,
            low=size.first_year,
            high=size.last_year,
        )
    if not size.first_age <= grid.entry_age <= size.last_age:
        raise refuse(
            "disease.entry_age",
            "Found {found}, but the population is known from age {low} to {high}. Use an age within those.",
            found=grid.entry_age,
            low=size.first_age,
            high=size.last_age,
        )
