"""Grouped survival: a cohort that is followed year by year, with a measure that changes."""

from engine.evidence.yearly.by_cause import causes
from engine.evidence.yearly.by_lag import yearly_measure

__all__ = ["causes", "yearly_measure"]
