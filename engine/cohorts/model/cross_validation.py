"""How much to smooth each spline, by approximate leave-one-out cross-validation."""

from collections.abc import Callable

import numpy as np

from engine.arrays import Floats
from engine.cohorts.model.baselines import roughness
from engine.cohorts.model.levenberg_marquardt import Maximum, maximise
from engine.cohorts.model.likelihood import Likelihood

_STRIDES = (1.0, 1.0, 0.5, 0.25)  # powers of ten, one for each sweep over the transitions
_REACH = 5  # powers of ten on either side of the first guess
_GAIN = 1e-3  # in the score: less is not worth a move


def cross_validate(likelihood: Likelihood, start: Floats, tick: Callable[[], None]) -> tuple[list[float], Floats]:
    """Search the smoothing one transition at a time, and return the best with the parameters that go with it."""
    guess = _first_guess(likelihood, start)
    tried: dict[tuple[float, ...], Maximum] = {}

    def fitted(powers: Floats, parameters: Floats) -> Maximum:
        if (key := tuple(powers)) not in tried:
            tried[key] = maximise(likelihood, parameters, likelihood.penalty(list(guess * 10**powers)), tick)
        return tried[key]

    powers = np.zeros(3)
    while (best := fitted(powers, start)).covariance is None and powers[0] < _REACH:
        powers = powers + 1
    for stride in _STRIDES if best.covariance is not None else ():
        for move in stride * np.kron(np.eye(3), [[1], [-1]]):
            while np.abs(powers + move).max() <= _REACH:
                trial = fitted(powers + move, best.parameters)
                if trial.score < best.score + _GAIN:
                    break
                powers, best = powers + move, trial
    return (guess * 10**powers).tolist(), best.parameters


def _first_guess(likelihood: Likelihood, start: Floats) -> Floats:
    """Return the smoothing at which each penalty weighs about as much as the data."""
    information = (likelihood(likelihood.coefficients(start)).scores ** 2).sum(axis=0)
    return np.array(
        [information[part.curve].sum() / (roughness(part.baseline.knots) ** 2).sum() for part in likelihood.parts]
    )
