"""Sample size, power and detectable effect. A size is that of the first group: exposed, cases or pairs."""

import math
from dataclasses import dataclass
from statistics import NormalDist
from typing import Literal, NamedTuple

import numpy as np

Design = Literal["cohort", "person_years", "case_control", "pairs"]

_NORMAL = NormalDist()
_WIDEST_SEARCH = 1e6  # an odds ratio, or its inverse


class Detectable(NamedTuple):
    """The ratios nearest to 1 that a study can detect. One that it cannot reach is NaN."""

    protective: float
    harmful: float


def critical_value(significance: float, sides: int) -> float:
    return -_NORMAL.inv_cdf(significance / sides)


def exposed_share_of_cases(of_controls: float, odds_ratio: float) -> float:
    return odds_ratio * of_controls / (1 + of_controls * (odds_ratio - 1))


@dataclass(frozen=True)
class TwoGroups:
    """Two groups, compared where variance is 1 / (4 × size): by a share's arcsine root, or a rate's square root."""

    design: Design
    baseline: float  # the risk, the rate or the exposed share in the second group
    critical: float  # the normal deviate at which the test is significant
    multiple: float = 1  # the second group's size over the first's

    @property
    def largest_ratio(self) -> float:
        return 1 / self.baseline if self.design == "cohort" else math.inf

    def level(self, ratio: float) -> float:
        """The risk, the rate or the exposed share in the first group."""
        return exposed_share_of_cases(self.baseline, ratio) if self.design == "case_control" else ratio * self.baseline

    def size(self, ratio: float, power: float) -> float:
        """The size that has this power to detect the ratio."""
        return ((self.critical + _NORMAL.inv_cdf(power)) * self._error(1) / self._gap(ratio)) ** 2

    def power(self, ratio: float, size: float) -> float:
        return _NORMAL.cdf(self._gap(ratio) / self._error(size) - self.critical)

    def angles(self, size: float, power: float) -> tuple[float, float]:
        """The first group's transformed levels that lie just far enough below and above the second's."""
        centre, gap = self._angle(self.baseline), (self.critical + _NORMAL.inv_cdf(power)) * self._error(size)
        return centre - gap, centre + gap

    def detectable(self, size: float, power: float) -> Detectable:
        return Detectable(*map(self._ratio, self.angles(size, power)))

    def expected_cases(self, ratio: float, size: float) -> float:
        return size * (self.level(ratio) + self.multiple * self.baseline)

    def fewest(self, ratio: float, size: float) -> float:
        """The smallest expected count that the test rests on."""
        groups = [(self.level(ratio), size), (self.baseline, size * self.multiple)]
        return min(count * (x if self.design == "person_years" else min(x, 1 - x)) for x, count in groups)

    def _angle(self, level: float) -> float:
        return math.sqrt(level) if self.design == "person_years" else math.asin(math.sqrt(min(level, 1)))

    def _gap(self, ratio: float) -> float:
        return abs(self._angle(self.level(ratio)) - self._angle(self.baseline))

    def _error(self, size: float) -> float:
        return math.sqrt((1 + 1 / self.multiple) / (4 * size))

    def _ratio(self, angle: float) -> float:
        if not 0 < angle < (math.inf if self.design == "person_years" else math.pi / 2):
            return math.nan
        if self.design == "case_control":
            return math.tan(angle) ** 2 * (1 - self.baseline) / self.baseline
        return (angle if self.design == "person_years" else math.sin(angle)) ** 2 / self.baseline


@dataclass(frozen=True)
class Pairs:
    """Matched pairs, compared by McNemar's test, with exposures independent within a pair."""

    baseline: float  # the exposed share of controls
    critical: float
    design: Design = "pairs"
    multiple: float = 1
    largest_ratio: float = math.inf

    def level(self, ratio: float) -> float:
        return exposed_share_of_cases(self.baseline, ratio)

    def discordant_share(self, ratio: float) -> float:
        return self.baseline * (1 - self.level(ratio)) + self.level(ratio) * (1 - self.baseline)

    def discordant_by_arcsine(self, ratio: float, power: float) -> float:
        return ((self.critical + _NORMAL.inv_cdf(power)) / (2 * math.atan(math.sqrt(ratio)) - math.pi / 2)) ** 2

    def size(self, ratio: float, power: float) -> float:
        gap, spread = _split(ratio)
        return ((self.critical / 2 + _NORMAL.inv_cdf(power) * spread) / gap) ** 2 / self.discordant_share(ratio)

    def power(self, ratio: float, size: float) -> float:
        return _NORMAL.cdf(self._deviate(ratio, size))

    def detectable(self, size: float, power: float) -> Detectable:
        return Detectable(*(self._nearest(end, size, power) for end in (1 / _WIDEST_SEARCH, _WIDEST_SEARCH)))

    def fewest(self, ratio: float, size: float) -> float:
        return size * self.discordant_share(ratio) * min(ratio, 1) / (1 + ratio)

    def _deviate(self, ratio: float, size: float) -> float:
        gap, spread = _split(ratio)
        return (gap * math.sqrt(size * self.discordant_share(ratio)) - self.critical / 2) / spread

    def _nearest(self, end: float, size: float, power: float) -> float:
        from scipy.optimize import brentq

        def surplus(log_ratio: float) -> float:
            return self._deviate(math.exp(log_ratio), size) - deviate

        deviate = _NORMAL.inv_cdf(power)
        enough = next((x for x in np.linspace(0, math.log(end), 200) if surplus(x) >= 0), None)
        return math.nan if enough is None else math.exp(brentq(surplus, 0, enough))


def _split(odds_ratio: float) -> tuple[float, float]:
    """The distance from a half, and the spread, of the chance that a discordant pair's exposed member is its case."""
    return abs(odds_ratio - 1) / (2 + 2 * odds_ratio), math.sqrt(odds_ratio) / (1 + odds_ratio)


Study = TwoGroups | Pairs
