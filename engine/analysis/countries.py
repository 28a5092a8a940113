"""One scenario carried to other countries."""

from functools import lru_cache
from typing import NamedTuple

from engine.arrays import Floats
from engine.demography.builtin import countries, find_country
from engine.projection.indicators import indicators_of
from engine.projection.run import check_scenario, solve
from engine.projection.sums import SexName, Sums
from engine.scenario import Scenario

_GROUPS = {  # the members in 2024, by ISO code
    "eu": "AT BE BG CY CZ DE DK EE ES FI FR GR HR HU IE IT LT LU LV MT NL PL PT RO SE SI SK",
    "g20": "AR AU BR CA CN DE FR GB ID IN IT JP KR MX RU SA TR US ZA",
    "oecd": "AT AU BE CA CH CL CO CR CZ DE DK EE ES FI FR GB GR HU IE IL IS IT JP KR LT LU LV MX NL NO NZ PL PT SE "
    "SI SK TR US",
}


class Abroad(NamedTuple):
    values: Floats  # arm, year
    contradicts: bool  # whether the disease's rates contradict this country's mortality at some ages


def members(group: str) -> list[str]:
    """The countries of a group, or of "all"."""
    found = countries() if group == "all" else map(find_country, _GROUPS[group].split())
    return [country.name for country in found]


def abroad(scenario: Scenario, country: str, indicator: str, sex: SexName) -> Abroad:
    """Only the demography changes. An expectancy is at the scenario's first report age."""
    sums, contradicts = _solved(scenario, country)
    return Abroad(sums.evaluate(indicators_of(scenario)[indicator], sex)[:, 0, 0], contradicts)


@lru_cache(maxsize=400)
def _solved(scenario: Scenario, country: str) -> tuple[Sums, bool]:
    settings = scenario.population.model_dump(include={"anchor", "mortality_change"})
    moved = scenario.replace(population=settings | {"country": country})
    sums, warnings = solve(moved, check_scenario(moved))
    return sums, bool(warnings)
