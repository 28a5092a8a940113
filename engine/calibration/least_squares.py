"""The curves of one sex that come closest to its published bands, by weighted least squares."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.calibration.implied_rates import Tallies
from engine.calibration.published import Band
from engine.calibration.result import Agreement
from engine.calibration.splines import Spline
from engine.scenario.parts import DiseaseRates
from engine.scenario.values import Curve, Multiple
from engine.stats.normal import Z_95
from engine.tables.band_columns import RateKind

ASSUMED_MARGIN = 0.2  # a value without an interval may be divided or multiplied by one plus this
LEAST_LOG_SD = 0.01  # a curve of a few points cannot follow a band more closely, however large the study
MAX_STEPS = 100
_NUDGE = 1e-6  # of a logarithm, for derivatives


class Observation(NamedTuple):
    kind: RateKind
    band: Band
    lower: float  # given or assumed
    upper: float

    @property
    def is_assumed(self) -> bool:
        return self.band.upper != self.upper

    @property
    def log_sd(self) -> float:
        sides = 2 if self.band.value else 1
        return max(self._log(self.upper) - self._log(self.lower), sides * Z_95 * LEAST_LOG_SD) / (sides * Z_95)

    def miss(self, fitted: float) -> float:
        """How far `fitted` lies above the value, in standard errors."""
        return (self._log(fitted) - self._log(self.band.value)) / self.log_sd

    def _log(self, value: float) -> float:
        """Take the logarithm, shifted to a nearly linear scale where the interval reaches 0."""
        return math.log(value if self.lower else value + self.upper)


def observations_of(given: dict[RateKind, list[Band]]) -> list[Observation]:
    return [Observation(kind, band, *_interval(kind, band, bands)) for kind, bands in given.items() for band in bands]


def _interval(kind: RateKind, band: Band, bands: list[Band]) -> tuple[float, float]:
    if band.lower is not None and band.upper:
        return band.lower, band.upper
    if not band.value:
        return 0.0, min(other.value for other in bands if other.value)
    most = 1.0 if kind == "prevalence" else math.inf
    return band.value / (1 + ASSUMED_MARGIN), min(band.value * (1 + ASSUMED_MARGIN), most)


class Point(NamedTuple):
    """The tallies at some parameters, and with each parameter nudged in turn."""

    tallies: Tallies
    nudged: list[Tallies]

    def slopes(self, quantity: Callable[[Tallies], Floats]) -> Floats:
        """Derivatives [item of the quantity, parameter]."""
        return (np.array([quantity(tallies) for tallies in self.nudged]) - quantity(self.tallies)).T / _NUDGE


@dataclass(frozen=True, eq=False)
class CurveFit:
    splines: tuple[Spline, ...]
    observations: list[Observation]
    parameters: Floats  # the logarithm at each point of each spline
    point: Point
    misses: Floats  # observation: in standard errors
    jacobian: Floats  # term (the observations, then the penalties), parameter
    converged: bool

    @cached_property
    def _root(self) -> Floats:
        _, sizes, directions = np.linalg.svd(self.jacobian, full_matrices=False)
        return directions.T / sizes

    @cached_property
    def agreement(self) -> Agreement:
        from scipy.special import chdtrc

        influence = self.jacobian[: len(self.misses)] @ self._root
        used = 2 * (influence**2).sum() - ((influence.T @ influence) ** 2).sum()  # tr(2H − H²) of the hat matrix
        chi_square, freedom = float(self.misses @ self.misses), max(float(len(self.misses) - used), 1.0)
        return Agreement(chi_square, freedom, float(chdtrc(freedom, chi_square)))

    @cached_property
    def spread(self) -> Floats:
        """A square root [parameter, component] of the covariance, widened to match any misfit."""
        chi_square, freedom, _ = self.agreement
        return self._root * (1 if self.agreement.is_good else np.sqrt(chi_square / freedom))

    @property
    def rates(self) -> DiseaseRates:
        return _rates(self.splines, self.parameters)


def by_spline(splines: tuple[Spline, ...], values: Floats) -> list[tuple[Spline, Floats]]:
    """Each spline with its part of the last axis, which runs over the parameters."""
    ends = np.cumsum([len(spline.at) for spline in splines])
    return list(zip(splines, np.split(values, ends[:-1], axis=-1), strict=True))


def _rates(splines: tuple[Spline, ...], parameters: Floats) -> DiseaseRates:
    """Turn parameters into a disease's curves. They are not validated, since a nudge may cross a bound."""
    curves = {
        spline.key: Curve[Multiple].model_construct(at=tuple(spline.at), values=tuple(np.exp(logs)))
        for spline, logs in by_spline(splines, parameters)
    }
    return DiseaseRates.model_construct(None, **curves)


def fit_curves(
    splines: tuple[Spline, ...], observations: list[Observation], implied: Callable[[DiseaseRates], Tallies]
) -> CurveFit:
    from scipy.linalg import block_diag
    from scipy.optimize import least_squares

    matrices, targets = zip(*(spline.penalty() for spline in splines), strict=True)
    penalty, target = block_diag(*matrices), np.concatenate(targets)
    low, high = np.hstack([spline.log_bounds for spline in splines])

    def tallies_at(parameters: Floats) -> Tallies:
        return implied(_rates(splines, parameters))

    def misses(tallies: Tallies) -> Floats:
        return np.array([x.miss(tallies[x.kind].over(x.band.first, x.band.last)) for x in observations])

    @lru_cache(maxsize=1)  # the optimiser's last derivatives are those of the result
    def point_at(*parameters: float) -> Point:
        here = np.array(parameters)
        return Point(tallies_at(here), [tallies_at(there) for there in here + _NUDGE * np.eye(len(here))])

    found = least_squares(
        lambda parameters: np.append(misses(tallies_at(parameters)), penalty @ parameters - target),
        np.concatenate([spline.guess for spline in splines]).clip(low + 0.01, high - 0.01),
        lambda parameters: np.vstack([point_at(*parameters).slopes(misses), penalty]),
        bounds=(low, high),
        ftol=1e-5,
        xtol=None,  # short steps are no sign of a minimum
        max_nfev=MAX_STEPS,
    )
    return CurveFit(
        splines, observations, found.x, point_at(*found.x), found.fun[: len(observations)], found.jac, found.success
    )
