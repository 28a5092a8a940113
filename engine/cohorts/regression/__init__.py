"""What a factor costs in years and in points of risk."""

from engine.cohorts.regression.effects import Effect, Effects
from engine.cohorts.regression.question import AGE_AT_ENTRY, since_entry
from engine.cohorts.regression.run import regress
from engine.cohorts.regression.settings import Regression

__all__ = ["AGE_AT_ENTRY", "Effect", "Effects", "Regression", "regress", "since_entry"]
