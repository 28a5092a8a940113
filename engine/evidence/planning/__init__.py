"""How large a study would settle a question, and how best to design it."""

from engine.evidence.planning.matching import match_or_adjust
from engine.evidence.planning.sizes import detectable_effect, power, sample_size

__all__ = ["detectable_effect", "match_or_adjust", "power", "sample_size"]
