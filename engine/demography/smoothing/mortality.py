"""One sex's death rates, smoothed or extended by a model, with the notes that say so."""

from dataclasses import replace
from typing import Literal

import numpy as np

from engine.arrays import Floats
from engine.demography.smoothing import makeham
from engine.demography.smoothing.age_period_cohort import AgePeriodCohort, fit_age_period_cohort
from engine.demography.smoothing.lee_carter import LeeCarter, fit_lee_carter
from engine.demography.smoothing.rates import failed_fit, survivors, without_zeros
from engine.messages import Message, refuse
from engine.tables.surface import MAX_DEATH_RATE, Surface

Forecaster = Literal["lee-carter", "age-period-cohort"]
Smoother = Literal["gompertz-makeham", Forecaster]

_NAMES = {
    "gompertz-makeham": Message("a Gompertz-Makeham curve for each birth cohort"),
    "lee-carter": Message("the Lee-Carter model"),
    "age-period-cohort": Message("an age-period-cohort model"),
}
_RECENT_YEARS = 5
_ERRATIC = 0.25  # a rate this far from its recent mean is taken for chance


def smooth(mortality: Surface, method: Smoother, fit_from: int) -> tuple[Surface, list[Message]]:
    on_oldest = []
    if method == "gompertz-makeham":
        smoothed = makeham.smooth_by_cohort(mortality)
        youngest, oldest, first = max(makeham.YOUNGEST, mortality.first_age), makeham.OLDEST, mortality.first_year
    else:
        model = _fit(method, mortality, fit_from)
        smoothed = _with_fitted_rates(mortality, model)
        youngest, oldest, first = model.table.first_age, model.table.last_age, model.table.first_year
        if oldest < mortality.last_age:
            on_oldest = [Message("Above age {age} deaths are too few to fit, so that age's rate is used.", age=oldest)]
    if not (smoothed.values <= MAX_DEATH_RATE).all():
        raise failed_fit()
    note = Message(
        "Death rates at ages {youngest} to {oldest}, from {first} to {last}, were smoothed by {model}. "
        "They moved by {moved:.1f}% on average.",
        youngest=youngest,
        oldest=oldest,
        first=first,
        last=mortality.last_year,
        model=_NAMES[method],
        moved=100 * _mean_move(mortality, smoothed, youngest, first),
    )
    return smoothed, [note, *on_oldest]


def extend(
    mortality: Surface, observed: Surface, method: Forecaster, fit_from: int, until: int
) -> tuple[Surface, list[Message]]:
    """Extend `mortality` to `until`, its last rates changing as those of a model fitted to `observed` do."""
    model = _fit(method, observed, fit_from)
    ages, years = mortality.grid()
    start, steadied = _starting_rates(mortality)
    future = start[:, None] * model.rates(ages, np.arange(years[-1] + 1, until + 1)) / model.rates(ages, years[-1:])
    if len(beyond := np.flatnonzero(~(future <= MAX_DEATH_RATE).all(axis=0))):
        raise refuse(
            "",
            "The fitted trend takes death rates above {high:g} per person-year in {year}. Stop at an earlier year, "
            "or fit other years.",
            high=MAX_DEATH_RATE,
            year=mortality.last_year + 1 + int(beyond[0]),
        )
    notes = [
        Message(
            "Death rates were extended from {last} to {until} by {model}, fitted from {first} on. Its drift is "
            "{change:+.2f}% a year (95% interval {lower:+.2f}% to {upper:+.2f}%).",
            last=mortality.last_year,
            until=until,
            model=_NAMES[method],
            first=model.table.first_year,
            **model.drift.in_percent(),
        )
    ]
    if steadied:
        notes.append(
            Message(
                "Where the rate of {last} was zero or erratic, the extension starts from the mean of the last "
                "{years} years. Ages concerned: {count}.",
                last=mortality.last_year,
                years=_RECENT_YEARS,
                count=steadied,
            )
        )
    return replace(mortality, values=np.hstack([mortality.values, future])), notes


def _fit(method: Forecaster, mortality: Surface, first_year: int) -> LeeCarter | AgePeriodCohort:
    if method == "lee-carter":
        return fit_lee_carter(mortality, first_year)
    return fit_age_period_cohort(mortality, first_year)


def _with_fitted_rates(mortality: Surface, model: LeeCarter | AgePeriodCohort) -> Surface:
    ages, years = mortality.grid()
    fitted = (ages >= model.table.first_age) & (years >= model.table.first_year)
    return replace(mortality, values=np.where(fitted, model.rates(ages, years), mortality.values))


def _mean_move(before: Surface, after: Surface, youngest: int, first_year: int) -> float:
    """The deaths that smoothing adds or takes away, cell by cell, as a share of all. The last age may be open."""
    cells = np.s_[youngest - before.first_age : -1, first_year - before.first_year :]
    people, rates = survivors(before)[cells], before.values[cells]
    return float((people * np.abs(after.at(*before.grid())[cells] - rates)).sum() / (people * rates).sum())


def _starting_rates(mortality: Surface) -> tuple[Floats, int]:
    """The last year's rates, without the chance values that would last for ever; and how many those were."""
    last, recent = mortality.values[:, -1], without_zeros(mortality.values[:, -_RECENT_YEARS:].mean(axis=1))
    erratic = np.abs(last / recent - 1) > _ERRATIC
    return np.where(erratic, recent, last), int(erratic.sum())
