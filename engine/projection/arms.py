"""Factors and interventions as the arrays of one arm."""

from typing import Literal

import numpy as np

from engine.arrays import Floats
from engine.kernel.layout import INCIDENCE, Arm
from engine.projection.grid import Grid
from engine.projection.model import Policy, PreparedModel
from engine.projection.rollout import events_of
from engine.projection.sampling import Sampler
from engine.projection.strata import Axis, Level, Strata, strata_of
from engine.scenario.parts import TRANSITIONS, Factor, Intervention
from engine.scenario.values import BySex, Curve, for_sex
from engine.sexes import Sex

# A policy can be run with one of its two effects alone, to see what each contributes.
Effect = Literal["both", "onset", "mortality"]


def build_arm(model: PreparedModel, policy: Policy, sex: Sex, sampler: Sampler, effect: Effect = "both") -> Arm:
    """The arm in which this policy is carried out. With no interventions, it is the reference."""
    grid, strata = model.grid, strata_of(model, policy, keep_removed_apart=effect != "both")
    ratios = np.ones((sampler.size, strata.size, len(TRANSITIONS)))
    delay = np.zeros(strata.size)
    for axis, levels in zip(strata.axes, strata.levels, strict=True):
        ratios *= _level_ratios(model, policy, axis, sex, sampler, effect)[:, levels]
        if effect != "mortality":
            delay += np.array([_delay(policy, level) for level in axis.levels])[levels]
    delays = np.array(sorted({0.0, *delay.tolist()}))

    def shares(key: str) -> Floats:
        drawn = [sampler.share(f"intervention {i} {key}", getattr(x, key)) for i, x in enumerate(policy)]
        return np.array(drawn).reshape(-1, sampler.size).T.copy()

    events, rollout = events_of(policy, sex, grid)
    return Arm(
        entry=_entry_shares(model, strata, sex, sampler),
        ratios=ratios,
        incidence=sampler.disease_curve(model.rates[sex], sex, "incidence", grid.mid_age - delays[:, None]),
        delay=delays.searchsorted(delay),
        events=events,
        first_event=events[:, 0].searchsorted(np.arange(len(grid.steps) + 2)),
        rollout=rollout,
        moves=strata.moves,
        first_move=strata.first_move,
        coverage=shares("coverage"),
        remove=shares("remove"),
        cost=np.array([item.cost for item in policy], dtype=float),
    )


def _stream(owner: str, key: str, value: object, sex: Sex) -> str:
    """A value that both sexes share is one unknown, and gets one draw."""
    return f"{owner} {key} {sex}" if isinstance(value, BySex) else f"{owner} {key}"


def _level_ratios(
    model: PreparedModel, policy: Policy, axis: Axis, sex: Sex, sampler: Sampler, effect: Effect
) -> Floats:
    """The hazard ratios [draw, level, transition] on one axis of the strata."""

    def drawn(owner: str, section: Factor | Intervention, key: str) -> Floats:
        value = getattr(section, key)
        return sampler.ratio(_stream(owner, key, value, sex), for_sex(value, sex))

    ratios = np.ones((sampler.size, len(axis.levels), len(TRANSITIONS)))
    for column, key in enumerate(TRANSITIONS):
        untouched = effect == ("mortality" if column == INCIDENCE else "onset")
        factor = None if axis.factor is None else model.factors[axis.factor]
        own = 1.0 if factor is None else drawn(f"factor {factor.name}", factor, key)
        for row, level in enumerate(axis.levels):
            if (i := level.set_by[column]) is not None and not untouched:
                ratios[:, row, column] = drawn(f"intervention {i}", policy[i], key)
            elif level.was_exposed if untouched else level.exposed:
                ratios[:, row, column] = own
    return ratios


def _delay(policy: Policy, level: Level) -> float:
    intervention = level.set_by[-1]
    return 0.0 if intervention is None else policy[intervention].delay_onset_years


def _entry_shares(model: PreparedModel, strata: Strata, sex: Sex, sampler: Sampler) -> Floats:
    """The shares [draw, stratum, cohort] at the entry age, when nobody has met an intervention yet."""
    grid = model.grid
    shares = np.zeros((sampler.size, strata.size, len(grid.cohorts)))
    count = len(model.factors)
    factor_levels = strata.levels[:count]
    entering = np.flatnonzero((factor_levels <= 1).all(axis=0) & (strata.levels[count:] == 0).all(axis=0))
    exposed = factor_levels[:, entering] == 1  # factor, entering stratum
    if model.joint_prevalence:
        listed = {frozenset(item.factors): for_sex(item.share, sex) for item in model.joint_prevalence}
        listed.setdefault(frozenset(), max(0.0, 1 - sum(listed.values())))
        names = np.array([factor.name for factor in model.factors], dtype=object)
        shares[:, entering] = np.array([listed.get(frozenset(names[has]), 0.0) for has in exposed.T])[:, None]
        return shares
    product = np.ones((sampler.size, len(entering), len(grid.cohorts)))
    for factor, has in zip(model.factors, exposed, strict=True):
        prevalence = _prevalence(factor, sex, grid, sampler)[:, None]
        product *= np.where(has[:, None], prevalence, 1 - prevalence)
    shares[:, entering] = product
    return shares


def _prevalence(factor: Factor, sex: Sex, grid: Grid, sampler: Sampler) -> Floats:
    """The share with a factor [draw, cohort], or with one column for all cohorts."""
    name = _stream(f"factor {factor.name}", "prevalence", factor.prevalence, sex)
    value = factor.prevalence_in(sex)
    if isinstance(value, Curve):
        return sampler.curve(name, value, grid.cohorts.astype(float)).clip(max=1)
    return sampler.share(name, value)[:, None]
