"""Estimating equations for the mean of pseudo-values, which may lie outside the range of a link."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.cohorts.regression.indicators import IDENTITY, Link
from engine.cohorts.regression.intervals import Sandwich
from engine.cohorts.regression.penalised_least_squares import choose_penalty, smoother
from engine.messages import refuse

_MAX_STEPS = 200
_STEP_SIZES = 0.5 ** np.arange(30)
_TOLERANCE = 1e-7  # on the scale of the link
_SMOOTHING_ROUNDS = 3


class _Equations(NamedTuple):
    matrix: Floats  # person, column
    outcomes: Floats
    link: Link

    def residuals(self, coefficients: Floats) -> Floats:
        return self.outcomes - self.link.invert(self.matrix @ coefficients)

    def slopes(self, coefficients: Floats) -> Floats:
        """Return the derivatives of each person's mean, as [person, column]."""
        return self.link.slope(self.matrix @ coefficients)[:, None] * self.matrix

    def solve(self, coefficients: Floats, penalty: Floats) -> Floats:
        """Gauss-Newton from `coefficients`, with each step halved until it helps."""

        def loss(trial: Floats) -> float:
            return (self.residuals(trial) ** 2).sum() + ((penalty @ trial) ** 2).sum()

        for _ in range(_MAX_STEPS):
            slopes, working = self.linearised(coefficients)
            step = smoother(slopes, penalty) @ working - coefficients
            if np.abs(self.matrix @ step).max() < _TOLERANCE:
                return coefficients + step
            ceiling = loss(coefficients) * (1 + 1e-12)  # the last steps gain less than rounding hides
            size = next((size for size in _STEP_SIZES if loss(coefficients + size * step) <= ceiling), None)
            if size is None:
                break
            coefficients = coefficients + size * step
        raise np.linalg.LinAlgError

    def linearised(self, coefficients: Floats) -> tuple[Floats, Floats]:
        """The matrix and the outcomes of the nearest linear problem."""
        slopes = self.slopes(coefficients)
        return slopes, slopes @ coefficients + self.residuals(coefficients)


def solve_equations(matrix: Floats, outcomes: Floats, link: Link, bendings: Sequence[Floats] = ()) -> Sandwich:
    """Regress the mean of `outcomes` through a link, with sandwich errors. The first column is the intercept."""
    equations, coefficients = _Equations(matrix, outcomes, link), np.zeros(matrix.shape[1])
    try:
        with np.errstate(all="ignore"):  # a step that overflows is halved
            coefficients[0] = link.apply(outcomes.mean())
            for _ in range(_SMOOTHING_ROUNDS if bendings and link is not IDENTITY else 1):
                penalty = choose_penalty(*equations.linearised(coefficients), bendings, len(outcomes))
                coefficients = equations.solve(coefficients, penalty)
    except np.linalg.LinAlgError:
        raise refuse(
            "link",
            "No ratio fits these pseudo-values, as when their mean in some group is outside the possible range. "
            "Use the identity link, or fewer terms.",
        ) from None
    influences = smoother(equations.slopes(coefficients), penalty) * equations.residuals(coefficients)
    return Sandwich(coefficients, influences @ influences.T)
