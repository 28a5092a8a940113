"""The curves of one sex that come closest to its published bands."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.calibration.implied_rates import Tallies
from engine.calibration.observations import Observation
from engine.calibration.result import Agreement
from engine.calibration.splines import Spline
from engine.scenario.parts import DiseaseRates
from engine.scenario.values import Curve, Multiple

MAX_STEPS = 100
_NUDGE = 1e-6  # of a logarithm, for derivatives

Measuring = Callable[[DiseaseRates], Tallies]


class Point(NamedTuple):
    """The measures at some parameters, and with each parameter nudged in turn."""

    tallies: Tallies
    nudged: list[Tallies]

    def slopes(self, quantity: Callable[[Tallies], Floats]) -> Floats:
        """Derivatives [item of the quantity, parameter]."""
        return (np.array([quantity(tallies) for tallies in self.nudged]) - quantity(self.tallies)).T / _NUDGE


@dataclass(frozen=True, eq=False)
class Fit:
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
    """Not validated: a nudge may cross a bound."""
    curves = {
        spline.key: Curve[Multiple].model_construct(at=tuple(spline.at), values=tuple(np.exp(logs)))
        for spline, logs in by_spline(splines, parameters)
    }
    return DiseaseRates.model_construct(None, **curves)


def fit_curves(splines: tuple[Spline, ...], observations: list[Observation], measure: Measuring) -> Fit:
    from scipy.linalg import block_diag
    from scipy.optimize import least_squares

    matrices, targets = zip(*(spline.penalty() for spline in splines), strict=True)
    penalty, target = block_diag(*matrices), np.concatenate(targets)
    low, high = np.hstack([spline.log_bounds for spline in splines])

    def tallies_at(parameters: Floats) -> Tallies:
        return measure(_rates(splines, parameters))

    def misses(tallies: Tallies) -> Floats:
        return np.array([x.miss(tallies[x.measure].over(x.band.first, x.band.last)) for x in observations])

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
    return Fit(
        splines, observations, found.x, point_at(*found.x), found.fun[: len(observations)], found.jac, found.success
    )
