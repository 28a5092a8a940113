"""Cases attributable to each risk factor: those that the reference would not have without it."""

from typing import NamedTuple

from engine.analysis.rerun import rerun
from engine.arrays import Floats
from engine.projection.sums import SexName
from engine.scenario import Scenario

_ALWAYS = 1750  # before any cohort enters


class Attributable(NamedTuple):
    """Cases for each year. Factors overlap, so their figures do not add up to that of all together."""

    factors: tuple[str, ...]
    through_onset: Floats  # had the factor never raised incidence, with its effects on death unchanged
    net: Floats  # had nobody had the factor at all; negative if it kills more than it makes ill


def attributable_cases(scenario: Scenario, sex: SexName) -> list[Attributable]:
    """One entry for each factor, then one for all of them if there are several."""
    names = tuple(scenario.factor_names)
    found = []
    for group in [(name,) for name in names] + [names] * (len(names) > 1):
        harmless, absent = (
            scenario.replace(interventions=[{"factor": name, "year": _ALWAYS, **change} for name in group])
            for change in ({"incidence": 1}, {"remove": 1})
        )
        found.append(Attributable(group, -rerun(harmless, "cases", sex)[2], -rerun(absent, "cases", sex)[2]))
    return found
