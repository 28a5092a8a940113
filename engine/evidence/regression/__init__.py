"""Logistic regression on files of people, and the likelihoods that the yearly tools share with it."""

from engine.evidence.regression.matched import conditional_logistic
from engine.evidence.regression.unmatched import logistic

__all__ = ["conditional_logistic", "logistic"]
