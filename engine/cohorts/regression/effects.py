"""What a regression returns. It holds nothing about any one person, and can be kept as JSON."""

from typing import Annotated, Any, Literal

from pydantic import PlainSerializer, PlainValidator

from engine.cohorts.regression.indicators import Indicator, Scale
from engine.cohorts.regression.settings import Regression
from engine.messages import Message, flattened, is_message, refuse, restored
from engine.scenario.values import Model, Number


def _message(note: Any) -> Message:
    """Restore a note and check it, since effects may come back from a browser."""
    if is_message(note):
        return restored(note)
    raise refuse("notes", "These effects are damaged. Run the regression again.")


_Note = Annotated[Message, PlainValidator(_message), PlainSerializer(flattened)]


class Interval(Model):
    """An estimate and its 95% interval."""

    value: Number
    lower: Number
    upper: Number


class Effect(Interval):
    """A row of a forest plot: a level against the reference, or one more unit of a number."""

    covariate: str
    level: str | None
    other_covariate: str | None = None  # in an interaction
    other_level: str | None = None


class CurvedEffect(Model):
    """The effect of each value of a number against its reference, with a pointwise 95% band."""

    covariate: str
    at: tuple[Number, ...]
    value: tuple[Number, ...]
    lower: tuple[Number, ...]
    upper: tuple[Number, ...]


class Faithfulness(Model):
    """How closely a linearisation follows the model's own predictions."""

    r_squared: Number  # on the scale of the link
    largest_residual: Number  # in the indicator's unit


class IndicatorEffects(Model):
    unit: Literal["probability", "years"]
    scale: Scale  # of the rows and the curves
    intercept: Interval  # in the unit, with every covariate at its reference
    rows: tuple[Effect, ...]
    curves: tuple[CurvedEffect, ...]
    faithfulness: Faithfulness | None = None


class Effects(Model):
    regression: Regression  # with the covariates and the times filled in
    people: int
    references: dict[str, str | float]
    indicators: dict[Indicator, IndicatorEffects]
    notes: tuple[_Note, ...]  # warnings first
