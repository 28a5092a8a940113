"""Is this exposure a risk factor? The tools that work on tables of counts."""

from engine.evidence.counts.biases import misclassification, selection_bias
from engine.evidence.counts.classes import matched_classes
from engine.evidence.counts.hidden_factor import confounding
from engine.evidence.counts.levels import graded_exposure
from engine.evidence.counts.matching import matched_pairs, matched_sets
from engine.evidence.counts.one_table import two_by_two
from engine.evidence.counts.published import attributable_fraction, convert_ratio
from engine.evidence.counts.strata import stratified
from engine.evidence.counts.two_factors import interaction

__all__ = [
    "attributable_fraction",
    "confounding",
    "convert_ratio",
    "graded_exposure",
    "interaction",
    "matched_classes",
    "matched_pairs",
    "matched_sets",
    "misclassification",
    "selection_bias",
    "stratified",
    "two_by_two",
]
