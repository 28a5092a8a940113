"""The trend that a table of incidence by age and year proposes for a scenario."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from pydantic import ValidationError

from engine.arrays import Floats, Integers
from engine.demography.smoothing.age_period_cohort import AgePeriodCohortEffects, Layout, fit_counts, fit_rates
from engine.demography.smoothing.rates import Drift
from engine.messages import Message, refuse
from engine.scenario.parts import Trend
from engine.tables.incidence import IncidenceTable
from engine.tables.labels import LAST_YEAR
from engine.tables.surface import MAX_DEATH_RATE

_FEWEST = 3  # ages, and periods: with two, the model has as many effects as the table has cells
_STIFFNESS = 1e-6  # only enough to keep finite the effect of a cohort without cases
_VAGUEST = 10.0  # a larger standard error of the drift means that the stiffness, not the table, has settled it
_LIMITS = {"ages": (0, 130), "years": (1750, LAST_YEAR)}


@dataclass(frozen=True, eq=False)
class IncidenceDrift:
    drift: Drift
    trend: Trend | None  # none if a scenario does not allow so fast a change
    fitted: Floats  # age, period; zero for an age or a period without cases
    notes: list[Message]
    effects: AgePeriodCohortEffects
    kept: tuple[Integers, ...]  # indexes the ages and periods that were fitted


def drift_of(table: IncidenceTable) -> IncidenceDrift:
    return incidence_drift([band.first for band in table.bands], table.middle_years, table.rates, table.person_years)


def incidence_drift(
    ages: ArrayLike, years: ArrayLike, rates: ArrayLike, person_years: ArrayLike | None = None
) -> IncidenceDrift:
    """The net drift of rates [age, period], which are cases per person-year.

    `ages` are the first ages of the bands, and `years` the middle years of the periods: 2002 for 2000–2004.
    """
    starts, middles = _axis("ages", ages), _axis("years", years)
    shape = len(starts), len(middles)
    table = _cells("rates", rates, shape)
    exposure = np.ones(shape) if person_years is None else _cells("person_years", person_years, shape)
    if person_years is not None:
        _check_unit(table)
    cases = table * exposure
    rows, columns = cases.any(axis=1), cases.any(axis=0)
    _check_extent(int(rows.sum()), int(columns.sum()))

    layout, kept = (
        _layout(_band_middles(starts)[rows], middles[columns]),
        np.ix_(np.flatnonzero(rows), np.flatnonzero(columns)),
    )
    effects = fit_table(layout, table[kept], None if person_years is None else exposure[kept])
    _check_freedom(effects)
    if person_years is None:
        drift, left_out = effects.drift_by_scatter(), int((table == 0).sum())
    else:
        drift, left_out = effects.drift_by_counts(), table.size - table[kept].size

    fitted = np.zeros(shape)
    fitted[kept] = np.exp(effects.log_rates(layout.ages[:, None], layout.years))
    trend = _trend(drift, round(effects.central_year))
    notes = _notes(drift, trend, weighted=person_years is not None, left_out=left_out)
    return IncidenceDrift(drift, trend, fitted, notes, effects, kept)


def fit_table(layout: Layout, rates: Floats, person_years: Floats | None) -> AgePeriodCohortEffects:
    if person_years is None:
        return fit_rates(layout, rates, _STIFFNESS)
    return fit_counts(layout, rates * person_years, person_years, _STIFFNESS)


def _band_middles(starts: Floats) -> Floats:
    """Return the middle age of each band, taking the last to be as wide as the one before."""
    return starts + np.pad(np.diff(starts), (0, 1), mode="edge") / 2


def _layout(ages: Floats, years: Floats) -> Layout:
    """Lay out cohorts as wide as the wider of bands and periods: finer ones could not be told from other effects."""
    return Layout.of(ages, years, max(float(np.median(np.diff(axis))) for axis in (ages, years)))


def _trend(drift: Drift, reference: int) -> Trend | None:
    try:
        return Trend(annual_change=drift.annual_change, reference=reference)
    except ValidationError:
        return None


def _notes(drift: Drift, trend: Trend | None, *, weighted: bool, left_out: int) -> list[Message]:
    notes = [
        Message(
            "Incidence changed by {change:+.2f}% a year (95% interval {lower:+.2f}% to {upper:+.2f}%). This is the "
            "net drift of an age-period-cohort model, which cannot tell calendar year from year of birth as its cause.",
            **drift.in_percent(),
        )
    ]
    if not weighted:
        notes.append(
            Message("Without person-years, all rates weigh the same and the interval comes from their scatter alone.")
        )
    if left_out:
        notes.append(Message("Rates of zero left out of the fit: {count}.", count=left_out))
    if trend is None:
        notes.append(
            Message(
                "This change is faster than a scenario's trend allows. Check whether diagnosis or recording "
                "changed during these years."
            )
        )
    return notes


def _axis(field: str, values: ArrayLike) -> Floats:
    axis = np.asarray(values, dtype=float)
    if axis.ndim != 1 or not np.isfinite(axis).all() or (np.diff(axis) <= 0).any():
        raise refuse(field, "Give these as numbers in rising order, each once.")
    low, high = _LIMITS[field]
    if len(outside := axis[(axis < low) | (axis > high)]):
        raise refuse(
            field, "Found {found:g}. Enter a number from {low} to {high}.", found=float(outside[0]), low=low, high=high
        )
    return axis


def _cells(field: str, values: ArrayLike, shape: tuple[int, int]) -> Floats:
    cells = np.asarray(values, dtype=float)
    if cells.shape != shape:
        raise refuse(
            field,
            "Give a row for each of the {ages} ages and a column for each of the {periods} periods.",
            ages=shape[0],
            periods=shape[1],
        )
    if len(faults := np.argwhere(~np.isfinite(cells) | (cells < 0))):
        row, column = faults[0].tolist()
        raise refuse(
            field,
            "Found {found:g} in row {row}, column {column}. Enter zero or a positive number.",
            found=float(cells[row, column]),
            row=row + 1,
            column=column + 1,
        )
    return cells


def _check_unit(rates: Floats) -> None:
    """Refuse rates per 100,000, which would multiply the cases and shrink the interval."""
    if rates.max() > MAX_DEATH_RATE:
        raise refuse(
            "rates",
            "Found {found:g}. Enter cases per person-year; divide a rate per 100,000 by 100,000.",
            found=float(rates.max()),
        )


def _check_extent(ages: int, periods: int) -> None:
    if min(ages, periods) < _FEWEST:
        raise refuse(
            "rates",
            "The fit needs cases in at least {fewest} age bands and {fewest} periods, and has {ages} and {periods}. "
            "Give more of them, or narrower ones.",
            fewest=_FEWEST,
            ages=ages,
            periods=periods,
        )


def _check_freedom(effects: AgePeriodCohortEffects) -> None:
    if effects.freedom < 1 or effects.drift_error * np.sqrt(max(1, effects.dispersion)) > _VAGUEST:
        raise refuse("rates", "Too few cells have cases for a trend to be found. Join age bands or periods.")
