"""The three charts of an indicator: over time, by age and sex, and the policy's difference."""

from dataclasses import dataclass

import numpy as np

from app.figures import wording
from app.figures.chart import ACCENT, INK, REFERENCE, Chart
from app.figures.lines import Axis, Label, Line, end_labels, line_chart, ticks_of
from app.figures.units import Unit, relative
from app.locales import _
from engine import Projection
from engine.projection.indicators import indicators_of
from engine.projection.result import Series
from engine.projection.sums import ArmName, SexName


@dataclass(frozen=True)
class Focus:
    """A projection, and the part of it that the reader has chosen."""

    projection: Projection
    sex: SexName
    year: int
    age: int

    @property
    def column(self) -> int:
        return self.projection.years.index(self.year)

    @property
    def has_policy(self) -> bool:
        return len(self.projection.arms) > 1

    @property
    def outcome_arm(self) -> ArmName:
        return "intervention" if self.has_policy else "reference"

    def is_at_age(self, indicator: str) -> bool:
        definition = indicators_of(self.projection.scenario).get(indicator)
        return definition is not None and definition.from_outlook

    def series(self, indicator: str, arm: ArmName) -> Series:
        return self.projection.series(indicator, arm, self.sex, self.age if self.is_at_age(indicator) else None)

    def value(self, indicator: str, arm: ArmName) -> float:
        return float(self.series(indicator, arm).value[self.column])

    def bounds(self, indicator: str, arm: ArmName) -> tuple[float, float] | None:
        _value, lower, upper = self.series(indicator, arm)
        return None if lower is None or upper is None else (lower[self.column], upper[self.column])

    def unit(self, indicator: str) -> Unit:
        return wording.unit_of(indicator, self.projection.scenario)

    def who(self) -> str:
        """Whom a count covers."""
        ages, people = self.projection.scenario.counted_ages, wording.people(self.sex)
        if ages.stop >= 110:
            return _("{people} aged {first} and over", people=people, first=ages[0])
        return _("{people} aged {first} to {last}", people=people, first=ages[0], last=ages[-1])

    def subtitle(self, indicator: str) -> str:
        meaning = wording.meaning_of(indicator, self.projection.scenario, self.age)
        if not self.is_at_age(indicator):
            return f"{meaning} · {self.who()}"
        return meaning if self.sex == "both" else f"{meaning} · {wording.people(self.sex)}"

    def year_axis(self, most_ticks: int) -> Axis:
        return Axis(_("Year"), self.projection.years, ticks_of(self.projection.years, most_ticks))

    def policy_start(self) -> tuple[int, str] | None:
        years = [item.year for item in self.projection.scenario.interventions]
        return (min(years), _("Policy starts")) if years else None


def indicator_charts(focus: Focus, indicator: str) -> list[Chart]:
    charts = [_over_time(focus, indicator), _by_age(focus, indicator)]
    return [*charts, _difference(focus, indicator)] if focus.has_policy else charts


def _over_time(focus: Focus, indicator: str) -> Chart:
    unit = focus.unit(indicator)
    name = _("Without policy") if focus.has_policy else _("Projection")
    lines = [Line(name, focus.series(indicator, "reference"), REFERENCE, width=3, has_band=True)]
    if focus.has_policy:
        lines.append(Line(_("With policy"), focus.series(indicator, "intervention"), ACCENT, width=3, has_band=True))
    return line_chart(
        _trend_title(focus, indicator, lines[-1].series),
        focus.subtitle(indicator),
        focus.year_axis(7),
        lines,
        unit,
        end_labels(focus.projection.years, lines, unit),
        from_zero=not focus.is_at_age(indicator),
        room=0.6 if focus.is_at_age(indicator) else 0.2,
        ticks=6,
        label_room=128 if unit.kind == "money" else 108,
        marker=focus.policy_start(),
    )


def _trend_title(focus: Focus, indicator: str, series: Series) -> str:
    unit, name = focus.unit(indicator), _(wording.INDICATORS[indicator].name)
    start, end = series.value[0], series.value[focus.column]
    if not np.isfinite(start + end):
        return _("{name}: there is nobody that this could describe at age {age}", name=name, age=focus.age)
    values = {
        "name": name,
        "start": unit(start),
        "end": unit(end),
        "first": focus.projection.years[0],
        "year": focus.year,
    }
    if values["start"] == values["end"]:
        return _("{name}: {end} in {year}", **values)
    if end > start:
        return _("{name}: up from {start} in {first} to {end} in {year}", **values)
    return _("{name}: down from {start} in {first} to {end} in {year}", **values)


def _by_age(focus: Focus, indicator: str) -> Chart:
    projection, unit = focus.projection, focus.unit(indicator)
    sexes = [sex for sex in projection.sexes if sex != "both" and focus.sex in (sex, "both")]
    lines, outcomes = [], {}
    for arm in projection.arms[:2]:
        for sex in sexes:
            ages, values = projection.by_age(indicator, arm, sex)
            outcomes[sex], name = values[:, focus.column], _(wording.SEXES[sex])
            if focus.has_policy:
                name = _("{who}, with policy", who=name) if arm == "intervention" else _("{who}, without", who=name)
            colour = ACCENT if arm == "intervention" else REFERENCE
            lines.append(Line(name, Series(outcomes[sex]), colour, "solid" if sex == "female" else "dot", 2))

    stacked = np.nan_to_num(np.array(list(outcomes.values())))
    # Label the sexes where they are furthest apart, away from the edges.
    inner = slice(len(ages) // 6, len(ages) - len(ages) // 6)
    at = inner.start + int(np.argmax((np.ptp(stacked, axis=0) if len(sexes) > 1 else stacked[0])[inner]))
    rising = stacked[0, min(at + 1, len(ages) - 1)] >= stacked[0, max(at - 1, 0)]
    above, below = ("top left", "bottom right") if rising else ("top right", "bottom left")
    labels = [
        Label(ages[at], value, _(wording.SEXES[sex]), INK, above if value == stacked[:, at].max() else below)
        for sex, value in zip(sexes, stacked[:, at].tolist(), strict=True)
    ]

    if unit.kind in ("count", "money"):
        title = _("Highest at age {age} in {year}", age=ages[int(stacked.sum(axis=0).argmax())], year=focus.year)
    else:
        at = ages.index(focus.age) if focus.is_at_age(indicator) else min(20, len(ages) // 2)
        figures = (_("{value} for {people}", value=unit(outcomes[s][at]), people=wording.people(s)) for s in sexes)
        title = _("At {age}: {figures}", age=ages[at], figures=", ".join(figures))
    subtitle = _("{name} by age and sex, {year}", name=_(wording.INDICATORS[indicator].name), year=focus.year)
    x = Axis(_("Age"), ages, ticks_of(ages, 6))
    return line_chart(
        title, subtitle, x, lines, unit, labels, from_zero=indicator != "mean_onset_age", room=0.25, ticks=3
    )


def _difference(focus: Focus, indicator: str) -> Chart:
    unit = focus.unit(indicator).change()
    series, change = focus.series(indicator, "difference"), focus.value(indicator, "difference")
    amount, reference = unit(change), focus.value(indicator, "reference")
    if unit.kind == "years":
        amount = _("{number} years", number=amount)
    elif unit.kind != "share" and reference:
        amount = f"{amount} ({'+' if change > 0 else '−'}{relative(change, reference)})"
    if change and np.isfinite(change):
        title = _("Policy effect in {year}: {amount}", year=focus.year, amount=amount)
    else:
        title = _("The policy changes nothing here in {year}", year=focus.year)
    subtitle = _("{name}, with policy minus without", name=_(wording.INDICATORS[indicator].name))
    lines = [Line(_("Difference"), series, ACCENT, has_band=True)]
    return line_chart(title, subtitle, focus.year_axis(7), lines, unit, [], room=1.1, ticks=3, label_room=20)
