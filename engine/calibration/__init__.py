"""Calibration: from published incidence, prevalence and mortality of the ill to a disease that a scenario accepts."""

from engine.calibration.published import Band, PublishedRates
from engine.calibration.result import Calibration
from engine.calibration.run import calibrate

__all__ = ["Band", "Calibration", "PublishedRates", "calibrate"]
