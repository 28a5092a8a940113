"""What a calibration returns."""

from dataclasses import dataclass
from typing import NamedTuple

from engine.arrays import Floats
from engine.calibration.published import Band
from engine.messages import Message, is_warning
from engine.scenario.parts import Disease
from engine.sexes import Sex
from engine.tables.band_columns import RateKind

_MISFIT_LEVEL = 0.01


class Agreement(NamedTuple):
    """How well the fitted curves of one sex meet all its bands, given their intervals."""

    chi_square: float
    degrees_of_freedom: float  # the bands, less the parameters that smoothing leaves free
    p_value: float

    @property
    def is_good(self) -> bool:
        return self.p_value >= _MISFIT_LEVEL


class FittedBand(NamedTuple):
    band: Band  # as published
    lower: float  # its interval, given or assumed
    upper: float
    is_assumed: bool
    fitted: float
    miss: float  # fitted less published, in standard errors


class FittedRate(NamedTuple):
    """The fitted curve of one kind of rate, as the input defines it, with its 95% band."""

    years: range  # completed ages; for `duration_mortality`, completed years since onset
    value: Floats
    lower: Floats
    upper: Floats
    bands: tuple[FittedBand, ...]  # none if it was not given


@dataclass(frozen=True, eq=False)
class Calibration:
    """A disease fitted to published rates.

    Attributes:
        disease: The `disease` of a scenario, with the uncertainty of its curves.
        converged: Whether the search ended at a minimum for every sex. That may still be a poor fit: see `warnings`.
        notes: What was assumed, and what went wrong, with the warnings first.
        warnings: The notes that must stand beside the result.
    """

    disease: Disease
    converged: bool
    measures: dict[Sex, dict[RateKind, FittedRate]]
    agreement: dict[Sex, Agreement]
    notes: tuple[Message, ...]

    @property
    def warnings(self) -> tuple[Message, ...]:
        return tuple(filter(is_warning, self.notes))
