"""What an analyst asks of a regression."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from engine.cohorts.regression.indicators import LinkName
from engine.messages import quote, refuse
from engine.scenario.problems import Explained
from engine.scenario.values import Name, Number

Method = Literal["linearisation", "pseudo-values", "exact-pseudo-values"]
_Time = Annotated[Number, Field(ge=0, le=150)]


class Regression(Explained):
    """What is left out is taken from the cohort and its fit."""

    method: Method = "linearisation"
    covariates: tuple[Name, ...] | None = None
    interactions: tuple[tuple[Name, Name], ...] = ()
    curved: tuple[Name, ...] = ()
    curve: Literal["cubic", "spline"] = "cubic"
    references: dict[Name, Number | Name] = Field(default_factory=dict)  # a number's value, or a level
    link: LinkName = "identity"
    since_entry: bool = False
    start: _Time | None = None  # people are healthy at this age
    horizon: Annotated[_Time, Field(gt=0)] | None = None  # years after the start
    closing_age: _Time | None = None  # where a lifetime ends
    draws: Annotated[int, Field(strict=True, ge=40, le=10_000)] = 1000  # fewer have no 2.5th percentile
    seed: Annotated[int, Field(strict=True, ge=0)] = 0

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.closing_age is not None and (self.horizon or self.since_entry or self.method != "linearisation"):
            raise refuse(
                "closing_age",
                "A closing age does not go with a horizon, pseudo-values or time since entry. Remove it.",
            )
        if self.since_entry and self.start:
            raise refuse("start", "On time since entry, everybody starts at 0. Remove the starting age.")
        for first, second in self.interactions:
            if first == second:
                raise refuse("interactions", "{name} is paired with itself. Make it curved instead.", name=quote(first))
        return self
