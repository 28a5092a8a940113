"""Which groups of people an arm must tell apart, and the moves between them.

A stratum takes one level on each axis. Each factor is an axis; so is each intervention for everybody,
which a person has or has not received. A stratum's ratios never change: an intervention acts only by
moving people, and that makes partial coverage and roll-out true mixtures.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from engine.arrays import Integers
from engine.messages import refuse
from engine.projection.model import Policy, PreparedModel
from engine.scenario.parts import TRANSITIONS

MAX_STRATA = 4096
_SETTINGS = (*TRANSITIONS, "delay_onset_years")


class Level(NamedTuple):
    exposed: bool
    received: frozenset[int] = frozenset()  # the interventions that changed this level's rates
    set_by: tuple[int | None, ...] = (None,) * len(_SETTINGS)  # the last of them to set each ratio, and the delay
    was_exposed: bool = False


UNEXPOSED = Level(exposed=False)
EXPOSED = Level(exposed=True, was_exposed=True)
_REMOVED = Level(exposed=False, was_exposed=True)


class Axis(NamedTuple):
    factor: int | None  # none: an intervention for everybody
    levels: tuple[Level, ...]  # for a factor, people enter at the first two: unexposed and exposed


class Strata(NamedTuple):
    axes: tuple[Axis, ...]
    levels: Integers  # axis, stratum
    moves: Integers  # move, (from, to if the factor is removed, to otherwise)
    first_move: Integers  # intervention, and one more

    @property
    def size(self) -> int:
        return self.levels.shape[1]


class _Kind(NamedTuple):
    """What the strata need to know of an intervention. Its strength is no part of this."""

    factor: int | None
    sets: tuple[bool, ...]


def strata_of(model: PreparedModel, policy: Policy, *, keep_removed_apart: bool = False) -> Strata:
    """With `keep_removed_apart`, those who lost a factor are told from those who never had it."""
    names = [factor.name for factor in model.factors]
    kinds = tuple(
        _Kind(
            names.index(item.factor) if item.factor else None,
            (*(getattr(item, name) is not None for name in TRANSITIONS), item.delay_onset_years > 0),
        )
        for item in policy
    )
    return _strata(len(names), kinds, _REMOVED if keep_removed_apart else UNEXPOSED)


@lru_cache(maxsize=64)
def _strata(factors: int, kinds: tuple[_Kind, ...], removed: Level) -> Strata:
    groups: list[tuple[int | None, list[int]]] = [
        (factor, [i for i, kind in enumerate(kinds) if kind.factor == factor]) for factor in range(factors)
    ]
    groups += [(None, [i]) for i, kind in enumerate(kinds) if kind.factor is None]
    axes = tuple(_axis(factor, {i: kinds[i] for i in group}, removed) for factor, group in groups)
    shape = [len(axis.levels) for axis in axes]
    _check_size(math.prod(shape))

    index = np.arange(math.prod(shape)).reshape(shape)
    moves: list[list[Integers]] = [[] for _ in kinds]
    for position, (axis, (_, group)) in enumerate(zip(axes, groups, strict=True)):
        for i in group:
            for level in axis.levels:
                if _reaches(i, axis.factor, level):
                    ends = level, level if axis.factor is None else removed, _after(level, i, kinds[i])
                    taken = [index.take(axis.levels.index(end), position).ravel() for end in ends]
                    moves[i].append(np.column_stack(taken))
    return Strata(
        axes,
        np.indices(shape).reshape(len(shape), index.size),
        np.vstack([np.empty((0, 3), np.int64), *(block for blocks in moves for block in blocks)]),
        np.cumsum([0, *(sum(map(len, blocks)) for blocks in moves)]),
    )


def _axis(factor: int | None, kinds: dict[int, _Kind], removed: Level) -> Axis:
    """Every level that the interventions can lead to, in whichever order they reach a person."""
    levels = [UNEXPOSED] if factor is None else [UNEXPOSED, EXPOSED]
    if factor is not None and kinds and removed not in levels:
        levels.append(removed)
    seen = set(levels)
    for level in levels:  # the list grows as it is walked
        for i, kind in kinds.items():
            if _reaches(i, factor, level) and (after := _after(level, i, kind)) not in seen:
                seen.add(after)
                levels.append(after)
        _check_size(len(levels))
    return Axis(factor, tuple(levels))


def _reaches(intervention: int, factor: int | None, level: Level) -> bool:
    return intervention not in level.received and (factor is None or level.exposed)


def _after(level: Level, intervention: int, kind: _Kind) -> Level:
    if not any(kind.sets):
        return level
    set_by = (intervention if sets else old for sets, old in zip(kind.sets, level.set_by, strict=True))
    return level._replace(received=level.received | {intervention}, set_by=tuple(set_by))


def _check_size(strata: int) -> None:
    if strata > MAX_STRATA:
        raise refuse(
            "interventions",
            "These factors and interventions split people into more than {limit} groups. Use fewer "
            "interventions that set ratios or delay onset.",
            limit=MAX_STRATA,
        )
