"""The likelihood of one stratum, and the penalty on its splines."""

from collections.abc import Sequence
from typing import NamedTuple, get_args

import numpy as np

from engine.arrays import Floats
from engine.cohorts.model.baselines import Part, pieces, roughness
from engine.cohorts.model.likelihood_kernel import Curves, People, Scratch, evaluate
from engine.cohorts.model.onsets import possible_onsets
from engine.cohorts.model.specification import Family, Mortality
from engine.tables.people.cohort import Cohort


class Evaluation(NamedTuple):
    value: float
    scores: Floats  # person, coefficient
    information: Floats  # minus the Hessian


class Likelihood:
    """The log-likelihood as a function of the coefficients: the parameters, with those of a spline squared."""

    def __init__(self, cohort: Cohort, design: Floats, parts: Sequence[Part], mortality: Mortality) -> None:
        self.parts = parts
        baselines = [part.baseline for part in parts]
        spline = baselines[0].family == "spline"
        self._width = baselines[0].size + spline  # slots for each transition
        self.squared = np.zeros(parts[-1].effects.stop, dtype=bool)

        loads, slots = np.ones((len(cohort), len(self.squared))), np.zeros(len(self.squared), dtype=np.int64)
        for index, part in enumerate(parts):
            self.squared[part.curve] = spline
            loads[:, part.effects] = design[:, part.columns]
            slots[part.effects] = index * self._width
            slots[part.curve] = index * self._width + np.arange(spline, self._width)
        entry, end = np.array(cohort.entry, dtype=float), np.array(cohort.end, dtype=float)
        self._people = People(entry, end, np.array(cohort.died, dtype=bool), cohort.diagnosed, loads, slots)
        self._onsets = possible_onsets(cohort, baselines, mortality != "markov")
        self._curves = Curves(
            family=get_args(Family).index(baselines[0].family),
            mortality=get_args(Mortality).index(mortality),
            centres=np.array([baseline.centre for baseline in baselines]),
            knots=np.array([baseline.knots for baseline in baselines]),
            pieces=np.array([pieces(baseline.knots) for baseline in baselines]) if spline else np.empty((3, 0, 0, 0)),
            shapes=np.empty((3, self._width - 1)),
        )

    def __call__(self, coefficients: Floats) -> Evaluation:
        loads, slots = self._people.loads, self._people.slots
        transition, place = np.divmod(slots, self._width)
        levels = np.where((place == 0)[:, None] & (transition[:, None] == range(3)), coefficients[:, None], 0)
        curves = self._curves._replace(shapes=coefficients[place > 0].reshape(3, -1))
        count = 3 * self._width
        shared, path, fork, sums = np.empty((4, 3, count))
        scratch = Scratch(np.empty(3), shared, path, fork, np.empty(count), sums, np.empty((count, count)))
        values, scores, lower = np.empty(len(loads)), np.empty(loads.shape), np.zeros((len(slots), len(slots)))
        with np.errstate(all="ignore"):  # the optimiser rejects a step to where nothing is finite
            evaluate(self._people, self._onsets, curves, np.exp(loads @ levels), scratch, values, scores, lower)
            return Evaluation(float(values.sum()), scores, -lower - np.tril(lower, -1).T)

    def penalty(self, smoothing: Sequence[float] | None) -> Floats:
        """Return the root [row, coefficient] of the penalty, which is `|root @ coefficients|²`."""
        blocks = [np.zeros((0, len(self.squared)))]
        for part, kappa in zip(self.parts, smoothing or (), strict=False):
            rows = np.sqrt(kappa) * roughness(part.baseline.knots)
            blocks.append(np.pad(rows, ((0, 0), (part.curve.start, len(self.squared) - part.curve.stop))))
        return np.vstack(blocks)

    def coefficients(self, parameters: Floats) -> Floats:
        return np.where(self.squared, parameters**2, parameters)

    def parameters(self, coefficients: Floats) -> Floats:
        return np.where(self.squared, np.sqrt(np.abs(coefficients)), coefficients)

    def stretch(self, parameters: Floats) -> Floats:
        """The derivative of each coefficient in its parameter."""
        return np.where(self.squared, 2 * parameters, 1.0)
