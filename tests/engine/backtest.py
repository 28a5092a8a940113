"""Forecasts made from France's tables as they stood in 2000, against what was observed in 2019.

python -m tests.engine.backtest FOLDER    # the folder of Insee's observed tables
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from engine.demography.national import Nation
from engine.demography.smoothing.prepare import prepare
from engine.sexes import SEXES
from engine.tables.surface import Surface
from tests.engine.test_builtin_demography import life_expectancy

LAST_KNOWN, TARGET = 2000, 2019


def observed_france(folder):
    quotients, people = (
        pd.read_csv(folder / f"france_insee_observed_{name}.csv").pivot(index=["sex", "age"], columns="year")["value"]
        for name in ("mortality", "population")
    )
    france = {}
    for sex in SEXES:
        # Insee gives probabilities by the age reached during the year; a completed age lies between two.
        hazards = -np.log1p(-quotients.loc[sex].to_numpy())
        hazards[0] *= 2  # those born in the year live half of it
        rates = Surface(0, 1950, (hazards[:-1] + hazards[1:]) / 2)
        france[sex] = Nation(rates, Surface(0, 1962, people.loc[sex].loc[:, 1962:].to_numpy()))
    return france


def known(surface):
    return Surface(surface.first_age, surface.first_year, surface.values[:, : LAST_KNOWN + 1 - surface.first_year])


def forecast(france, **choices):
    mortality = {sex: known(nation.mortality) for sex, nation in france.items()}
    size = {sex: known(nation.size) for sex, nation in france.items()}
    return prepare(mortality, size, until=TARGET, **choices).demography


def with_true_rates(france):
    mortality = {sex: nation.mortality for sex, nation in france.items()}
    return prepare(mortality, {sex: known(nation.size) for sex, nation in france.items()}, until=TARGET).demography


def years_at_65(mortality, year=TARGET):
    return life_expectancy(mortality.at(np.arange(65, 110), np.array(year)))


def errors(demography, france):
    """In life expectancy at 65 for women and for men, in years; and in people aged 65 and over, as a share."""
    years = [years_at_65(demography[sex].mortality) - years_at_65(france[sex].mortality) for sex in SEXES]
    carried, counted = (
        sum(nation.size.at(np.arange(65, 101), np.array(TARGET)).sum() for nation in tables.values())
        for tables in (demography, france)
    )
    return *years, carried / counted - 1


def table_rows(france):
    """The rows of the table in the manual."""
    runs = {"Those of 2000, held": forecast(france), "As later observed": with_true_rates(france)}
    for extension in ("lee-carter", "age-period-cohort"):
        for fit_from in (1950, 1975):
            runs[f"`{extension}`, fitted from {fit_from}"] = forecast(france, extension=extension, fit_from=fit_from)
    for name, demography in runs.items():
        yield "| {} | {:+.2f} | {:+.2f} | {:+.1%} |".format(name, *errors(demography, france))


if __name__ == "__main__":
    print(*table_rows(observed_france(Path(sys.argv[1]))), sep="\n")
