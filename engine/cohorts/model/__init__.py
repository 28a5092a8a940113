"""The illness-death model: its likelihood, its predictions, and its conversion to a scenario."""

from engine.cohorts.model.design import design_of, stratum_of
from engine.cohorts.model.disease import as_disease, disease_notes, mortality_notes
from engine.cohorts.model.factor import as_factor, factor_notes
from engine.cohorts.model.fitting import fit, refit, scores
from engine.cohorts.model.prediction import Band, Prediction, predict, rates
from engine.cohorts.model.result import IllnessDeathFit
from engine.cohorts.model.specification import Specification
from engine.cohorts.model.states import indicators
from engine.cohorts.model.variables import Profile

__all__ = [
    "Band",
    "IllnessDeathFit",
    "Prediction",
    "Profile",
    "Specification",
    "as_disease",
    "as_factor",
    "design_of",
    "disease_notes",
    "factor_notes",
    "fit",
    "indicators",
    "mortality_notes",
    "predict",
    "rates",
    "refit",
    "scores",
    "stratum_of",
]
