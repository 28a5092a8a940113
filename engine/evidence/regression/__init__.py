"""Logistic regression on files of people, and the likelihoods that the yearly tools share with it."""

from engine.evidence.regression.findings.logistic import conditional_logistic, logistic

__all__ = ["conditional_logistic", "logistic"]
