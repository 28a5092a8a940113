"""The unknown curves: where their points stand, and what is assumed of them before any figure."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.calibration.published import MAX_RATE, MAX_RATIO, Band, MortalityCurve, PublishedRates
from engine.sexes import Sex

RATIO_BOUNDS = (0.1, MAX_RATIO)
_RATE_BOUNDS = (1e-8, MAX_RATE)
# The standard deviation of the change, over ten years, in the yearly slope of a curve's logarithm.
_BENDING_BY_AGE = 0.05
_BENDING_BY_DURATION = 0.3
_GUESS_LOG_SD = 5.0  # so wide that it only holds a point on which the figures say nothing
_LEVEL_LOG_SD = 0.001
_MAX_POINTS = 16
_WIDEST_GAP = 12  # years between points
_OPEN_BAND = 10  # years of an open band over which a curve may still change
_USUAL_DURATIONS = (0, 5, 10, 20)


class Spline(NamedTuple):
    """A curve whose logarithm at each point is a parameter."""

    key: Literal["incidence"] | MortalityCurve
    at: Floats
    guess: Floats  # logarithms
    level_after: Sequence[int] | None = None  # for steps in place of a smooth curve: the points that equal the next

    @property
    def log_bounds(self) -> Floats:
        """The lowest and the highest logarithm allowed at each point, as [end, point]."""
        bounds = RATIO_BOUNDS if self.key == "mortality_ratio" else _RATE_BOUNDS
        return np.log(bounds)[:, None].repeat(len(self.at), axis=1)

    def penalty(self) -> tuple[Floats, Floats]:
        """Terms `matrix @ logarithms - target` that are standard normal for a plausible curve."""
        identity, gaps = np.eye(len(self.at)), np.diff(self.at)[:, None]
        if self.level_after is not None:
            bends = np.diff(identity, axis=0)[list(self.level_after)] / _LEVEL_LOG_SD
        else:
            bending = _BENDING_BY_DURATION if self.key == "duration_mortality" else _BENDING_BY_AGE
            decades = (gaps[:-1] + gaps[1:]) / 20
            bends = np.diff(np.diff(identity, axis=0) / gaps, axis=0) / (bending * np.sqrt(decades))
        return np.vstack([bends, identity / _GUESS_LOG_SD]), np.append(np.zeros(len(bends)), self.guess / _GUESS_LOG_SD)


def splines_of(published: PublishedRates, sex: Sex) -> tuple[Spline, Spline]:
    """Lay out incidence and the mortality of the ill, each on its own bands or else on those of prevalence."""
    given, key = published.bands(sex), published.fitted_mortality
    prevalence = given.get("prevalence", [])

    def ages(bands: list[Band]) -> Floats:
        ends = [_edges(some)[-1] for some in (bands, prevalence) if some]
        edges = [published.first_age, *_edges(bands or prevalence), max(ends)]
        return _points(np.minimum(edges, published.closing_age), least_gap=5)

    at = ages(given.get("incidence", []))
    # Without incidence, start as if the ill had been so for ten years.
    guess = _guess(given["incidence"], at) if "incidence" in given else _guess(prevalence, at) - math.log(10)
    incidence = Spline("incidence", at, guess)

    if "duration_mortality" in given:
        return incidence, _steps(given["duration_mortality"])
    if key == "duration_mortality":
        own, at = [], np.array(_USUAL_DURATIONS, dtype=float)
    else:
        own = given.get("mortality_ratio" if key == "mortality_ratio" else "ill_mortality", [])
        at = ages(given.get("mortality_ratio") or given.get("ill_mortality", []))
    if len(own) == 1 and key == "mortality_ratio":  # one figure says nothing of a slope, and a free one runs wild
        at = at[:1]
    usual = 2 if key == "mortality_ratio" else 0.05
    return incidence, Spline(key, at, _guess(own, at) if own else np.full(len(at), math.log(usual)))


def _steps(bands: list[Band]) -> Spline:
    """Lay out a curve that is level within each band: deaths can fall so steeply that a smooth one would swing."""
    at: list[float] = []
    level_after = []
    for band in bands:
        if band.last is None or band.last == band.first:
            at.append(band.first + (0.25 if band.last is None else 0.5))
        else:
            level_after.append(len(at))
            at += [band.first + 0.25, band.last + 0.75]
    return Spline("duration_mortality", np.array(at), _guess(bands, np.array(at)), level_after)


def _end(band: Band) -> int:
    return band.first + _OPEN_BAND if band.last is None else band.last + 1


def _edges(bands: list[Band]) -> list[int]:
    return [*(band.first for band in bands), _end(bands[-1])]


def _points(edges: Floats, least_gap: int) -> Floats:
    """The edges of the bands, with more points inside wide bands and fewer among narrow ones."""
    first, *_, last = distinct = np.unique(edges).tolist()
    gap, points = max(least_gap, (last - first) / (_MAX_POINTS - 1)), [first]
    for left, right in pairwise(distinct):
        for point in np.linspace(left, right, math.ceil((right - left) / _WIDEST_GAP) + 1).round():
            if point - points[-1] >= gap:
                points.append(point)
    return np.array([first, *points[1:-1], last], dtype=float)


def _guess(bands: list[Band], at: Floats) -> Floats:
    middles, values = zip(*(((band.first + _end(band)) / 2, band.value) for band in bands if band.value), strict=True)
    return np.interp(at, middles, np.log(values))
