"""Penalised least squares, with the weight of each penalty chosen by generalised cross-validation."""

from collections.abc import Sequence

import numpy as np

from engine.arrays import Floats

# Of a penalty's size over that of the data: from next to no smoothing, to a straight line.
_LOG_WEIGHTS = np.linspace(-4, 8, 121)
_SWEEPS = 3


def triangle_of(matrix: Floats) -> Floats:
    """Return the R of a QR decomposition, which gives the same sums of squares as all the rows of `matrix`."""
    return np.asarray(np.linalg.qr(matrix, mode="r"))


def smoother(matrix: Floats, penalty: Floats) -> Floats:
    """Return the matrix [column, row] from outcomes to coefficients. `penalty` holds more rows, with outcomes of 0."""
    from scipy.linalg import solve_triangular

    orthogonal, triangle = np.linalg.qr(np.vstack([matrix, penalty]))
    return solve_triangular(triangle, orthogonal[: len(matrix)].T, check_finite=False)


def choose_penalty(matrix: Floats, outcomes: Floats, bendings: Sequence[Floats], people: float) -> Floats:
    """Search the weight of each of the `bendings` in turn, and return their rows times the roots of the weights."""
    if not bendings:
        return np.empty((0, matrix.shape[1]))
    triangle = triangle_of(np.column_stack([matrix, outcomes]))
    matrix, outcomes = triangle[:, :-1], triangle[:, -1]
    scaled = [root * np.linalg.norm(matrix[:, root.any(axis=0)]) / np.linalg.norm(root) for root in bendings]

    def penalty(log_weights: Floats) -> Floats:
        return np.vstack([root * 10 ** (log / 2) for root, log in zip(scaled, log_weights, strict=True)])

    def score(log_weights: Floats) -> float:
        hat = matrix @ smoother(matrix, penalty(log_weights))
        return ((outcomes - hat @ outcomes) ** 2).sum() / (people - hat.trace()) ** 2

    best = np.zeros(len(bendings))
    for is_searched in np.tile(np.eye(len(best), dtype=bool), (min(len(best), _SWEEPS), 1)):
        best = min((np.where(is_searched, log, best) for log in _LOG_WEIGHTS), key=score)
    return penalty(best)
