"""A projection, and the part of it that the reader has chosen."""

from dataclasses import dataclass, field

from app.text import wording
from app.text.locales import _
from app.text.units import Unit
from engine import Projection
from engine.projection.indicators import indicators_of
from engine.projection.notes import uncounted_start
from engine.projection.result import Series
from engine.projection.sums import ArmName, SexName
from engine.sexes import Sex


@dataclass(frozen=True)
class Focus:
    projection: Projection
    sex: SexName
    year: int
    age: int
    _series: dict[tuple[str, ArmName], Series] = field(default_factory=dict, init=False, compare=False)

    @property
    def column(self) -> int:
        return self.projection.years.index(self.year)

    @property
    def sexes(self) -> list[Sex]:
        """The projection's sexes that the reader's choice covers."""
        return [sex for sex in self.projection.sexes if sex != "both" and self.sex in (sex, "both")]

    @property
    def has_policy(self) -> bool:
        return len(self.projection.arms) > 1

    @property
    def has_programme_cost(self) -> bool:
        return any(item.cost for item in self.projection.scenario.interventions)

    @property
    def uncounted_start(self) -> int | None:
        """The year in which the policy began, if part of its cost falls before the first year."""
        return uncounted_start(self.projection.scenario)

    @property
    def country(self) -> str:
        return wording.place_name(self.projection.scenario)

    @property
    def outcome_arm(self) -> ArmName:
        return "intervention" if self.has_policy else "reference"

    def is_at_age(self, indicator: str) -> bool:
        definition = indicators_of(self.projection.scenario).get(indicator)
        return definition is not None and definition.from_outlook

    def series(self, indicator: str, arm: ArmName) -> Series:
        if (indicator, arm) not in self._series:  # the headline, key figures and charts ask for the same ones
            age = self.age if self.is_at_age(indicator) else None
            self._series[indicator, arm] = self.projection.series(indicator, arm, self.sex, age)
        return self._series[indicator, arm]

    def value(self, indicator: str, arm: ArmName) -> float:
        return float(self.series(indicator, arm).value[self.column])

    def bounds(self, indicator: str, arm: ArmName) -> tuple[float, float] | None:
        _value, lower, upper = self.series(indicator, arm)
        return None if lower is None or upper is None else (lower[self.column], upper[self.column])

    def unit(self, indicator: str) -> Unit:
        return wording.unit_of(indicator, self.projection.scenario)

    def who(self) -> str:
        """Names the place, sex and ages that a count covers."""
        ages, people = self.projection.scenario.counted_ages, wording.people(self.sex)
        if ages.stop >= 110:
            return f"{self.country}, " + _("{people} aged {first} and over", people=people, first=ages[0])
        return f"{self.country}, " + _("{people} aged {first} to {last}", people=people, first=ages[0], last=ages[-1])

    def subtitle(self, indicator: str) -> str:
        meaning = wording.meaning_of(indicator, self.projection.scenario, self.age)
        if not self.is_at_age(indicator):
            return f"{meaning} · {self.who()}"
        return f"{meaning} · {self.country}" + f", {wording.people(self.sex)}" * (self.sex != "both")
