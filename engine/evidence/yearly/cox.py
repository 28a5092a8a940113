"""Cox's partial likelihood for covariates that change over time, with Efron's treatment of ties."""

from collections.abc import Sequence

import numpy as np

from engine.arrays import Floats, Mask
from engine.evidence.regression.fitting import Model, Point
from engine.evidence.regression.models import spans_of, weighted_square


def cox(starts: Floats, stops: Floats, events: Mask, terms: Floats, names: Sequence[str]) -> Model:
    """A row is at risk after its start, up to and including its stop."""
    spans = spans_of(terms)
    matrix = (terms - terms.mean(axis=0)) / spans
    hits = np.flatnonzero(events)[np.argsort(stops[events])]
    times, firsts, slots, ties = np.unique(stops[hits], return_index=True, return_inverse=True, return_counts=True)
    gone = (np.arange(len(hits)) - firsts[slots]) / ties[slots]  # the share of the tied who have left before each
    enters, leaves = (np.searchsorted(times, x, side="right") for x in (starts, stops))

    def at_risk(values: Floats) -> Floats:
        """A sum over those at risk, for each event."""
        changes = np.bincount(enters, values, len(times) + 1) - np.bincount(leaves, values, len(times) + 1)
        return np.cumsum(changes)[slots] - gone * np.bincount(slots, values[hits])[slots]

    def at(parameters: Floats) -> Point:
        predictors = matrix @ parameters
        rates = np.exp(predictors)
        totals = at_risk(rates)
        means = np.column_stack([at_risk(rates * column) / totals for column in matrix.T])
        hazards = np.append(0, np.cumsum(np.bincount(slots, 1 / totals)))
        exposures = hazards[leaves] - hazards[enters]
        exposures[hits] -= np.bincount(slots, gone / totals)[slots]
        return Point(
            float((predictors[hits] - np.log(totals)).sum()),
            (matrix[hits] - means).sum(axis=0),
            weighted_square(matrix, rates * exposures) - means.T @ means,
        )

    return Model(at, np.zeros(len(names)), names, np.diag(1 / spans))
