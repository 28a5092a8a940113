"""Grouped survival: a cohort that is followed year by year, with a measure that changes."""

from engine.evidence.yearly.findings.causes import causes
from engine.evidence.yearly.findings.yearly_measure import yearly_measure

__all__ = ["causes", "yearly_measure"]
