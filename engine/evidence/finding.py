"""What every tool returns. Nothing in it is about one person."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import PlainSerializer, PlainValidator

from engine.evidence.ratio_conversion import RatioKind
from engine.messages import flattened, restored
from engine.scenario.parts import Transition
from engine.scenario.values import Curve
from engine.sexes import Sex
from engine.stats.reference_levels import Reference

if TYPE_CHECKING:
    import pandas as pd

Kind = Literal["number", "count", "share", "ratio", "years"]
_COLUMNS = ("figure", "group", "at", "value", "lower", "upper", "p_value")


def _text(value: Any) -> str:
    if not isinstance(text := restored(value), str):
        raise ValueError("This is not a text.")
    return text


Text = Annotated[str, PlainValidator(_text), PlainSerializer(flattened)]  # a `Message`, or else the user's own words


@dataclass(frozen=True)
class Figure:
    """One number, with its 95% interval and its test where it has them.

    Attributes:
        key: Its name for code, such as "odds_ratio". With `group`, it is unique in a finding.
        label: Its name for a reader, with the unit of a rate.
        value: The estimate or test statistic: infinite where that is the answer, and NaN where there is none.
        lower: The lower limit of the 95% interval, or NaN.
        upper: Its upper limit, or NaN.
        p_value: The p-value of its test, or NaN.
        kind: "number", "count", "share" (a fraction), "ratio" or "years".
        group: The stratum, level or term that it belongs to, or "".
    """

    key: str
    label: Text
    value: float
    lower: float = math.nan
    upper: float = math.nan
    p_value: float = math.nan
    kind: Kind = "number"
    group: Text = ""


@dataclass(frozen=True)
class Line:
    """One line of a chart.

    Attributes:
        key: Its name for code.
        label: Its name for a reader.
        values: One for each point of the chart. NaN leaves a gap.
        lower: The lower 95% limit at each point, or nothing.
        upper: The upper limits, or nothing.
        group: The stratum, level or term that it belongs to, or "".
    """

    key: str
    label: Text
    values: tuple[float, ...]
    lower: tuple[float, ...] = ()
    upper: tuple[float, ...] = ()
    group: Text = ""


@dataclass(frozen=True)
class Figures:
    """A chart or a table of figures.

    Attributes:
        title: What it shows.
        subtitle: What is measured, and in which unit.
        figures: Its rows. Those of a chart are all of one kind.
        drawn_as: "table", "forest" or "bars".
    """

    title: Text
    subtitle: Text
    figures: tuple[Figure, ...]
    drawn_as: Literal["table", "forest", "bars"] = "table"


@dataclass(frozen=True)
class Lines:
    """A chart of lines on shared points.

    Attributes:
        title: What it shows.
        subtitle: What is measured, and in which unit.
        axis: The name of the horizontal axis.
        at: The points along that axis.
        lines: Up to six lines.
        kind: The kind of their values, as for a `Figure`. Ratios are drawn against a line at 1.
        is_logarithmic: Whether the vertical axis is logarithmic.
    """

    title: Text
    subtitle: Text
    axis: Text
    at: tuple[float, ...]
    lines: tuple[Line, ...]
    kind: Kind = "number"
    is_logarithmic: bool = False


@dataclass(frozen=True)
class View:
    """Charts and tables that are seen together.

    Attributes:
        name: The name by which a reader chooses it.
        parts: Up to three charts or tables.
    """

    name: Text
    parts: tuple[Figures | Lines, ...]


@dataclass(frozen=True)
class Ratio:
    """The exposed against the unexposed, for a scenario's risk factor.

    Attributes:
        label: What tells it from the finding's other ratios.
        measure: The kind of ratio: "hazard", "risk" or "odds".
        value: The ratio, above 0 and finite.
        lower: Its lower 95% limit, or NaN if there is no interval.
        upper: Its upper limit, or NaN.
        method: The design, the estimator and the size of the study, as a clause.
        adjusted_for: The factors that it is adjusted for.
        exposure: The exposure's name in the user's data, or "".
        baseline_risk: The risk of the unexposed over the study, as a fraction, if known.
        exposed_share: The fraction of the population that is exposed, if the study tells it.
        transition: The rate of a scenario that it most likely multiplies.
        caveat: A reason against using it in a scenario, or "".
        level: The level of the exposed, or "" if the data name none.
        reference: The level of the unexposed, or "".
    """

    label: Text
    measure: RatioKind
    value: float
    lower: float
    upper: float
    method: Text
    adjusted_for: tuple[str, ...] = ()
    exposure: str = ""
    baseline_risk: float | None = None
    exposed_share: float | None = None
    transition: Transition = "incidence"
    caveat: Text = ""
    level: str = ""
    reference: str = ""


@dataclass(frozen=True)
class PatientMortality:
    """The mortality of patients against that of everyone, for a scenario's disease.

    Attributes:
        label: What tells it from the finding's other results.
        curve: "mortality_ratio" for a ratio by attained age, or "duration_mortality" for extra deaths per
            person-year by years since onset.
        by_sex: That curve, for each sex.
        method: The estimator and the size of the study, as a clause.
    """

    label: Text
    curve: Literal["mortality_ratio", "duration_mortality"]
    by_sex: dict[Sex, Curve[float]]
    method: Text


@dataclass(frozen=True)
class Finding:
    """The result of a tool. `finding["odds_ratio"]` gives one `Figure`, and `finding.table` gives them all.

    Attributes:
        sentence: The result in plain words.
        views: Its charts and tables. The first view holds the answer, with a chart.
        ratios: What a scenario can take from it, the best first.
        notes: What was done and assumed.
        warnings: Why the result may mislead.
        references: For each column that has levels, the one that the others are compared with.
    """

    sentence: Text
    views: tuple[View, ...]
    ratios: tuple[Ratio | PatientMortality, ...] = ()
    notes: tuple[Text, ...] = ()
    warnings: tuple[Text, ...] = ()
    references: tuple[Reference, ...] = ()

    def __repr__(self) -> str:
        return f"<Finding: {self.sentence}>"

    @property
    def parts(self) -> list[Figures | Lines]:
        """The charts and tables of all the views."""
        return [part for view in self.views for part in view.parts]

    @property
    def figures(self) -> dict[tuple[str, str], Figure]:
        """Every figure, by its key and group. One that is both drawn and listed stands once."""
        listed = (part.figures for part in self.parts if isinstance(part, Figures))
        return {(figure.key, str(figure.group)): figure for figures in listed for figure in figures}

    def __getitem__(self, key: str | tuple[str, str]) -> Figure:
        """The figure with this key, or with this pair of key and group."""
        return self.figures[(key, "") if isinstance(key, str) else key]

    @property
    def table(self) -> "pd.DataFrame":
        """A row for each figure and each point of a line: figure, group, at, value, lower, upper and p_value."""
        import pandas as pd

        rows = [(*name, math.nan, x.value, x.lower, x.upper, x.p_value) for name, x in self.figures.items()]
        for chart in (part for part in self.parts if isinstance(part, Lines)):
            none = (math.nan,) * len(chart.at)
            for line in chart.lines:
                points = zip(chart.at, line.values, line.lower or none, line.upper or none, none, strict=True)
                rows += [(line.key, str(line.group), *point) for point in points]
        return pd.DataFrame(rows, columns=_COLUMNS)
