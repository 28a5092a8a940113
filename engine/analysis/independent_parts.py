"""How far an input moves cases when its uncertainty has several independent parts.

The parts are the sexes, and the standard normal components of a curve. They are seldom all at an end of their
intervals together, so their moves add as squares.
"""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.projection.model import Policy, PreparedModel
from engine.projection.reference import solve_draws
from engine.projection.sampling import Sampler
from engine.scenario.parts import DiseaseRates
from engine.scenario.values import Curve
from engine.sexes import Sex
from engine.stats.normal import Z_95


def combined(moves: Floats, levels: Floats | float = 1.0) -> Floats:
    """Add up the moves of independent parts into those of their input.

    Args:
        moves: The change in cases [part, end, arm, year] with each part alone at its lower and its upper end.
        levels: How much each part raises the input as a whole, on any scale. It only tells which end is the higher.

    Returns:
        The change in cases [end, arm, year] with the input low and high.
    """
    fall = -np.linalg.norm(moves.min(axis=1).clip(max=0), axis=0)
    rise = np.linalg.norm(moves.max(axis=1).clip(min=0), axis=0)
    rises_with_input = ((moves[:, 1] - moves[:, 0]) * levels).sum(axis=0) >= 0
    return np.where(rises_with_input, [fall, rise], [rise, fall])


def cases_by_component(model: PreparedModel, policy: Policy, sex: Sex, keys: tuple[str, ...]) -> Floats:
    """Solve one sex with each component of some of its curves at -1.96 and at 1.96, and the others at zero.

    Args:
        model: The prepared model.
        policy: The interventions, if any.
        sex: Whose curves move.
        keys: The curves that move, of which at least one is uncertain.

    Returns:
        The cases [component, end, arm, year] of that sex.
    """
    curves = {key: curve for key in keys if isinstance(curve := getattr(model.rates[sex], key), Curve)}
    shared = max(len(curve.log_loadings) for curve in curves.values())
    scaled = tuple(key for key, curve in curves.items() if curve.log_sd)
    sampler = _EachComponent(2 * (shared + len(scaled)), keys=keys, shared=shared, scaled=scaled)
    cases = solve_draws(model.of_sex(sex), policy, sampler).evaluate(model.indicators["cases"], sex)[:, :, 0]
    return cases.swapaxes(0, 1).reshape(-1, 2, len(cases), cases.shape[-1])


@dataclass(frozen=True)
class _EachComponent(Sampler):
    """In place of draws, two rows for each component: first those that the curves share, then each one's `log_sd`."""

    keys: tuple[str, ...] = ()
    shared: int = 0
    scaled: tuple[str, ...] = ()  # the curves that have a `log_sd`

    def disease_curve(self, rates: DiseaseRates, sex: Sex, key: str, points: Floats) -> Floats:
        central, curve = super().disease_curve(rates, sex, key, points), getattr(rates, key)
        if key not in self.keys or not isinstance(curve, Curve):
            return central
        logs = np.zeros((self.size // 2, *points.shape))
        logs[: len(curve.log_loadings)] = curve.loadings(points)
        if key in self.scaled:
            logs[self.shared + self.scaled.index(key)] = curve.log_sd
        return central * np.exp(Z_95 * np.stack([-logs, logs], axis=1)).reshape(central.shape)
