"""A covariate, as the readers give it and the regressions take it."""

from typing import NamedTuple

from engine.arrays import Floats


class Covariate(NamedTuple):
    """A number for each person; or, with `levels`, the position of each person's level. The first is the reference."""

    values: Floats
    levels: tuple[str, ...] = ()
