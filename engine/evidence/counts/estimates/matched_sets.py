"""McNemar's test and the odds ratio of matched pairs or sets, for an exposure that is present or absent."""

import math
from typing import NamedTuple, Self

import numpy as np

from engine.arrays import Floats
from engine.evidence.counts.estimates.exact import log_ratio_solving
from engine.evidence.counts.estimates.table import quotient
from engine.evidence.inference import SIGNIFICANCE, IntervalEstimate, wald_ratio
from engine.stats.normal import Z_95


class DiscordantPairs(NamedTuple):
    """The numbers of pairs in which only the case is exposed, and only the control."""

    case: int
    control: int

    def exact_odds_ratio(self) -> IntervalEstimate:
        """Their odds ratio, with Clopper and Pearson's limits as odds, and the exact binomial test."""
        from scipy.special import betainc, betaincinv

        def lower(some: int, others: int) -> float:
            tail = SIGNIFICANCE / 2
            return float(betaincinv(some, others + 1, tail) / betaincinv(others + 1, some, 1 - tail)) if some else 0.0

        p_value = min(2 * float(betainc(max(self), min(self) + 1, 0.5)), 1.0)
        return IntervalEstimate(quotient(*self), lower(*self), quotient(1, lower(self.control, self.case)), p_value)

    def large_sample_odds_ratio(self) -> IntervalEstimate:
        """Their odds ratio, with the normal limits of a binomial share as odds."""
        margin = Z_95 * math.sqrt(self.case * self.control / sum(self))
        return IntervalEstimate(*((self.case + x) / (self.control - x) for x in (0, -margin, margin)))

    def mcnemar(self) -> float:
        """McNemar's chi-squared, with no correction for continuity."""
        return (self.case - self.control) ** 2 / sum(self)


class DiscordantSets(NamedTuple):
    """Sets of a case and its controls whose members differ in exposure. Each array has an entry for each kind."""

    cases: Floats  # 1 where the case is exposed, or else 0
    counts: Floats  # of such sets
    exposed: Floats  # members, the case included
    unexposed: Floats

    @classmethod
    def among(cls, controls: Floats, exposed_controls: Floats, case_exposed: Floats, case_unexposed: Floats) -> Self:
        """Pick them out of the columns of a table of all sets."""
        cases, counts = np.repeat([1.0, 0.0], len(controls)), np.append(case_exposed, case_unexposed)
        exposed = np.tile(exposed_controls, 2) + cases
        columns = np.array([cases, counts, exposed, np.tile(controls + 1, 2) - exposed])
        return cls(*columns[:, columns[1:].all(axis=0)])

    @property
    def fewest(self) -> float:
        """The number of sets whose case is exposed, or unexposed if that is smaller."""
        return float(min(self.counts @ self.cases, self.counts @ (1 - self.cases)))

    def conditional_odds_ratio(self) -> IntervalEstimate:
        """The odds ratio that maximises the conditional likelihood, with its Wald interval."""
        if not self.fewest:
            return IntervalEstimate(math.inf if self.cases.all() else 0.0)

        def chances(log: float) -> tuple[Floats, Floats]:
            """The chance that the case is exposed, and that it is not."""
            weighted = self.exposed * math.exp(log)
            return weighted / (weighted + self.unexposed), self.unexposed / (weighted + self.unexposed)

        def score(log: float) -> float:
            yes, no = chances(log)
            return float(self.counts @ np.where(self.cases, no, -yes))

        log = log_ratio_solving(score)
        return wald_ratio(log, float(self.counts @ np.multiply(*chances(log))) ** -0.5)

    def mantel_haenszel_odds_ratio(self) -> IntervalEstimate:
        """The Mantel-Haenszel odds ratio, with the variance of Connett et al. (1982)."""
        cases, counts, exposed, unexposed = self
        above, below = np.array([cases * unexposed, (1 - cases) * exposed]) / (exposed + unexposed)
        value = quotient(float(counts @ above), float(counts @ below))
        if not 0 < value < math.inf:
            return IntervalEstimate(value)
        return wald_ratio(math.log(value), math.sqrt(counts @ (above - value * below) ** 2) / float(counts @ above))

    def score_test(self) -> float:
        """The chi-squared of association, which is also Mantel and Haenszel's."""
        share = self.exposed / (self.exposed + self.unexposed)
        return float((self.counts @ (self.cases - share)) ** 2 / (self.counts @ (share * (1 - share))))
