"""The lowest and highest draws of each figure: all that a percentile near either end needs."""

import math
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Integers
from engine.kernel.compiling import compiled, entry_point


class Extremes(NamedTuple):
    """Side 0 holds low values and side 1 high ones, negated. Each has twice the places that it needs,
    and drops its worse half when it is full."""

    kept: Floats  # figure, side, place
    filled: Integers  # figure, side
    limit: Floats  # figure, side: only lower values are of use; not a number once a draw had no value


def no_extremes(figures: int, needed: int) -> Extremes:
    shape = (figures, 2)
    return Extremes(np.full((*shape, 2 * needed), np.inf), np.zeros(shape, np.int64), np.full(shape, np.inf))


@entry_point
def keep_extremes(values: Floats, extremes: Extremes) -> None:
    """Take in `values` [draw, figure]."""
    for figure in range(values.shape[1]):
        for side in range(2):
            kept, filled, limit = (
                extremes.kept[figure, side],
                extremes.filled[figure, side],
                extremes.limit[figure, side],
            )
            for draw in range(len(values)):
                value = -values[draw, figure] if side else values[draw, figure]
                kept[filled] = value  # overwritten unless it counts, which spares a branch that is hard to predict
                filled += value < limit
                if filled == len(kept):
                    filled = len(kept) // 2
                    limit = _select(kept, filled - 1)
                if math.isnan(value):
                    limit = value
            kept[filled] = np.inf
            extremes.filled[figure, side], extremes.limit[figure, side] = filled, limit


@compiled
def _select(values: Floats, rank: int) -> float:
    """Put the value of that rank in its sorted place, with none larger before it (quickselect)."""
    span, pivot = values, 0.0
    while 0 <= rank < len(span):
        pivot = span[len(span) // 2]
        below = _gather(span, pivot)
        if rank < below:
            span = span[:below]
        else:
            up_to = below + _gather(span[below:], math.nextafter(pivot, math.inf))
            span, rank = span[up_to:], rank - up_to
    return pivot


@compiled
def _gather(values: Floats, pivot: float) -> int:
    """Move the values below the pivot to the front, and return their number."""
    end = 0
    for index in range(len(values)):
        value = values[index]
        values[index], values[end] = values[end], value
        end += value < pivot
    return end
