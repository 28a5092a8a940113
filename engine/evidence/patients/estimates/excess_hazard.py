"""Estève's and Hakulinen and Tenkanen's models of the deaths in excess of the life table's.

Parameters are the log excess rate of each band of time, then the effects of the covariates.
"""

from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Integers
from engine.evidence.patients.estimates.follow_up import LifeTable, Patients, Segments, split, sums_by
from engine.stats.newton import LikelihoodFit, NoMaximumError, Point, maximise

_USUAL_CUTS = (1.0, 2.0, 5.0, 10.0)  # years
_FEWEST_DEATHS = 10  # on each side of a usual cut
_FULL_CELLS = 0.8  # the share of cells that must expect a death, for the deviance to be a test


class Cells(NamedTuple):
    """Patients with the same covariates, in one interval of follow-up."""

    band: Integers
    design: Floats  # cell, term
    width: Floats  # years
    at_risk: Floats  # less half of those censored
    deaths: Floats
    expected: Floats  # the population's hazard over the interval, from its mean survival


def band_edges(patients: Patients, cuts: Floats | None) -> Floats:
    """The edges of the bands, from 0 to the end of follow-up. With no `cuts`, the usual ones that the deaths allow."""
    deaths, last = patients.time[patients.died], patients.time.max()
    if cuts is None:
        cuts = np.array([x for x in _USUAL_CUTS if min((deaths <= x).sum(), (deaths > x).sum()) >= _FEWEST_DEATHS])
    return np.r_[0, cuts[cuts < last], last]


def years_in_bands(patients: Patients, edges: Floats) -> Floats:
    """The years of follow-up [patient, band]."""
    return np.diff(edges.clip(patients.entry[:, None], patients.time[:, None]), axis=1)


def mean_excess(years: Floats, design: Floats, found: LikelihoodFit) -> tuple[Floats, Floats]:
    """Each band's excess rate among those followed in it, and the slopes [band, parameter] of its logarithm."""
    bands = years.shape[1]
    years = np.where(years.any(axis=0), years, 1)  # where none of them was followed, they all count alike
    weights = years * np.exp(design @ found.parameters[bands:])[:, None]
    rates = np.exp(found.parameters[:bands]) * weights.sum(axis=0) / years.sum(axis=0)
    return rates, np.column_stack([np.eye(bands), (weights / weights.sum(axis=0)).T @ design])


def effect_on_all_deaths(
    years: Floats, design: Floats, found: LikelihoodFit, expected: float, term: int
) -> tuple[float, float]:
    """The log ratio of the cohort's deaths if everybody had this term to those if nobody had, and its error."""
    logs, slopes, design = [], [], design.copy()
    for state in 0, 1:
        design[:, term] = state
        rates, own = mean_excess(years, design, found)
        extra = rates * years.sum(axis=0)
        logs.append(np.log(expected + extra.sum()))
        slopes.append(extra @ own / (expected + extra.sum()))
    return logs[1] - logs[0], float(found.error_of(slopes[1] - slopes[0]))


def fit_esteve(patients: Patients, segments: Segments, edges: Floats) -> LikelihoodFit:
    """Fit exact times. The likelihood keeps the population's total hazard, so it compares with a model of the ratio."""
    years, design, bands = years_in_bands(patients, edges), patients.design, len(edges) - 1
    band = np.searchsorted(edges, patients.time[patients.died]) - 1
    of_deaths = np.column_stack([np.eye(bands)[band], design[patients.died]])
    background, constant = segments.rate[segments.last][patients.died], segments.expected.sum()

    def likelihood(parameters: Floats) -> Point:
        excess = np.exp(of_deaths @ parameters)
        share = excess / (background + excess)
        totals = years * np.exp(parameters[:bands]) * np.exp(design @ parameters[bands:])[:, None]
        by_band, by_patient, cross = totals.sum(axis=0), totals.sum(axis=1), totals.T @ design
        information = np.block([[np.diag(by_band), cross], [cross.T, design.T * by_patient @ design]])
        information -= of_deaths.T * (share * (1 - share)) @ of_deaths
        value = np.log(background + excess).sum() - by_band.sum() - constant
        return Point(float(value), share @ of_deaths - np.append(by_band, by_patient @ design), information)

    return maximise(likelihood, _start(np.bincount(band, minlength=bands), years.sum(axis=0), design))


def cells_of(patients: Patients, table: LifeTable, edges: Floats) -> Cells:
    """Count the deaths in intervals of at most a year. A late entrant counts from the start of the next one."""
    steps = np.union1d(edges, np.arange(edges[-1]))
    joins = steps[np.searchsorted(steps, patients.entry)]
    patients = patients.replace(entry=joins).where(joins < patients.time)
    if not patients.died.any():
        raise NoMaximumError
    leaves = np.searchsorted(steps, patients.time) - 1
    segments = split(patients.replace(time=steps[leaves + 1]), table).cut(steps)
    interval = np.searchsorted(steps, segments.start, side="right") - 1
    firsts = np.flatnonzero(np.diff(segments.patient * len(steps) + interval, prepend=-1))
    survival = np.exp(-np.add.reduceat(segments.expected, firsts))
    patient, interval = segments.patient[firsts], interval[firsts]

    patterns, pattern = np.unique(patients.design, axis=0, return_inverse=True)
    keys, cell = np.unique(pattern[patient] * len(steps) + interval, return_inverse=True)
    is_last = interval == leaves[patient]
    withdrawn = ~patients.died & (patients.time < steps[leaves + 1])
    people = np.bincount(cell)
    return Cells(
        band=np.searchsorted(edges, steps[keys % len(steps)], side="right") - 1,
        design=patterns[keys // len(steps)],
        width=np.diff(steps)[keys % len(steps)],
        at_risk=people - sums_by(cell, is_last & withdrawn[patient]) / 2,
        deaths=sums_by(cell, is_last & patients.died[patient]),
        expected=-np.log(sums_by(cell, survival) / people),
    )


def fit_hakulinen_tenkanen(cells: Cells, bands: int) -> LikelihoodFit:
    band, design, survivors = cells.band, cells.design, cells.at_risk - cells.deaths
    fatal = np.flatnonzero(cells.deaths)

    def likelihood(parameters: Floats) -> Point:
        excess = _excess(cells, parameters)
        total, deaths = cells.expected + excess, cells.deaths[fatal]
        odds = 1 / np.expm1(total[fatal])  # of surviving
        slope = -survivors * excess
        slope[fatal] += deaths * odds * excess[fatal]
        weights = -slope
        weights[fatal] += deaths * odds * (1 + odds) * excess[fatal] ** 2
        weighted = design.T * weights
        cross = np.array([np.bincount(band, row, bands) for row in weighted]).reshape(-1, bands)
        information = np.block([[np.diag(np.bincount(band, weights, bands)), cross.T], [cross, weighted @ design]])
        value = -deaths @ np.log1p(odds) - survivors @ total
        return Point(float(value), np.append(np.bincount(band, slope, bands), slope @ design), information)

    years = sums_by(band, cells.at_risk * cells.width, bands)
    return maximise(likelihood, _start(sums_by(band, cells.deaths, bands), years, design))


def deviance(cells: Cells, found: LikelihoodFit) -> tuple[float, bool]:
    """Return the deviance, and whether enough of the cells expect a death for it to test the fit."""
    from scipy.special import xlogy

    share = cells.deaths / cells.at_risk
    saturated = xlogy(cells.deaths, share).sum() + xlogy(cells.at_risk - cells.deaths, 1 - share).sum()
    fitted = -cells.at_risk * np.expm1(-cells.expected - _excess(cells, found.parameters))
    return 2 * float(saturated - found.log_likelihood), bool((fitted >= 1).mean() >= _FULL_CELLS)


def _excess(cells: Cells, parameters: Floats) -> Floats:
    effects = parameters[len(parameters) - cells.design.shape[1] :]
    return cells.width * np.exp(parameters[cells.band] + cells.design @ effects)


def _start(deaths: Floats | Integers, years: Floats, design: Floats) -> Floats:
    """Start as if half of the deaths were in excess."""
    return np.append(np.log((deaths + 0.5) / 2 / years.clip(min=1e-9)), np.zeros(design.shape[1]))
