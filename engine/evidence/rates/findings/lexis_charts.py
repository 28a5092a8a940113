"""A table of rates by age and period, seen along each of its three time scales."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.calibration.incidence_trend import IncidenceDrift
from engine.evidence.finding import Line, Lines
from engine.messages import Message
from engine.tables.incidence import IncidenceTable

MOST_LINES = 6
AGE, YEAR, BIRTH = Message("Age"), Message("Year"), Message("Year of birth")
_PER = 100_000


@dataclass(frozen=True, eq=False)
class Lexis:
    table: IncidenceTable

    @property
    def ages(self) -> Floats:
        """The middle of each band, in completed years: 67 for 65–69. An open one is as wide as the one before."""
        bands = self.table.bands
        return np.array([x.first + ((bands[-2] if x.last is None else x).width - 1) / 2 for x in bands])

    @property
    def years(self) -> Floats:
        return np.array(self.table.middle_years)

    @property
    def has_cohorts(self) -> bool:
        """Whether bands and periods are all of one width, so that a diagonal of the table is one generation."""
        return not np.ptp([*np.diff(self.ages), *np.diff(self.years)])

    @property
    def births(self) -> Floats:
        return np.unique(self.years - self.ages[:, None])

    def by_year(self, key: str, title: Message, rates: Floats) -> Lines:
        return self._chart(key, title, YEAR, self.years, rates, self.table.bands, Message("Lines are ages"))

    def by_age(self, key: str, title: Message, rates: Floats) -> Lines:
        return self._chart(key, title, AGE, self.ages, rates.T, self.table.periods, Message("Lines are periods"))

    def by_birth(self, key: str, title: Message, rates: Floats) -> Lines:
        sheared = self._sheared(rates)
        return self._chart(key, title, BIRTH, self.births, sheared, self.table.bands, Message("Lines are ages"))

    def by_age_and_birth(self, key: str, title: Message, rates: Floats) -> Lines:
        """A line for each generation, but for the two that are seen only once."""
        names = [f"{birth:.0f}" for birth in self.births[1:-1]]
        rows = self._sheared(rates).T[1:-1]
        return self._chart(key, title, AGE, self.ages, rows, names, Message("Lines are years of birth"))

    def _sheared(self, rates: Floats) -> Floats:
        """Lay the rates out with a row for each age and a column for each year of birth."""
        sheared = np.full((len(self.ages), len(self.births)), np.nan)
        np.put_along_axis(sheared, np.searchsorted(self.births, self.years - self.ages[:, None]), rates, axis=1)
        return sheared

    def _chart(
        self, key: str, title: str, axis: str, at: Floats, rows: Floats, names: Sequence[object], legend: str
    ) -> Lines:
        is_counted = self.table.person_years is not None
        values = np.where(rows > 0, rows * (_PER if is_counted else 1), np.nan)
        shown = np.unique(np.linspace(0, len(rows) - 1, MOST_LINES).round().astype(int))
        lines = tuple(Line(key, str(names[i]), tuple(values[i].tolist()), group=str(names[i])) for i in shown)
        unit = Message("Per 100,000 person-years") if is_counted else Message("Rate, in the table's unit")
        subtitle = Message("{unit} · {legend}", unit=unit, legend=legend)
        return Lines(title, subtitle, axis, tuple(at.tolist()), lines, is_logarithmic=True)


def curvatures(lexis: Lexis, fit: IncidenceDrift) -> tuple[Lines, Lines]:
    def chart(key: str, title: Message, axis: Message, at: Floats, ratios: Floats) -> Lines:
        line = Line(key, Message("Ratio"), tuple(ratios.tolist()))
        subtitle = Message("Rate, as a multiple of the steady trend")
        return Lines(title, subtitle, axis, tuple(at.tolist()), (line,), "ratio", is_logarithmic=True)

    layout, youngest = fit.effects.layout, lexis.ages[fit.kept[0].min()]
    births = layout.births + layout.ages[0] - youngest  # the fit counts exact ages, not completed ones
    period, cohort = np.exp(fit.effects.period), np.exp(fit.effects.cohort)
    return (
        chart("period_curvature", Message("How periods depart from the trend"), YEAR, layout.periods, period),
        chart("cohort_curvature", Message("How generations depart from the trend"), BIRTH, births, cohort),
    )
