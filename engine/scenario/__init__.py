"""The validated, immutable description of one question, and how it is read."""

from engine.scenario.files import load_scenario
from engine.scenario.model import Scenario

__all__ = ["Scenario", "load_scenario"]
