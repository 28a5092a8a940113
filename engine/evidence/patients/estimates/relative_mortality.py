"""Models of the ratio to the population's death rate: Weibull, exponential, and Andersen's form of Cox's."""

from typing import Literal, NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.evidence.patients.estimates.follow_up import SLIVER, Patients, Segments
from engine.evidence.patients.estimates.pohar_perme import LogNormal
from engine.evidence.patients.estimates.weibull import Weibull, fit_weibull
from engine.stats.cox import Ties, partial_likelihood
from engine.stats.newton import LikelihoodFit, maximise

RatioModel = Literal["weibull", "exponential", "cox"]

_STEPS = (1 / 64, 1 / 16, 0.125, 0.25, 0.5, 1.0, 2.0, 5.0, 10.0)  # years
_MOST_BANDS = 15
_STILL_FOLLOWED = 0.1  # of the most patients ever at risk together, where the last band ends


class RatioFit(NamedTuple):
    model: RatioModel
    fit: LikelihoodFit
    deaths: Floats  # that the model expects, by segment
    shape_test: float | None = None  # the likelihood-ratio statistic of Weibull against exponential

    def observed(self, patients: Patients, segments: Segments) -> tuple[Floats, LogNormal]:
        """Return the middles of even bands of time, and the ratio in each at the mean covariates, in any shape."""
        edges, centred = _even_edges(patients), patients.design - patients.design.mean(axis=0)
        effects, segments = self.fit.parameters[int(self.model != "cox") :][: centred.shape[1]], segments.cut(edges)
        band, weights = np.searchsorted(edges, segments.end), np.exp(centred @ effects)[segments.patient]
        deaths = np.bincount(band[segments.last], patients.died, len(edges))[1 : len(edges)]
        due = np.bincount(band, segments.expected * weights, len(edges))[1 : len(edges)]
        ratios = LogNormal(deaths / np.where(due > 0, due, np.nan), 1 / np.sqrt(np.where(deaths > 0, deaths, np.nan)))
        return (edges[:-1] + edges[1:]) / 2, ratios

    def modelled(self, design: Floats, times: Floats) -> LogNormal:
        """The ratio of a Weibull or exponential model at these times, for a patient with the mean covariates."""
        terms = np.tile(np.r_[1, design.mean(axis=0)], (len(times), 1))
        logs = terms @ self.fit.parameters[: terms.shape[1]]
        if self.model == "weibull":
            shape = np.exp(self.fit.parameters[-1])
            logs += np.log(shape) + (shape - 1) * np.log(times)
            terms = np.column_stack([terms, 1 + shape * np.log(times)])
        return LogNormal(np.exp(logs.clip(max=100)), self.fit.error_of(terms))


def fit_ratio(patients: Patients, segments: Segments, model: RatioModel, ties: Ties) -> RatioFit:
    died, design = patients.died, patients.design
    if model == "cox":
        risk = segments.risk_sets(died)
        fit = maximise(partial_likelihood(risk, design, ties), np.zeros(design.shape[1]))
        weights = np.exp(design @ fit.parameters)
        baseline = np.r_[0, np.cumsum(risk.jumps(weights))]
        start, end = (baseline[np.searchsorted(risk.times, x + SLIVER)] for x in (segments.start, segments.end))
        return RatioFit(model, fit, weights[segments.patient] * segments.rate * (end - start))
    hazard = Weibull(segments, design, has_shape=False)
    fit = constant = fit_weibull(hazard, died)
    if model == "weibull":
        fit = fit_weibull(hazard := Weibull(segments, design), died)
    gain = 2 * (fit.log_likelihood - constant.log_likelihood) if model == "weibull" else None
    return RatioFit(model, fit, hazard.pieces(fit.parameters, segments), gain)


def _even_edges(patients: Patients) -> Floats:
    times = np.unique(patients.time)
    followed = patients.at_risk(times)
    last = times[followed >= _STILL_FOLLOWED * followed.max()][-1]
    step = next((step for step in _STEPS if last <= step * _MOST_BANDS), _STEPS[-1])
    return step * np.arange(max(np.floor(last / step), 2) + 1)
