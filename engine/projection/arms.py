"""Factors and interventions as the arrays of one arm."""

from typing import Literal

import numpy as np

from engine.arrays import Floats, Integers
from engine.kernel.layout import INCIDENCE, STEP, Arm
from engine.projection.grid import Grid
from engine.projection.sampling import Sampler
from engine.projection.strata import Axis, Level, Strata
from engine.scenario import Scenario
from engine.scenario.parts import TRANSITIONS, Factor, Intervention
from engine.scenario.values import BySex, Curve, for_sex
from engine.sexes import Sex

# A policy can be run with one of its two effects alone, to see what each contributes.
Effect = Literal["both", "onset", "mortality"]
_INSTANT = 1e-6  # years; a shorter roll-out is none


def build_arm(
    scenario: Scenario, strata: Strata, sex: Sex, grid: Grid, sampler: Sampler, effect: Effect = "both"
) -> tuple[Arm, Floats]:
    """The arm, and the delays of onset in years that its `delay` points into; the first is 0."""
    interventions = scenario.interventions[: len(strata.first_move) - 1]
    ratios = np.ones((sampler.size, strata.levels.shape[1], len(TRANSITIONS)))
    delay = np.zeros(strata.levels.shape[1])
    for axis, levels in zip(strata.axes, strata.levels, strict=True):
        ratios *= _level_ratios(scenario, axis, sex, sampler, effect)[:, levels]
        if effect != "mortality":
            delay += np.array([_delay(scenario, level) for level in axis.levels])[levels]
    delays = np.array(sorted({0.0, *delay.tolist()}))

    def shares(key: str) -> Floats:
        drawn = [sampler.share(f"intervention {i} {key}", getattr(x, key)) for i, x in enumerate(interventions)]
        return np.array(drawn).reshape(-1, sampler.size).T.copy()

    events, rollout = _events(interventions, sex, grid)
    arm = Arm(
        entry=_entry_shares(scenario, strata, sex, grid, sampler),
        ratios=ratios,
        delay=delays.searchsorted(delay),
        events=events,
        first_event=events[:, 0].searchsorted(np.arange(len(grid.steps) + 2)),
        rollout=rollout,
        moves=strata.moves,
        first_move=strata.first_move,
        coverage=shares("coverage"),
        remove=shares("remove"),
        cost=np.array([item.cost for item in interventions], dtype=float),
    )
    return arm, delays


def _stream(owner: str, key: str, value: object, sex: Sex) -> str:
    """A value that both sexes share is one unknown, and gets one draw."""
    return f"{owner} {key} {sex}" if isinstance(value, BySex) else f"{owner} {key}"


def _level_ratios(scenario: Scenario, axis: Axis, sex: Sex, sampler: Sampler, effect: Effect) -> Floats:
    """Draw, level, transition."""

    def drawn(owner: str, section: Factor | Intervention, key: str) -> Floats:
        value = getattr(section, key)
        return sampler.ratio(_stream(owner, key, value, sex), for_sex(value, sex))

    ratios = np.ones((sampler.size, len(axis.levels), len(TRANSITIONS)))
    for column, key in enumerate(TRANSITIONS):
        untouched = effect == ("mortality" if column == INCIDENCE else "onset")
        factor = None if axis.factor is None else scenario.factors[axis.factor]
        own = 1.0 if factor is None else drawn(f"factor {factor.name}", factor, key)
        for row, level in enumerate(axis.levels):
            if (i := level.set_by[column]) is not None and not untouched:
                ratios[:, row, column] = drawn(f"intervention {i}", scenario.interventions[i], key)
            elif level.was_exposed if untouched else level.exposed:
                ratios[:, row, column] = own
    return ratios


def _delay(scenario: Scenario, level: Level) -> float:
    intervention = level.set_by[-1]
    return 0.0 if intervention is None else scenario.interventions[intervention].delay_onset_years


def _entry_shares(scenario: Scenario, strata: Strata, sex: Sex, grid: Grid, sampler: Sampler) -> Floats:
    """Draw, stratum, cohort. Nobody has met an intervention yet."""
    shares = np.zeros((sampler.size, strata.levels.shape[1], len(grid.cohorts)))
    count = len(scenario.factors)
    factor_levels = strata.levels[:count]
    entering = np.flatnonzero((factor_levels <= 1).all(axis=0) & (strata.levels[count:] == 0).all(axis=0))
    exposed = factor_levels[:, entering] == 1  # factor, entering stratum
    if scenario.joint_prevalence:
        listed = {frozenset(item.factors): for_sex(item.share, sex) for item in scenario.joint_prevalence}
        listed.setdefault(frozenset(), max(0.0, 1 - sum(listed.values())))
        names = np.array(scenario.factor_names, dtype=object)
        shares[:, entering] = np.array([listed.get(frozenset(names[has]), 0.0) for has in exposed.T])[:, None]
        return shares
    product = np.ones((sampler.size, len(entering), len(grid.cohorts)))
    for factor, has in zip(scenario.factors, exposed, strict=True):
        prevalence = _prevalence(factor, sex, grid, sampler)[:, None]
        product *= np.where(has[:, None], prevalence, 1 - prevalence)
    shares[:, entering] = product
    return shares


def _prevalence(factor: Factor, sex: Sex, grid: Grid, sampler: Sampler) -> Floats:
    """Draw, cohort (or one column for all)."""
    name = _stream(f"factor {factor.name}", "prevalence", factor.prevalence, sex)
    value = factor.prevalence_in(sex)
    if isinstance(value, Curve):
        return sampler.curve(name, value, grid.cohorts.astype(float)).clip(max=1)
    return sampler.share(name, value)[:, None]


def _events(interventions: tuple[Intervention, ...], sex: Sex, grid: Grid) -> tuple[Integers, Floats]:
    """The kernel's events, in order, and the roll-out before and after each.

    A step has two chances of one. At its start the roll-out goes to its mean over the step, which keeps
    the rates accurate; at its end it catches up, so that people are counted in the year that reaches them.
    """
    found, levels = [np.empty((0, 3), np.int64)], [np.empty((0, 2))]
    for index, item in enumerate(interventions):
        if sex in item.sexes:
            seen = _rollout(item, grid)
            chance, cohort = np.nonzero(seen[1:] > seen[:-1])
            found.append(np.column_stack([chance, cohort, np.full_like(chance, index)]))
            levels.append(np.column_stack([seen[chance, cohort], seen[chance + 1, cohort]]))
    events = np.vstack(found)
    order = events[:, 0].argsort(kind="stable")
    chance, cohort, intervention = events[order].T
    return np.column_stack([(chance + 1) // 2, cohort, intervention, chance // 2]), np.vstack(levels)[order]


def _rollout(item: Intervention, grid: Grid) -> Floats:
    """The part of the roll-out that each cohort has met: a row of zeros, then two rows for each step."""
    youngest, oldest = item.ages or (grid.entry_age, grid.closing_age)
    is_open = (grid.year >= item.year) & (grid.year <= (item.until or np.inf))
    reachable = is_open & (grid.age >= youngest) & (grid.age <= oldest)
    seen = np.zeros((2 * len(grid.steps) + 1, len(grid.cohorts)))
    seen[1::2] = reachable
    if item.ramp_years > _INSTANT:
        start, end = ((grid.time + shift - item.year) / item.ramp_years for shift in (0, STEP))
        area = (end.clip(0, 1) ** 2 - start.clip(0, 1) ** 2) / 2 + end.clip(min=1) - start.clip(min=1)
        seen[1::2] *= np.where(start >= 1, 1, area / (end - start)).clip(max=1)
        seen[2::2] = reachable * end.clip(0, 1)
    return np.maximum.accumulate(seen)
