"""The log-likelihood with its first and second derivatives.

A person's likelihood is a sum over the paths that they may have taken: healthy throughout, or ill from one of their
possible onsets. A path's is the product of the rates of its events, times exp(-hazard met on the way).

Derivatives are first taken in a person's own terms, or slots. Each transition has one slot for the logarithm of the
person's multiplier, and then one for each of its shapes: a slope, or a spline's coefficients.
"""

from math import exp, log
from typing import NamedTuple, cast

import numpy as np

from engine.arrays import Floats, Integers, Mask
from engine.cohorts.model.baselines import INSTANT
from engine.cohorts.model.onsets import Onsets
from engine.kernel.compiling import compiled, entry_point

WEIBULL, GOMPERTZ, SPLINE = range(3)
MARKOV, S1, S2 = range(3)
# numba would compile a kernel again for each plain integer that is passed to it.
INCIDENCE, HEALTHY, ILL = cast(list[int], np.arange(3))

# A path's rows: the derivatives of minus its hazard, those of its events' log rates, and the second derivatives of
# minus its hazard in the slopes.
HAZARD, EVENTS, BEND = range(3)


class People(NamedTuple):
    entry: Floats
    end: Floats
    died: Mask
    diagnosed: Mask
    loads: Floats  # person, parameter: how much the parameter moves its slot
    slots: Integers  # parameter


class Curves(NamedTuple):
    family: int
    mortality: int
    centres: Floats  # transition
    knots: Floats  # transition, knot
    pieces: Floats  # transition, piece, power, spline
    shapes: Floats  # transition, shape


class Scratch(NamedTuple):
    multipliers: Floats  # transition
    shared: Floats  # row, slot: what a person's paths have in common
    path: Floats  # row, slot
    fork: Floats  # row, slot
    slope: Floats  # slot
    sums: Floats  # row, slot: over the paths, weighted by their likelihood
    products: Floats  # slot, slot: likewise; the lower triangle


@entry_point
def evaluate(
    people: People,
    onsets: Onsets,
    curves: Curves,
    multipliers: Floats,
    scratch: Scratch,
    values: Floats,
    scores: Floats,
    hessian: Floats,
) -> None:
    """Fill in each person's log-likelihood and scores, and add to the Hessian's lower triangle."""
    for person in range(len(values)):
        for transition in range(3):
            scratch.multipliers[transition] = multipliers[person, transition]
        _clear(scratch.sums)
        _clear(scratch.products)
        likelihood = _add_paths(people, onsets, curves, person, scratch)
        values[person] = log(likelihood)
        _differentiate(likelihood, curves.shapes.shape[1] + 1, scratch)
        for row in range(len(people.slots)):
            slot, load = people.slots[row], people.loads[person, row]
            scores[person, row] = load * scratch.slope[slot]
            for column in range(row + 1):
                other = people.slots[column]
                second = scratch.products[max(slot, other), min(slot, other)]
                hessian[row, column] += load * people.loads[person, column] * second


@compiled
def _add_paths(people: People, onsets: Onsets, curves: Curves, person: int, scratch: Scratch) -> float:
    multipliers, shared, path, fork = scratch.multipliers, scratch.shared, scratch.path, scratch.fork
    end, died, markov = people.end[person], people.died[person], curves.mortality == MARKOV
    likelihood = 0.0

    _clear(shared)
    _meet(curves, INCIDENCE, people.entry[person], -multipliers[INCIDENCE], shared)
    _meet(curves, HEALTHY, people.entry[person], -multipliers[HEALTHY], shared)
    if not people.diagnosed[person]:
        _copy(shared, path)
        _meet(curves, INCIDENCE, end, multipliers[INCIDENCE], path)
        _meet(curves, HEALTHY, end, multipliers[HEALTHY], path)
        death = _happen(curves, HEALTHY, end, multipliers[HEALTHY], path) if died else 1.0
        likelihood += _add_path(curves, death, path, scratch)

    death = 1.0
    if markov:
        _meet(curves, ILL, end, multipliers[ILL], shared)
        death = _happen(curves, ILL, end, multipliers[ILL], shared) if died else 1.0
    else:
        _meet(curves, ILL, 0.0, -multipliers[ILL], shared)
    for node in range(onsets.first[person], onsets.first[person + 1]):
        onset = onsets.times[node]
        _copy(shared, path)
        _meet(curves, INCIDENCE, onset, multipliers[INCIDENCE], path)
        _meet(curves, HEALTHY, end if curves.mortality == S2 else onset, multipliers[HEALTHY], path)
        weight = onsets.weights[node] * _happen(curves, INCIDENCE, onset, multipliers[INCIDENCE], path)
        if markov:
            _meet(curves, ILL, onset, -multipliers[ILL], path)
        else:
            _meet(curves, ILL, end - onset, multipliers[ILL], path)
            if died and curves.mortality == S2:  # a death that the healthy would have died too
                _copy(path, fork)
                death = _happen(curves, HEALTHY, end, multipliers[HEALTHY], fork)
                likelihood += _add_path(curves, weight * death, fork, scratch)
            death = _happen(curves, ILL, end - onset, multipliers[ILL], path) if died else 1.0
        likelihood += _add_path(curves, weight * death, path, scratch)
    return likelihood


@compiled
def _meet(curves: Curves, transition: int, time: float, multiplier: float, path: Floats) -> None:
    """Add the hazard up to `time`, from an arbitrary origin. A negative multiplier takes it away."""
    count = curves.shapes.shape[1]
    slot = transition * (count + 1)
    if curves.family == SPLINE:
        piece, since = _locate(curves.knots, transition, time)
        table, hazard = curves.pieces[transition, piece], 0.0
        for spline in range(count):
            cubic = table[1, spline] + since * (
                table[2, spline] + since * (table[3, spline] + since * table[4, spline])
            )
            integral = multiplier * (table[0, spline] + since * cubic)
            path[HAZARD, slot + 1 + spline] -= integral
            hazard += integral * curves.shapes[transition, spline]
        path[HAZARD, slot] -= hazard
        return
    growth = curves.shapes[transition, 0]
    if curves.family == WEIBULL:
        growth, multiplier = growth + 1, multiplier * curves.centres[transition]
    hazard, first, second = _moments(growth, _clock(curves, transition, time))
    path[HAZARD, slot] -= multiplier * hazard
    path[HAZARD, slot + 1] -= multiplier * first
    path[BEND, slot + 1] -= multiplier * second


@compiled
def _happen(curves: Curves, transition: int, time: float, multiplier: float, path: Floats) -> float:
    """Add an event, and return its rate."""
    count = curves.shapes.shape[1]
    slot = transition * (count + 1)
    path[EVENTS, slot] = 1
    if curves.family != SPLINE:
        path[EVENTS, slot + 1] = clock = _clock(curves, transition, time)
        return multiplier * exp(curves.shapes[transition, 0] * clock)
    piece, since = _locate(curves.knots, transition, time)
    table, rate = curves.pieces[transition, piece], 0.0
    for spline in range(count):
        line = 3 * table[3, spline] + since * 4 * table[4, spline]
        path[EVENTS, slot + 1 + spline] = height = table[1, spline] + since * (2 * table[2, spline] + since * line)
        rate += height * curves.shapes[transition, spline]
    rate = max(rate, 1e-100)  # a path at a rate of 0 still has a derivative
    for spline in range(count):
        path[EVENTS, slot + 1 + spline] /= rate
    return multiplier * rate


@compiled
def _add_path(curves: Curves, rates: float, path: Floats, scratch: Scratch) -> float:
    slope, sums, products = scratch.slope, scratch.sums, scratch.products
    width = curves.shapes.shape[1] + 1
    likelihood = rates * exp(path[HAZARD, 0] + path[HAZARD, width] + path[HAZARD, 2 * width])
    for slot in range(3 * width):
        slope[slot] = path[HAZARD, slot] + path[EVENTS, slot]
    for row in range(3):
        for slot in range(3 * width):
            sums[row, slot] += likelihood * path[row, slot]
    for slot in range(3 * width):
        weighted = likelihood * slope[slot]
        if weighted != 0:  # most splines play no part in a path
            for other in range(slot + 1):
                products[slot, other] += weighted * slope[other]
    if curves.family == SPLINE:  # its rate, not its log rate, is linear in its coefficients
        for first in range(1, 3 * width, width):
            for slot in range(first, first + width - 1):
                if path[EVENTS, slot]:
                    for other in range(first, slot + 1):
                        products[slot, other] -= likelihood * path[EVENTS, slot] * path[EVENTS, other]
    return likelihood


@compiled
def _differentiate(likelihood: float, width: int, scratch: Scratch) -> None:
    """Turn `slope` and `products` into the derivatives of the logarithm of the sum over paths."""
    slope, sums, products = scratch.slope, scratch.sums, scratch.products
    inverse = 1 / likelihood
    for slot in range(3 * width):
        slope[slot] = (sums[HAZARD, slot] + sums[EVENTS, slot]) * inverse
        products[slot, slot - slot % width] += sums[HAZARD, slot]
        products[slot, slot] += sums[BEND, slot]
        for other in range(slot + 1):
            products[slot, other] = products[slot, other] * inverse - slope[slot] * slope[other]


@compiled
def _moments(growth: float, x: float) -> tuple[float, float, float]:
    """The integrals from 0 to x of exp(growth u), times 1, u and u²."""
    z = growth * x
    if abs(z) < 0.005:  # the closed forms cancel
        return (
            x * (1 + z * (1 / 2 + z * (1 / 6 + z * (1 / 24 + z / 120)))),
            x * x * (1 / 2 + z * (1 / 3 + z * (1 / 8 + z / 30))),
            x * x * x * (1 / 3 + z * (1 / 4 + z / 10)),
        )
    grown, inverse = exp(z), 1 / growth
    plain = (grown - 1) * inverse
    first = (x * grown - plain) * inverse
    return plain, first, (x * x * grown - 2 * first) * inverse


@compiled
def _clock(curves: Curves, transition: int, time: float) -> float:
    centre = curves.centres[transition]
    return log(max(time, INSTANT) / centre) if curves.family == WEIBULL else time - centre


@compiled
def _locate(knots: Floats, transition: int, time: float) -> tuple[int, float]:
    """A spline's piece, and the time since its knot."""
    piece = 0
    while piece < knots.shape[1] and knots[transition, piece] <= time:
        piece += 1
    return piece, time - knots[transition, max(piece - 1, 0)]


@compiled
def _clear(table: Floats) -> None:
    for row in range(table.shape[0]):
        for column in range(table.shape[1]):
            table[row, column] = 0


@compiled
def _copy(source: Floats, target: Floats) -> None:
    for row in range(source.shape[0]):
        for column in range(source.shape[1]):
            target[row, column] = source[row, column]
