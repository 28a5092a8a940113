"""Curves that are short enough to stand in a link."""

import numpy as np

from engine.arrays import Floats
from engine.scenario.values import MAX_COMPONENTS, MAX_LOADING, Curve, four_figures

_CLOSE = 0.004  # in the logarithm of the death rate of the ill, between the few points kept and every age
_MOST_POINTS = 16
_DECIMALS = 3
HIGHEST = 100.0  # that a scenario's curve may reach


def few_points(logs: Floats, weights: Floats) -> list[int]:
    """Ages whose straight lines stay close to some curves [age, curve]. Each line goes as far as it can."""

    def error(first: int, last: int) -> float:
        span = slice(first, last + 1)
        return float(
            (np.abs(np.linspace(logs[first], logs[last], last - first + 1) - logs[span]).T * weights[span]).max()
        )

    tolerance = _CLOSE
    while True:
        kept = [0]
        while kept[-1] < len(logs) - 1:
            kept.append(next(last for last in range(len(logs) - 1, 0, -1) if error(kept[-1], last) < tolerance))
        if len(kept) <= _MOST_POINTS:
            return kept
        tolerance *= 1.25


def components_of(curve: Curve[float]) -> Floats:
    """Component, point."""
    rows = [*curve.log_loadings, *[(curve.log_sd,) * len(curve.at)] * bool(curve.log_sd)]
    return np.array(rows, dtype=float).reshape(-1, len(curve.at))


def rounded_curve(at: Floats, values: Floats, rows: Floats, taken: int) -> float | Curve[float]:
    """A sex's curves share their components. The first `taken` are the incidence's, and owe nothing to the cohort."""
    if not values.any():
        return 0.0
    spread = np.linalg.norm(rows, axis=0)
    figures = {"at": at.tolist(), "values": list(map(four_figures, values.clip(max=HIGHEST)))}
    if not spread.any() or taken + len(rows) > MAX_COMPONENTS:
        return Curve[float](**figures, log_sd=min(round(float(np.median(spread)), _DECIMALS), 1.0))
    widest = MAX_LOADING - len(rows) * 10.0**-_DECIMALS  # rounding must not cross the limit
    rows = (rows * widest / spread.clip(min=widest)).round(_DECIMALS) + 0.0
    return Curve[float](**figures, log_loadings=np.pad(rows, ((taken, 0), (0, 0))).tolist())
