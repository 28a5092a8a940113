"""Estimators. Each ends in something that a scenario accepts."""

from engine.calibration.published import Band, PublishedRates
from engine.calibration.result import Calibration
from engine.calibration.run import calibrate

__all__ = ["Band", "Calibration", "PublishedRates", "calibrate"]
