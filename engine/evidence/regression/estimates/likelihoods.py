"""The likelihoods of binary, polytomous and conditional logistic regression, and of Cox's model.

`baseline` holds the columns that stand for an intercept: one of ones, with or without a trend; or indicators, of which
each row has one. `terms` holds the others. Both are by row and column.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import combinations, combinations_with_replacement
from math import comb
from typing import Literal

import numpy as np

from engine.arrays import Floats, Integers, Mask
from engine.evidence.regression.estimates.fitting import Regression, RegressionFit
from engine.messages import refuse
from engine.stats.covariates import Covariate
from engine.stats.cox import RiskSets, partial_likelihood
from engine.stats.design_matrix import Design
from engine.stats.newton import Point

Link = Literal["logit", "cloglog"]

_LARGEST_PREDICTOR = 300
_MOST_CELLS = 40_000_000  # of a design matrix, which a fit holds about three times
_MOST_CHOICES = 2_000_000  # of the cases, over all matched sets


class Binary:
    """Regression of a yes-or-no event. The parameters are those of the baseline, then those of the terms."""

    def __init__(self, baseline: Floats, terms: Floats, names: Sequence[str], events: Mask, link: Link) -> None:
        self._matrix, to_units, ones = _standardised(baseline, terms)
        self._events, self._link = np.flatnonzero(events), link
        risk = events.mean()
        start = ones * np.log(risk / (1 - risk) if link == "logit" else -np.log1p(-risk))
        expected = self._expected_information if link == "cloglog" else None
        self.model = Regression(self._at, start, [""] * baseline.shape[1] + list(names), to_units, expected)

    def risks(self, fit: RegressionFit) -> Floats:
        odds = self._exponentials(fit.standardised)
        return odds / (1 + odds) if self._link == "logit" else -np.expm1(-odds)

    def clustered(self, fit: RegressionFit, clusters: Integers) -> RegressionFit:
        """Replace the covariance by the sandwich estimate for these clusters, with no small-sample factor."""
        _, slopes, _ = self._by_row(fit.standardised)
        scores = np.array([np.bincount(clusters, slopes * column) for column in self._matrix.T])
        influences = fit.covariance @ np.linalg.solve(self.model.to_units.T, scores)
        return replace(fit, covariance=influences @ influences.T)

    def _exponentials(self, parameters: Floats) -> Floats:
        """Each row's odds under the logit link, or its rate under the complementary log-log."""
        return np.exp(np.clip(self._matrix @ parameters, -_LARGEST_PREDICTOR, _LARGEST_PREDICTOR))

    def _by_row(self, parameters: Floats) -> tuple[Floats, Floats, Floats]:
        """The log-likelihood, its slope in the linear predictor, and minus its curvature."""
        every = self._exponentials(parameters)
        hit = every[self._events]
        if self._link == "logit":
            logs, slopes, weights = -np.log1p(every), -every / (1 + every), every / (1 + every) ** 2
            logs[self._events], slopes[self._events] = -np.log1p(1 / hit), 1 / (1 + hit)
        else:
            logs, slopes, weights = -every, -every, every
            slope = _cloglog_slope(hit)
            logs[self._events], slopes[self._events] = np.log(-np.expm1(-hit)), slope
            weights[self._events] = slope * (hit + slope - 1)
        return logs, slopes, weights

    def _at(self, parameters: Floats) -> Point:
        logs, slopes, weights = self._by_row(parameters)
        return Point(float(logs.sum()), slopes @ self._matrix, _weighted_square(self._matrix, weights))

    def _expected_information(self, parameters: Floats) -> Floats:
        rates = self._exponentials(parameters)
        return _weighted_square(self._matrix, rates * _cloglog_slope(rates))


class Polytomous:
    """Multinomial logistic regression on `outcomes` of 0 or a cause from 1, with `Binary`'s parameters for each."""

    def __init__(self, baseline: Floats, terms: Floats, names: Sequence[str], outcomes: Integers) -> None:
        self._matrix, to_units, ones = _standardised(baseline, terms)
        self._outcomes, counts = outcomes, np.bincount(outcomes)
        self._causes = len(counts) - 1
        start = np.outer(np.log(counts[1:] / counts[0]), ones).ravel()
        labels = ([""] * baseline.shape[1] + list(names)) * self._causes
        self.model = Regression(self._at, start, labels, np.kron(np.eye(self._causes), to_units).astype(float))

    def probabilities(self, parameters: Floats) -> Floats:
        """The probabilities [outcome, row], from standardised parameters."""
        predictors = parameters.reshape(self._causes, -1) @ self._matrix.T
        odds = np.exp(np.clip(predictors, -_LARGEST_PREDICTOR, _LARGEST_PREDICTOR))
        return np.vstack([np.ones(len(self._matrix)), odds]) / (1 + odds.sum(axis=0))

    def _at(self, parameters: Floats) -> Point:
        probabilities, causes = self.probabilities(parameters), range(self._causes)
        risks, width = probabilities[1:], self._matrix.shape[1]
        residuals = (self._outcomes == np.arange(1, self._causes + 1)[:, None]) - risks
        information = np.empty((self._causes, width, self._causes, width))
        for one, other in combinations_with_replacement(causes, 2):
            weights = risks[one] * ((one == other) - risks[other])
            information[one, :, other] = information[other, :, one] = _weighted_square(self._matrix, weights)
        log_likelihood = np.log(probabilities[self._outcomes, np.arange(len(self._matrix))]).sum()
        return Point(
            float(log_likelihood), (residuals @ self._matrix).ravel(), information.reshape(len(parameters), -1)
        )


def case_choices(matrix: Floats, sets: Integers, cases: Mask) -> tuple[Floats, Integers]:
    """List every way to choose each set's cases, as the sum of their terms less the true cases', with its set."""
    matrix = matrix[np.lexsort((~cases, sets))]  # so the first choice of a set is the true one
    sizes, counts = np.bincount(sets), np.bincount(sets[cases])
    starts = np.cumsum(sizes) - sizes
    shapes, repeats = np.unique(np.column_stack([sizes, counts]), axis=0, return_counts=True)
    total = sum(comb(*shape) * repeat for shape, repeat in zip(shapes.tolist(), repeats.tolist(), strict=True))
    if total > min(_MOST_CHOICES, _MOST_CELLS // matrix.shape[1]):
        raise refuse(
            "matched_set",
            "These sets hold too many people and cases to be matched sets. Use logistic regression, with what was"
            " matched among its covariates.",
        )
    blocks, lengths = [], []
    for size, count in shapes.tolist():
        firsts = starts[(sizes == size) & (counts == count)]
        is_mirrored = 2 * count > size  # choosing the controls is the same, and quicker
        picks = np.array(list(combinations(range(size), size - count if is_mirrored else count)))
        sums = np.zeros((len(firsts), len(picks), matrix.shape[1]))  # set, choice, term
        for members in picks.T:
            sums += matrix[firsts[:, None] + members]
        blocks.append((sums[:, -1:] - sums if is_mirrored else sums - sums[:, :1]).reshape(-1, matrix.shape[1]))
        lengths += [len(picks)] * len(firsts)
    return np.concatenate(blocks), np.repeat(np.arange(len(lengths)), lengths)


def conditional(choices: Floats, sets: Integers, design: Design) -> Regression:
    """The exact conditional likelihood of matched sets, from their `case_choices`."""
    spans = np.abs(choices).max(axis=0)
    if not (varies := spans > 1e-12 * _spans(design.matrix)).all():
        raise refuse(
            "",
            "{name} is the same for all the members of each set, so matching already adjusts for it, and it has no"
            " ratio. Leave it out.",
            name=design.names[int(varies.argmin())],
        )
    matrix, starts = choices / spans, np.flatnonzero(np.diff(sets, prepend=-1))

    def at(parameters: Floats) -> Point:
        odds = np.exp(matrix @ parameters)
        totals = np.add.reduceat(odds, starts)
        shares = odds / totals[sets]
        means = np.add.reduceat(shares[:, None] * matrix, starts)
        return Point(-float(np.log(totals).sum()), -means.sum(axis=0), _weighted_square(matrix - means[sets], shares))

    return Regression(at, np.zeros(len(spans)), design.names, np.diag(1 / spans))


def cox(starts: Floats, stops: Floats, events: Mask, terms: Floats, names: Sequence[str]) -> Regression:
    """Cox's model with Efron's ties. A row is at risk after its start, up to and including its stop."""
    spans = _spans(terms)
    likelihood = partial_likelihood(RiskSets(starts, stops, events), terms / spans, "efron")
    return Regression(likelihood, np.zeros(len(names)), names, np.diag(1 / spans))


def check_cells(cells: float) -> None:
    if cells > _MOST_CELLS:
        raise refuse("covariates", "The model is too large for so many rows. Choose fewer covariates, or fewer rows.")


def width_of(variables: Mapping[str, Covariate]) -> int:
    """The number of columns that these variables take in a design matrix."""
    return sum(max(len(variable.levels) - 1, 1) for variable in variables.values())


def _weighted_square(matrix: Floats, weights: Floats) -> Floats:
    return (matrix.T * weights) @ matrix


def _spans(terms: Floats) -> Floats:
    spans = np.ptp(terms, axis=0)
    return np.where(spans > 0, spans, 1.0)


def _standardised(baseline: Floats, terms: Floats) -> tuple[Floats, Floats, Floats]:
    """Return the standardised matrix, the way back to the terms' units, and 1 at each column of the intercept."""
    width, means, spans = baseline.shape[1], terms.mean(axis=0), _spans(terms)
    matrix = np.empty((len(terms), width + len(means)), order="F")
    matrix[:, :width], matrix[:, width:] = baseline, (terms - means) / spans
    ones = np.zeros(matrix.shape[1])
    ones[: 1 if baseline[:, 0].all() else width] = 1
    to_units = np.diag(np.concatenate([np.ones(width), 1 / spans]))
    to_units[:, width:] -= np.outer(ones, means / spans)
    return matrix, to_units, ones


def _cloglog_slope(rates: Floats) -> Floats:
    return rates * np.exp(-rates) / -np.expm1(-rates)
