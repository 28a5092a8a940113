"""From local data to the ratios that a scenario needs. Each tool is one function, which returns a `Finding`."""

from engine.evidence.finding import Finding

__all__ = ["Finding"]
