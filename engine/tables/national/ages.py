"""From one year's age groups, open or ragged at the top, to single ages."""

from collections.abc import Sequence

import numpy as np

from engine.arrays import Floats
from engine.tables.labels import Band

SPREAD_TO = 109  # the last age given to an open group, as in the built-in tables
_KEPT_FROM = 100  # after single ages, an open group this old is small, and stays at its first age
_LOWEST_RATE = 1e-6  # for a group with no deaths, which has no logarithm
_YEARLY_RISE = 0.1  # of the logarithm of adults' mortality
_GROWTH_RATES = np.linspace(-0.05, 0.1, 151)  # a year, from one cohort to the next
_LEVEL_FROM = 5  # the number of last known ages that set the level of those filled in


def usual_mortality(ages: Floats) -> Floats:
    """A round logistic curve that no nation is very far from. It lends its shape to the ages that a table lacks."""
    odds = 5e-6 * np.exp(0.118 * ages)
    return 0.0005 + odds / (1 + odds)


def is_spread(bands: Sequence[Band]) -> bool:
    """Whether the last group is an open one that needs single ages."""
    last = bands[-1]
    return last.last is None and (last.first < _KEPT_FROM or any(band.width > 1 for band in bands))


def last_age(bands: Sequence[Band]) -> int:
    last = bands[-1]
    return max(last.first, SPREAD_TO) if is_spread(bands) else last.first + last.width - 1


def single_rates(bands: Sequence[Band], rates: Floats, oldest: int) -> Floats:
    """Interpolate rates to single ages up to `oldest`: their logarithm, by PCHIP through the middle of each group."""
    starts, widths = np.array([(band.first, band.width) for band in bands], dtype=float).T
    middles = starts + widths / 2 + np.where(widths > 1, _off_centre(widths, rates), 0)
    if is_spread(bands) and not np.isnan(rates[-1]):
        tail = np.arange(bands[-1].first + 0.5, oldest + 1, dtype=np.float64)
        middles, rates = np.append(middles[:-1], tail), np.append(rates[:-1], _open_rates(tail, rates[-1]))
    beyond = np.arange(max(starts[-1] + widths[-1], np.ceil(middles[-1])), oldest + 1) + 0.5
    middles, rates = np.append(middles, beyond), np.append(rates, np.full(len(beyond), np.nan))
    rates = _filled(middles, rates)
    ages = np.arange(bands[0].first, oldest + 1) + 0.5
    if len(rates) == len(ages):
        return rates
    if len(rates) == 1:
        return np.repeat(rates, len(ages))
    from scipy.interpolate import PchipInterpolator

    curve = PchipInterpolator(middles, np.log(rates.clip(min=_LOWEST_RATE)))
    inside = ages.clip(middles[0], middles[-1])
    return np.exp(curve(inside) + curve(inside, nu=1) * (ages - inside))


def single_counts(bands: Sequence[Band], counts: Floats, survivors: Floats) -> Floats:
    """Split groups of people into the ages of `survivors`, a life table's. Each group keeps its total."""
    counts, edges = np.nan_to_num(counts), [band.first for band in bands]
    end = last_age(bands) + 1
    if is_spread(bands):
        counts = np.append(counts[:-1], counts[-1] * _open_shares(bands, counts, survivors[: end - edges[0]]))
        edges += range(edges[-1] + 1, end)
    if len(counts) < end - edges[0]:
        from scipy.interpolate import PchipInterpolator

        younger = PchipInterpolator([*edges, end], np.append(0, counts.cumsum()))
        counts = np.diff(younger(np.arange(edges[0], end + 1))).clip(min=0)
    return np.append(counts, np.zeros(len(survivors) - len(counts)))


def by_completed_age(hazards: Floats, first_age: int) -> Floats:
    """Convert hazards [age reached, year], centred on birthdays, to rates by completed age. The last age is lost."""
    rates = (hazards[:-1] + hazards[1:]) / 2
    if first_age == 0:
        rates[0] += hazards[0] / 2  # the newborn met theirs in half a year
    return rates


def _off_centre(widths: Floats, rates: Floats) -> Floats:
    """How far past its midpoint a group's rate applies. Deaths weight its younger ages, a rising curve its older."""
    return (widths**2 / 12 * (_YEARLY_RISE / 2 - np.nan_to_num(rates))).clip(-widths / 4, widths / 4)


def _open_rates(ages: Floats, rate: float) -> Floats:
    """The usual curve, at the level where those who reach the group live 1 / `rate` more years."""
    shape, rate = usual_mortality(ages), max(rate, _LOWEST_RATE)
    level = rate / shape.mean()
    for _ in range(30):
        rates = level * shape
        alive = np.exp(rates - rates.cumsum())
        level *= rate * ((alive * -np.expm1(-rates) / rates)[:-1].sum() + alive[-1] / rates[-1])
    return level * shape


def _open_shares(bands: Sequence[Band], counts: Floats, survivors: Floats) -> Floats:
    """Share an open group as survivors of cohorts that grow at the steady rate that best fits the groups below it."""
    start, ages = bands[-1].first, bands[0].first + np.arange(len(survivors))
    below = [index for index, band in enumerate(bands[:-1]) if band.first + band.width > start - 5]
    shapes = survivors * np.exp(-_GROWTH_RATES[:, None] * (ages - start))  # growth rate, age
    shares = shapes / shapes[:, ages >= start].sum(axis=1, keepdims=True)
    if not below:
        return survivors / survivors.sum()
    implied = counts[-1] * shares[:, (ages >= bands[below[0]].first) & (ages < start)].sum(axis=1)
    return shares[np.abs(implied - counts[below].sum()).argmin(), ages >= start]


def _filled(ages: Floats, rates: Floats) -> Floats:
    """Fill missing rates from the usual curve, at the level of the last known ones, which are noisy one by one."""
    shape, known = usual_mortality(ages), ~np.isnan(rates)
    last = np.flatnonzero(rates > 0 if (rates > 0).any() else known)[-_LEVEL_FROM:]
    return np.where(known, rates, shape * rates[last].sum() / shape[last].sum())
