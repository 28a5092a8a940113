"""What every tool returns. Nothing in it is about one person."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import PlainSerializer, PlainValidator

from engine.messages import flattened, restored
from engine.scenario.parts import Transition
from engine.scenario.values import Curve
from engine.sexes import Sex

if TYPE_CHECKING:
    import pandas as pd

Kind = Literal["number", "count", "share", "ratio", "years"]  # shares are fractions; the label gives a rate's unit
Measure = Literal["hazard", "risk", "odds"]
_COLUMNS = ("figure", "group", "at", "value", "lower", "upper", "p_value")


def _text(value: Any) -> str:
    if not isinstance(text := restored(value), str):
        raise ValueError("This is not a text.")
    return text


Text = Annotated[str, PlainValidator(_text), PlainSerializer(flattened)]  # a `Message`, or else the user's own words


@dataclass(frozen=True)
class Figure:
    """One number, with its 95% interval and its test where it has them."""

    key: str  # such as "odds_ratio". With `group`, it is unique in a finding
    label: Text
    value: float  # infinite where that is the answer, and not a number where there is none
    lower: float = math.nan
    upper: float = math.nan
    p_value: float = math.nan
    kind: Kind = "number"
    group: Text = ""  # a stratum, a level or a term


@dataclass(frozen=True)
class Line:
    key: str
    label: Text
    values: tuple[float, ...]
    lower: tuple[float, ...] = ()
    upper: tuple[float, ...] = ()
    group: Text = ""


@dataclass(frozen=True)
class Figures:
    """A chart or a table of figures. Those of a chart are all of one kind."""

    title: Text
    subtitle: Text  # what is measured, and its unit
    figures: tuple[Figure, ...]
    drawn_as: Literal["table", "forest", "bars"] = "table"


@dataclass(frozen=True)
class Lines:
    """A chart of up to six lines, on shared points. A line has a gap where a value is not a number."""

    title: Text
    subtitle: Text
    axis: Text
    at: tuple[float, ...]
    lines: tuple[Line, ...]
    kind: Kind = "number"  # ratios are drawn against a line at 1
    is_logarithmic: bool = False


@dataclass(frozen=True)
class View:
    """Up to three parts that are seen together."""

    name: Text
    parts: tuple[Figures | Lines, ...]


@dataclass(frozen=True)
class Ratio:
    """The exposed against the unexposed, for a scenario's risk factor."""

    label: Text  # tells it from the finding's other ratios
    measure: Measure
    value: float
    lower: float  # not a number, with `upper`, where there is no interval
    upper: float
    method: Text  # the design, the estimator and the size of the study, as a clause
    adjusted_for: tuple[str, ...] = ()
    exposure: str = ""  # its name in the user's data
    baseline_risk: float | None = None  # of the unexposed, over the study
    exposed_share: float | None = None  # of the population, where the study tells it
    transition: Transition = "incidence"  # the likeliest
    caveat: Text = ""  # against using it in a scenario


@dataclass(frozen=True)
class PatientMortality:
    """Patients against everyone: a ratio by attained age, or extra deaths per person-year by years since onset."""

    label: Text
    curve: Literal["mortality_ratio", "duration_mortality"]
    by_sex: dict[Sex, Curve[float]]
    method: Text


@dataclass(frozen=True)
class Finding:
    sentence: Text  # reads the result in plain words
    views: tuple[View, ...]  # the first holds the answer, with a chart
    ratios: tuple[Ratio | PatientMortality, ...] = ()
    notes: tuple[Text, ...] = ()  # what was done and assumed
    warnings: tuple[Text, ...] = ()  # why the result may mislead

    def __repr__(self) -> str:
        return f"<Finding: {self.sentence}>"

    @property
    def parts(self) -> list[Figures | Lines]:
        return [part for view in self.views for part in view.parts]

    @property
    def figures(self) -> dict[tuple[str, str], Figure]:
        """By key and group. One that is both drawn and listed stands once."""
        listed = (part.figures for part in self.parts if isinstance(part, Figures))
        return {(figure.key, str(figure.group)): figure for figures in listed for figure in figures}

    def __getitem__(self, key: str | tuple[str, str]) -> Figure:
        """By key, or by key and group."""
        return self.figures[(key, "") if isinstance(key, str) else key]

    @property
    def table(self) -> "pd.DataFrame":
        """Every figure, and every point of every line."""
        import pandas as pd

        rows = [(*name, math.nan, x.value, x.lower, x.upper, x.p_value) for name, x in self.figures.items()]
        for chart in (part for part in self.parts if isinstance(part, Lines)):
            none = (math.nan,) * len(chart.at)
            for line in chart.lines:
                points = zip(chart.at, line.values, line.lower or none, line.upper or none, none, strict=True)
                rows += [(line.key, str(line.group), *point) for point in points]
        return pd.DataFrame(rows, columns=_COLUMNS)
