"""Which assumption matters most: each is moved to a low and a high value while the rest stay."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from engine.analysis.rerun import rerun
from engine.arrays import Floats
from engine.projection.inputs import trend_multipliers
from engine.projection.sums import SexName
from engine.scenario import Scenario
from engine.scenario.parts import TRANSITIONS
from engine.scenario.values import BySex, Curve, Estimate, scaled
from engine.stats.normal import Z_95

# How far an assumption moves when it has no interval of its own. These are conventions, not evidence.
SPREAD = 0.2  # of a share, a rate, or the logarithm of a ratio
TREND_SPREAD = 0.01  # a year
MORTALITY_SPREAD = 0.005  # a year

Change = Callable[[int], Scenario]  # from a direction, -1 or 1


class Assumption(NamedTuple):
    section: str  # "disease", "trend", "population", "factors" or "interventions"
    position: int  # in its list, for the last two
    key: str
    has_interval: bool


class Swing(NamedTuple):
    assumption: Assumption
    low: Floats  # cases [arm, year] with the assumption low
    high: Floats


def swings(scenario: Scenario, sex: SexName) -> list[Swing]:
    return [
        Swing(assumption, rerun(change(-1), "cases", sex), rerun(change(1), "cases", sex))
        for assumption, change in _assumptions(scenario)
    ]


def _assumptions(scenario: Scenario) -> Iterator[tuple[Assumption, Change]]:
    rates = scenario.disease.rates.values()
    deaths = ("mortality_ratio", "added_mortality", "duration_mortality")
    for name, keys in (("incidence", ("incidence",)), ("ill_mortality", deaths)):
        uncertain = any(_has_interval(getattr(sex, key)) for sex in rates for key in keys)
        yield Assumption("disease", 0, name, uncertain), partial(_with_disease, scenario, keys)
    yield Assumption("trend", 0, "annual_change", False), partial(_with_trend, scenario)
    yield Assumption("population", 0, "mortality_change", False), partial(_with_mortality, scenario)
    for index, factor in enumerate(scenario.factors):
        if not any(item.factor == factor.name for item in scenario.interventions):
            continue  # it changes no count
        for key in TRANSITIONS if scenario.joint_prevalence else ("prevalence", *TRANSITIONS):
            assumption = Assumption("factors", index, key, _has_interval(getattr(factor, key)))
            yield assumption, partial(_with_value, scenario, assumption)
    for index, item in enumerate(scenario.interventions):
        for key in ("coverage", "remove", *TRANSITIONS):
            if _has_interval(getattr(item, key)):  # without one it is a choice, not an assumption
                assumption = Assumption("interventions", index, key, True)
                yield assumption, partial(_with_value, scenario, assumption)


def _has_interval(value: Any) -> bool:
    if isinstance(value, BySex):
        return _has_interval(value.female) or _has_interval(value.male)
    return isinstance(value, Estimate) or (isinstance(value, Curve) and bool(value.log_sds.any()))


def _multiplier(value: Any, direction: int) -> float | Floats:
    """An uncertain curve goes to one edge of its 95% band."""
    return np.exp(direction * Z_95 * value.log_sds) if _has_interval(value) else 1 + direction * SPREAD


def _with_disease(scenario: Scenario, keys: tuple[str, ...], direction: int) -> Scenario:
    disease = dict(scenario.disease)
    for sex, rates in scenario.disease.rates.items():
        curves = {key: getattr(rates, key) for key in keys}
        disease[sex] = dict(rates) | {key: scaled(x, _multiplier(x, direction)) for key, x in curves.items()}
    return scenario.replace(disease=disease)


def _with_trend(scenario: Scenario, direction: int) -> Scenario:
    """The scenario's trend, steeper or flatter from the first year, or from the cohort that enters then."""
    trend, disease, (first, last) = scenario.trend, scenario.disease, scenario.years
    start = first if trend.kind == "period" else first - disease.entry_age
    earliest = first - disease.closing_age + (disease.entry_age if trend.kind == "period" else 0)
    years = np.arange(earliest, last + 1.0)  # later ones change no count
    values = trend_multipliers(trend, years) * (1 + direction * TREND_SPREAD) ** (years - start).clip(min=0)
    curve = {"at": years.tolist(), "values": values.clip(max=100).tolist()}
    return scenario.replace(trend={"kind": trend.kind, "multipliers": curve})


def _with_mortality(scenario: Scenario, direction: int) -> Scenario:
    own = scenario.population.mortality_change
    change = min(max((own.annual_change if own else 0) + direction * MORTALITY_SPREAD, -0.1), 0.1)
    mortality_change = {"annual_change": change, "start": own.start if own else scenario.years[0]}
    return scenario.replace(population=dict(scenario.population) | {"mortality_change": mortality_change})


def _with_value(scenario: Scenario, assumption: Assumption, direction: int) -> Scenario:
    def moved(value: Any) -> Any:
        if isinstance(value, BySex):
            return {"female": moved(value.female), "male": moved(value.male)}
        if isinstance(value, Estimate):
            return value.interval[direction > 0]
        if assumption.key == "prevalence":
            return scaled(value, _multiplier(value, direction), at_most=1)
        return min(value * math.exp(direction * SPREAD * abs(math.log(value))), 100)

    items = list(getattr(scenario, assumption.section))
    item = items[assumption.position]
    items[assumption.position] = dict(item) | {assumption.key: moved(getattr(item, assumption.key))}
    return scenario.replace(**{assumption.section: items})
