"""A covariate, as the readers give it and the regressions take it."""

from typing import NamedTuple

import numpy as np

from engine.arrays import Floats


class Covariate(NamedTuple):
    """A number for each person; or, with `levels`, the position of each person's level."""

    values: Floats
    levels: tuple[str, ...] = ()


def without_empty_levels(covariate: Covariate) -> Covariate:
    """Drop the levels that nobody has, and renumber the others."""
    if not covariate.levels:
        return covariate
    present, positions = np.unique(covariate.values, return_inverse=True)
    return Covariate(positions.astype(float), tuple(covariate.levels[int(level)] for level in present))
