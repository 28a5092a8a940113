"""A 2×2 table, and what makes one unusable."""

import math
from collections.abc import Iterable
from typing import Literal, NamedTuple, Self

from engine.evidence.ratio_conversion import RatioKind
from engine.messages import refuse

Design = Literal["cohort", "case-control"]
DESIGNS: tuple[Design, ...] = ("cohort", "case-control")
FEW = 5  # below this count, large-sample formulas are not trusted
_PLENTY = 100


class TwoByTwo(NamedTuple):
    """The four cells of a 2×2 table. In a case-control study the non-cases are the controls."""

    exposed_cases: float
    exposed_non_cases: float
    unexposed_cases: float
    unexposed_non_cases: float

    @classmethod
    def merging(cls, tables: Iterable["TwoByTwo"]) -> Self:
        return cls(*map(sum, zip(*tables, strict=True)))

    @property
    def cases(self) -> float:
        return self.exposed_cases + self.unexposed_cases

    @property
    def non_cases(self) -> float:
        return self.exposed_non_cases + self.unexposed_non_cases

    @property
    def exposed(self) -> float:
        return self.exposed_cases + self.exposed_non_cases

    @property
    def unexposed(self) -> float:
        return self.unexposed_cases + self.unexposed_non_cases

    @property
    def people(self) -> float:
        return self.cases + self.non_cases

    @property
    def has_empty_cell(self) -> bool:
        return min(self) == 0

    @property
    def is_sparse(self) -> bool:
        """Whether a count is small, or would be with no association while some cell is short of plenty."""
        expected = min(self.cases, self.non_cases) * min(self.exposed, self.unexposed) / self.people
        return min(self) < FEW or (expected < FEW and min(self) < _PLENTY)

    @property
    def baseline_risk(self) -> float:
        return self.unexposed_cases / self.unexposed

    def exposed_share(self, design: Design) -> float:
        """The share of the population that is exposed. In a case-control study the controls stand for it."""
        return self.exposed / self.people if design == "cohort" else self.exposed_non_cases / self.non_cases

    def check_margins(self) -> None:
        if not self.exposed:
            raise refuse("", "Nobody is exposed, so there is nothing to compare. Check the counts.")
        if not self.unexposed:
            raise refuse("", "Nobody is unexposed, so there is nothing to compare. Check the counts.")
        if not self.cases:
            raise refuse("", "There are no cases, so there is nothing to compare. Check the counts.")
        if not self.non_cases:
            raise refuse("", "Everyone is a case, so there is nothing to compare. Check the counts.")


def ratio_kinds(design: Design) -> tuple[RatioKind, ...]:
    """The kinds of ratio that a design can estimate, the best first."""
    return ("risk", "odds") if design == "cohort" else ("odds",)


def quotient(top: float, bottom: float) -> float:
    """Divide, giving infinity for x / 0 and NaN for 0 / 0."""
    return top / bottom if bottom else math.inf if top else math.nan
