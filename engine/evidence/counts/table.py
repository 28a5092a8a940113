"""A 2×2 table, and what makes one unusable."""

from collections.abc import Iterable
from typing import Any, Literal, NamedTuple, Self

from engine.evidence import checks
from engine.messages import refuse

Design = Literal["cohort", "case-control"]
DESIGNS: tuple[Design, ...] = ("cohort", "case-control")
FEW = 5  # below this count, large-sample formulas are not trusted
_PLENTY = 100


class Table(NamedTuple):
    """In a case-control study the non-cases are the controls."""

    exposed_cases: float
    exposed_non_cases: float
    unexposed_cases: float
    unexposed_non_cases: float

    @classmethod
    def of(cls, *cells: Any) -> Self:
        """From a tool's keywords, in the order of the fields."""
        table = cls(*(float(checks.count(name, cell)) for name, cell in zip(cls._fields, cells, strict=True)))
        table.check_margins()
        return table

    @classmethod
    def merging(cls, tables: Iterable["Table"]) -> Self:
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
        """A count is small, or would be with no association. With plenty in every cell that no longer matters."""
        expected = min(self.cases, self.non_cases) * min(self.exposed, self.unexposed) / self.people
        return min(self) < FEW or (expected < FEW and min(self) < _PLENTY)

    def check_margins(self) -> None:
        if not self.exposed:
            raise refuse("", "Nobody is exposed, so there is nothing to compare. Check the counts.")
        if not self.unexposed:
            raise refuse("", "Nobody is unexposed, so there is nothing to compare. Check the counts.")
        if not self.cases:
            raise refuse("", "There are no cases, so there is nothing to compare. Check the counts.")
        if not self.non_cases:
            raise refuse("", "Everyone is a case, so there is nothing to compare. Check the counts.")
