"""Published bands as the terms of a weighted least squares."""

import math
from typing import NamedTuple

from engine.calibration.published import Band, Measure
from engine.stats.normal import Z_95

ASSUMED_MARGIN = 0.2  # a value without an interval may be divided or multiplied by one plus this
LEAST_LOG_SD = 0.01  # a curve of a few points cannot follow a band more closely, however large the study


class Observation(NamedTuple):
    measure: Measure
    band: Band
    lower: float  # given or assumed
    upper: float

    @property
    def is_assumed(self) -> bool:
        return self.band.upper != self.upper

    @property
    def log_sd(self) -> float:
        sides = 2 if self.band.value else 1
        return max(self._log(self.upper) - self._log(self.lower), sides * Z_95 * LEAST_LOG_SD) / (sides * Z_95)

    def miss(self, fitted: float) -> float:
        """How far `fitted` lies above the value, in standard errors."""
        return (self._log(fitted) - self._log(self.band.value)) / self.log_sd

    def _log(self, value: float) -> float:
        """An interval that reaches 0 has no logarithm, and is compared on a nearly linear scale."""
        return math.log(value if self.lower else value + self.upper)


def observations_of(given: dict[Measure, list[Band]]) -> list[Observation]:
    return [
        Observation(measure, band, *_interval(measure, band, bands))
        for measure, bands in given.items()
        for band in bands
    ]


def _interval(measure: Measure, band: Band, bands: list[Band]) -> tuple[float, float]:
    if band.lower is not None and band.upper:
        return band.lower, band.upper
    if not band.value:
        return 0.0, min(other.value for other in bands if other.value)
    most = 1.0 if measure == "prevalence" else math.inf
    return band.value / (1 + ASSUMED_MARGIN), min(band.value * (1 + ASSUMED_MARGIN), most)
