"""The lowest and highest draws of each figure: all that a percentile near either end needs."""

import math

from engine.arrays import Floats
from engine.kernel.compiling import compiled, entry_point


@entry_point
def keep_extremes(values: Floats, kept: Floats) -> None:
    """Take `values` [draw, figure] into `kept` [figure, side, place], which starts as infinity.

    Side 0 holds the lowest values and side 1 the highest, negated; each is a heap with its largest
    first. A figure with no value in some draw gets not-a-number there, for good.
    """
    for figure in range(values.shape[1]):
        lowest, highest = kept[figure, 0], kept[figure, 1]
        for draw in range(len(values)):
            value = values[draw, figure]
            if math.isnan(value):
                lowest[0] = highest[0] = value
            if value < lowest[0]:
                _replace_largest(lowest, value)
            if -value < highest[0]:
                _replace_largest(highest, -value)


@compiled
def _replace_largest(heap: Floats, value: float) -> None:
    """The heap has an odd length, so that no place has one child."""
    place, child = 0, 1
    while child < len(heap):
        child += heap[child + 1] > heap[child]
        if heap[child] <= value:
            break
        heap[place] = heap[child]
        place, child = child, 2 * child + 1
    heap[place] = value
