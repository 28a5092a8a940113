"""Is this exposure a risk factor? The tools that work on tables of counts."""

from engine.evidence.counts.one_table import two_by_two

__all__ = ["two_by_two"]
