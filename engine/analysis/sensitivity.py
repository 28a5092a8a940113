"""Which assumption matters most: each is moved to a low and a high value while the rest stay."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, Literal, NamedTuple, TypeVar

import numpy as np

from engine.arrays import Floats
from engine.projection.inputs import trend_multipliers
from engine.projection.model import Policy, PreparedModel, prepare
from engine.projection.reference import calibrate_reference
from engine.projection.sums import SexName
from engine.scenario import Scenario
from engine.scenario.parts import TRANSITIONS, DiseaseRates, Factor, Intervention, MortalityChange, Population, Trend
from engine.scenario.values import BySex, Curve, Estimate, Multiple, scaled
from engine.stats.normal import Z_95

# How far an assumption moves when it has no interval of its own. These are conventions, not evidence.
SPREAD = 0.2  # of a share, a rate, or the logarithm of a ratio
TREND_SPREAD = 0.01  # a year
MORTALITY_SPREAD = 0.005  # a year

Item = TypeVar("Item", Factor, Intervention)
_CURVES = {"incidence": ("incidence",), "ill_mortality": ("mortality_ratio", "added_mortality", "duration_mortality")}


class Assumption(NamedTuple):
    section: Literal["disease", "trend", "population", "factors", "interventions"]
    position: int  # in its list, for the last two
    key: str
    has_interval: bool


class Swing(NamedTuple):
    assumption: Assumption
    low: Floats  # cases [arm, year] with the assumption low
    high: Floats


def swings(scenario: Scenario, sex: SexName) -> list[Swing]:
    """The one-way sensitivity analysis of cases: a swing for each assumption that can change them."""
    model, policy = prepare(scenario).of_sex(sex), scenario.interventions
    reference = calibrate_reference(model)

    def cases(assumption: Assumption, direction: int) -> Floats:
        """`direction` is -1 or 1. Only a change to the policy leaves the reference as it is."""
        match assumption.section:
            case "interventions":
                return reference.series("cases", _with_value(policy, assumption, direction))
            case "factors":
                varied = replace(model, factors=_with_value(model.factors, assumption, direction))
            case "disease":
                varied = _with_curves(model, _CURVES[assumption.key], direction)
            case "trend":
                varied = _with_trend(model, direction)
            case "population":
                varied = model.in_population(_with_mortality(scenario, direction)).of_sex(sex)
        return calibrate_reference(varied).series("cases", policy)

    return [Swing(item, cases(item, -1), cases(item, 1)) for item in _assumptions(model, policy)]


def _assumptions(model: PreparedModel, policy: Policy) -> Iterator[Assumption]:
    for name, keys in _CURVES.items():
        uncertain = any(_has_interval(getattr(rates, key)) for rates in model.rates.values() for key in keys)
        yield Assumption("disease", 0, name, uncertain)
    yield Assumption("trend", 0, "annual_change", False)
    yield Assumption("population", 0, "mortality_change", False)
    for index, factor in enumerate(model.factors):
        if any(item.factor == factor.name for item in policy):  # otherwise it changes no count
            for key in TRANSITIONS if model.joint_prevalence else ("prevalence", *TRANSITIONS):
                yield Assumption("factors", index, key, _has_interval(getattr(factor, key)))
    for index, item in enumerate(policy):
        for key in ("coverage", "remove", *TRANSITIONS):
            if _has_interval(getattr(item, key)):  # without one it is a choice, not an assumption
                yield Assumption("interventions", index, key, True)


def _has_interval(value: Any) -> bool:
    if isinstance(value, BySex):
        return _has_interval(value.female) or _has_interval(value.male)
    return isinstance(value, Estimate) or (isinstance(value, Curve) and bool(value.log_sds.any()))


def _multiplier(value: Any, direction: int) -> float | Floats:
    """An uncertain curve goes to one edge of its 95% band."""
    return np.exp(direction * Z_95 * value.log_sds) if _has_interval(value) else 1 + direction * SPREAD


def _with_curves(model: PreparedModel, keys: tuple[str, ...], direction: int) -> PreparedModel:
    def moved(rates: DiseaseRates) -> DiseaseRates:
        curves = {key: getattr(rates, key) for key in keys}
        return rates.model_copy(update={key: scaled(x, _multiplier(x, direction)) for key, x in curves.items()})

    return replace(model, rates={sex: moved(rates) for sex, rates in model.rates.items()})


def _with_trend(model: PreparedModel, direction: int) -> PreparedModel:
    """The model's trend, steeper or flatter from the first year, or from the cohort that enters then."""
    trend, grid = model.trend, model.grid
    start = grid.first_year if trend.kind == "period" else grid.first_year - grid.entry_age
    earliest = grid.first_year - grid.closing_age + (grid.entry_age if trend.kind == "period" else 0)
    years = np.arange(earliest, grid.last_year + 1.0)  # later ones change no count
    values = trend_multipliers(trend, years) * (1 + direction * TREND_SPREAD) ** (years - start).clip(min=0)
    curve = Curve[Multiple](at=years.tolist(), values=values.clip(max=100).tolist())
    return replace(model, trend=Trend(kind=trend.kind, multipliers=curve))


def _with_mortality(scenario: Scenario, direction: int) -> Population:
    own = scenario.population.mortality_change or MortalityChange(annual_change=0, start=scenario.years[0])
    change = MortalityChange(
        annual_change=min(max(own.annual_change + direction * MORTALITY_SPREAD, -0.1), 0.1), start=own.start
    )
    return scenario.population.model_copy(update={"mortality_change": change})


def _with_value(items: tuple[Item, ...], assumption: Assumption, direction: int) -> tuple[Item, ...]:
    def moved(value: Any) -> Any:
        if isinstance(value, BySex):
            return BySex(female=moved(value.female), male=moved(value.male))
        if isinstance(value, Estimate):
            return value.interval[direction > 0]
        if assumption.key == "prevalence":
            return scaled(value, _multiplier(value, direction), at_most=1)
        return min(value * math.exp(direction * SPREAD * abs(math.log(value))), 100)

    item = items[assumption.position]
    changed = item.model_copy(update={assumption.key: moved(getattr(item, assumption.key))})
    return tuple(changed if index == assumption.position else other for index, other in enumerate(items))
