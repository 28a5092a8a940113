"""The solver: birth cohorts followed through healthy, ill and dead, in half-year steps.

Rates are constant within a step, at their mid-step values, and each step is integrated exactly.
Cohorts are the innermost axis of every array, so that the compiler turns each inner loop into vector
instructions. Draws are the outermost. The ill are kept by `spell`: one for each step of onset when
their mortality depends on the time spent ill, and otherwise one for all.

Everything compiled stays in this file, because numba's cache notices changes to no other.
"""

from collections.abc import Callable
from enum import IntEnum
from typing import Any, NamedTuple, TypeVar, cast

import numba
import numpy as np

from engine.arrays import Floats, Integers

STEP = 0.5  # years
TINY = 1e-150  # keeps an empty group from dividing by zero
CEILING = 5.0  # calibration gives the healthy at most this rate plus twice the national one
INCIDENCE, HEALTHY_MORTALITY, ILL_MORTALITY = range(3)

Function = TypeVar("Function", bound=Callable[..., Any])


# Kernels allocate nothing, so reference counting (_nrt) is off: it would cost more than the arithmetic.
_OPTIONS = {"fastmath": {"contract", "nsz"}, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def _compiled(function: Function) -> Function:
    """For a kernel that only other kernels call."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def _entry_point(function: Function) -> Function:
    try:
        return cast(Function, numba.njit(nogil=True, cache=True, **_OPTIONS)(function))
    except RuntimeError:  # no folder is writable: compile at each start
        return cast(Function, numba.njit(nogil=True, **_OPTIONS)(function))


class World(NamedTuple):
    """What both arms share."""

    mortality: Floats  # step, cohort: the national rate
    trend: Floats  # step, cohort: a multiplier on incidence
    incidence: Floats  # draw, delay, step: the first delay is none
    mortality_ratio: Floats  # draw, step
    added_mortality: Floats  # draw, step
    duration_mortality: Floats  # draw, steps since onset: one column per spell
    calibrated: bool


class Arm(NamedTuple):
    """The strata of one arm, and how interventions move people between them."""

    entry: Floats  # draw, stratum, cohort: shares at the entry age
    ratios: Floats  # draw, stratum, transition
    delay: Integers  # stratum: which row of the incidence
    events: Integers  # event, (step, cohort, intervention), sorted by step
    first_event: Integers  # step, and one more
    rollout: Floats  # event, (before, after): how much of the roll-out this cohort has seen
    moves: Integers  # move, (from, to if the factor is removed, to otherwise)
    first_move: Integers  # intervention, and one more
    coverage: Floats  # draw, intervention
    remove: Floats  # draw, intervention
    cost: Floats  # intervention: for each person reached


class Report(NamedTuple):
    """How cohorts add up to calendar years."""

    people: Floats  # step, year: the official size of that cohort ...
    anchor: Integers  # step: ... at the start of this step
    standard: Floats  # age: the standard population
    count_row: Integers  # age: its row of the counts, or -1
    outlook_row: Integers  # age: its row of the outlook, or -1
    entry_age: float


class Count(IntEnum):
    """Stocks on 1 January, and flows during the year."""

    ALIVE = 0
    ILL = 1
    STANDARD = 2
    STANDARD_ILL = 3
    ONSETS = 4
    DEATHS = 5
    HEALTHY_YEARS = 6
    ILL_YEARS = 7
    REACHED = 8
    PROGRAMME_COST = 9


class Outlook(IntEnum):
    """The people who reach an exact age in a year, and sums over the rest of their lives."""

    HEALTHY = 0
    ILL = 1
    HEALTHY_YEARS = 2
    ILL_YEARS_OF_HEALTHY = 3
    ILL_YEARS_OF_ILL = 4
    ONSETS = 5
    ONSET_AGES = 6


class Solution(NamedTuple):
    counts: Floats  # draw, arm, Count, row, year
    outlook: Floats  # draw, arm, Outlook, row, year
    healthy_mortality: Floats  # step, cohort: what the last draw's calibration asked for, before any bound


class _Base(NamedTuple):
    """The rates of someone whose ratios are all 1. The reference arm sets them; both arms use them."""

    incidence: Floats  # step, cohort: a multiplier on the curve
    healthy_mortality: Floats  # step, cohort
    ill_mortality: Floats  # step, spell, cohort


class _Course(NamedTuple):
    """One arm's cohorts, as shares of their size at the entry age. Axes: step, cohort."""

    healthy: Floats  # at the start of the step
    ill: Floats
    onsets: Floats  # during the step
    onset_wait: Floats  # the years from the step's start to its onsets, summed
    healthy_years: Floats
    ill_years: Floats
    years_after_onset: Floats  # all that this step's onsets will ever live
    reached: Floats
    programme_cost: Floats


class _Work(NamedTuple):
    """Scratch space, reused from draw to draw."""

    healthy: Floats  # stratum, cohort
    ill: Floats  # stratum, spell, cohort
    new_ill: Floats  # step, stratum, cohort
    sums: Floats  # sum, spell, cohort
    weight: Floats  # step, year
    future: Floats  # sum, cohort


# exp(-x) is taken as 1 / (1 + x + x²/2 + ... + x⁸/8!). Unlike a call to exp this vectorises; it stays
# positive for any rate; and its divided differences need no subtraction, so equal rates need no branch.
_SERIES = (1 / 5040, 1 / 720, 1 / 120, 1 / 24, 1 / 6, 1 / 2)


@_compiled
def _tail(x: float) -> float:
    """(exp(x) - 1 - x) / x²."""
    total = 1 / 40320
    for coefficient in _SERIES:
        total = total * x + coefficient
    return total


@_compiled
def _decay(hazard: float) -> tuple[float, float]:
    """Of a group that meets `hazard` over a step: the share left, and the years lived per head."""
    growth = 1 + hazard * _tail(hazard)
    left = 1 / (1 + hazard * growth)
    return left, STEP * growth * left


@_compiled
def _passage(x: float, y: float) -> tuple[float, float]:
    """The healthy meet hazard x over a step, and the ill y. Per head and unit of onset hazard: the
    share that ends the step ill, and the years lived ill."""
    tail_x, tail_slope = 1 / 40320, 0.0
    for coefficient in _SERIES:
        tail_slope = tail_slope * y + tail_x
        tail_x = tail_x * x + coefficient
    growth_x, growth_y = 1 + x * tail_x, 1 + y * _tail(y)
    growth_slope = tail_x + y * tail_slope
    both_left = _decay(x)[0] * _decay(y)[0]
    return (growth_x + y * growth_slope) * both_left, STEP * (growth_x * growth_y - growth_slope) * both_left


@_compiled
def _calibrate(
    world: World,
    arm: Arm,
    draw: int,
    step: int,
    healthy: Floats,
    ill: Floats,
    base: _Base,
    wanted: Floats,
    sums: Floats,
) -> None:
    """Set this step's base rates so that the mix of strata has the population's rates.

    The mix is that of mid-step, predicted with the base rates that `base` holds on entry.
    `wanted` gets the healthy mortality that the national rate asks for, before any bound.
    """
    strata, spells, cohorts = ill.shape
    newest = min(step, spells - 1)
    sums[:, : newest + 1] = 0
    at_risk, onset_weight, death_weight = sums[0, 0], sums[1, 0], sums[2, 0]
    all_ill, extra_deaths, spell_ill, spell_weight = sums[3, 0], sums[4, 0], sums[5], sums[6]
    onset_base, death_base, ill_base = (
        base.incidence[step],
        base.healthy_mortality[step],
        base.ill_mortality[step],
    )
    half = STEP / 2
    for s in range(strata):
        on_onset, on_death, on_ill = arm.ratios[draw, s]
        onset = half * on_onset * world.incidence[draw, 0, step]
        for c in range(cohorts):
            well = healthy[s, c] / (1 + onset * onset_base[c] + half * on_death * death_base[c])
            sick = (ill[s, newest, c] + well * onset * onset_base[c]) / (1 + half * on_ill * ill_base[newest, c])
            at_risk[c] += well
            onset_weight[c] += well * on_onset
            death_weight[c] += well * on_death
            spell_ill[newest, c] += sick
            spell_weight[newest, c] += sick * on_ill
        for spell in range(newest):
            for c in range(cohorts):
                sick = ill[s, spell, c] / (1 + half * on_ill * ill_base[spell, c])
                spell_ill[spell, c] += sick
                spell_weight[spell, c] += sick * on_ill

    for spell in range(newest + 1):
        extra = world.added_mortality[draw, step] + world.duration_mortality[draw, newest - spell]
        for c in range(cohorts):
            all_ill[c] += spell_ill[spell, c]
            extra_deaths[c] += spell_ill[spell, c] * extra
    ratio = world.mortality_ratio[draw, step]
    for c in range(cohorts):
        national = world.mortality[step, c]
        deaths = national * (at_risk[c] + all_ill[c]) - extra_deaths[c]
        wanted[c] = deaths / (at_risk[c] + ratio * all_ill[c] + TINY) if world.calibrated else national
        death_base[c] = min(max(wanted[c], 0.0), CEILING + 2 * national)
    for spell in range(newest + 1):
        extra = world.added_mortality[draw, step] + world.duration_mortality[draw, newest - spell]
        for c in range(cohorts):
            inverse_mean = (spell_ill[spell, c] + TINY) / (spell_weight[spell, c] + TINY)
            ill_base[spell, c] = (ratio * death_base[c] + extra) * inverse_mean
    for c in range(cohorts):
        onset_base[c] = world.trend[step, c] * (at_risk[c] + TINY) / (onset_weight[c] + TINY)
        death_base[c] *= (at_risk[c] + TINY) / (death_weight[c] + TINY)


@_compiled
def _guess_base(world: World, step: int, base: _Base) -> None:
    """A first guess of this step's base rates: those of the step before."""
    _, spells, cohorts = base.ill_mortality.shape
    if step == 0:
        base.incidence[0] = 1
        base.healthy_mortality[0] = 0
        base.ill_mortality[0, 0] = 0
        return
    for c in range(cohorts):
        base.incidence[step, c] = base.incidence[step - 1, c]
        base.healthy_mortality[step, c] = base.healthy_mortality[step - 1, c]
    for spell in range(min(step + 1, spells)):
        earlier = min(spell, step - 1)
        for c in range(cohorts):
            base.ill_mortality[step, spell, c] = base.ill_mortality[step - 1, earlier, c]


@_compiled
def _share_reached(arm: Arm, draw: int, event: int, stays_put: bool) -> float:
    """The share of a stratum that an event reaches. Those whom the roll-out reached before have left the
    stratum; but if it changes no rate, only those whose factor it removed have."""
    measure = arm.events[event, 2]
    coverage = arm.coverage[draw, measure]
    before, after = coverage * arm.rollout[event, 0], coverage * arm.rollout[event, 1]
    gone = before * arm.remove[draw, measure] if stays_put else before
    return min((after - before) / (1 - gone + TINY), 1.0)


@_compiled
def _intervene(arm: Arm, draw: int, step: int, people: Floats, course: _Course) -> None:
    """Move those of `people` [stratum, spell, cohort] whom an intervention reaches as this step starts."""
    for event in range(arm.first_event[step], arm.first_event[step + 1]):
        c, measure = arm.events[event, 1], arm.events[event, 2]
        remove = arm.remove[draw, measure]
        for move in range(arm.first_move[measure], arm.first_move[measure + 1]):
            source, removed, treated = arm.moves[move, 0], arm.moves[move, 1], arm.moves[move, 2]
            share = _share_reached(arm, draw, event, treated == source)
            for spell in range(min(step + 1, people.shape[1])):
                reached = people[source, spell, c] * share
                people[source, spell, c] -= reached
                people[removed, spell, c] += reached * remove
                people[treated, spell, c] += reached * (1 - remove)
                course.reached[step, c] += reached
                course.programme_cost[step, c] += reached * arm.cost[measure]


@_compiled
def _anticipate(arm: Arm, draw: int, step: int, ahead: Floats) -> None:
    """`_intervene` backwards: before a move, expect the mix of what follows in the strata it leads to."""
    for event in range(arm.first_event[step + 1] - 1, arm.first_event[step] - 1, -1):
        c, measure = arm.events[event, 1], arm.events[event, 2]
        remove = arm.remove[draw, measure]
        for move in range(arm.first_move[measure], arm.first_move[measure + 1]):
            source, removed, treated = arm.moves[move, 0], arm.moves[move, 1], arm.moves[move, 2]
            share = _share_reached(arm, draw, event, treated == source)
            for spell in range(min(step + 1, ahead.shape[1])):
                reached = remove * ahead[removed, spell, c] + (1 - remove) * ahead[treated, spell, c]
                ahead[source, spell, c] += share * (reached - ahead[source, spell, c])


@_compiled
def _advance(
    world: World,
    arm: Arm,
    draw: int,
    step: int,
    healthy: Floats,
    ill: Floats,
    base: _Base,
    course: _Course,
    new_ill: Floats,
) -> None:
    """Take every stratum through one step. `new_ill` gets those who fell ill in it and are still alive."""
    strata, spells, cohorts = ill.shape
    newest = min(step, spells - 1)
    onset_base, death_base, ill_base = (
        base.incidence[step],
        base.healthy_mortality[step],
        base.ill_mortality[step],
    )
    for s in range(strata):
        on_onset = STEP * arm.ratios[draw, s, INCIDENCE] * world.incidence[draw, arm.delay[s], step]
        on_death = STEP * arm.ratios[draw, s, HEALTHY_MORTALITY]
        on_ill = STEP * arm.ratios[draw, s, ILL_MORTALITY]
        for spell in range(newest):
            for c in range(cohorts):
                left, years = _decay(on_ill * ill_base[spell, c])
                course.ill_years[step, c] += ill[s, spell, c] * years
                ill[s, spell, c] *= left
                course.ill[step + 1, c] += ill[s, spell, c]
        for c in range(cohorts):
            well, sick = healthy[s, c], ill[s, newest, c]
            onset = on_onset * onset_base[c]
            leaving, dying = onset + on_death * death_base[c], on_ill * ill_base[newest, c]
            well_left, well_years = _decay(leaving)
            sick_left, sick_years = _decay(dying)
            fallen, fallen_years = _passage(leaving, dying)
            risk = well * onset
            still_ill = sick * sick_left + risk * fallen
            healthy[s, c], ill[s, newest, c], new_ill[s, c] = well * well_left, still_ill, risk * fallen
            course.healthy[step + 1, c] += well * well_left
            course.ill[step + 1, c] += still_ill
            course.onsets[step, c] += risk * well_years / STEP
            course.onset_wait[step, c] += risk * STEP * _tail(leaving) * well_left
            course.healthy_years[step, c] += well * well_years
            course.ill_years[step, c] += sick * sick_years + risk * fallen_years
            course.years_after_onset[step, c] += risk * fallen_years


@_compiled
def _look_back(arm: Arm, draw: int, base: _Base, new_ill: Floats, ahead: Floats, course: _Course) -> None:
    """Credit each step's onsets with the years that they go on to live. `ahead` [stratum, spell,
    cohort] holds the life expectancy of the ill, from the closing age backwards."""
    strata, spells, cohorts = ahead.shape
    ahead[:] = 0
    for step in range(len(new_ill) - 1, -1, -1):
        newest = min(step, spells - 1)
        for s in range(strata):
            on_ill = STEP * arm.ratios[draw, s, ILL_MORTALITY]
            for c in range(cohorts):
                course.years_after_onset[step, c] += new_ill[step, s, c] * ahead[s, newest, c]
            for spell in range(newest + 1):
                for c in range(cohorts):
                    left, years = _decay(on_ill * base.ill_mortality[step, spell, c])
                    ahead[s, spell, c] = years + left * ahead[s, spell, c]
        _anticipate(arm, draw, step, ahead)


@_compiled
def _follow(
    world: World,
    arm: Arm,
    draw: int,
    sets_base: bool,
    base: _Base,
    course: _Course,
    work: _Work,
    wanted: Floats,
) -> None:
    """Follow every cohort of one arm from the entry age to the closing age."""
    strata = arm.entry.shape[1]
    healthy, ill = work.healthy[:strata], work.ill[:strata]
    _copy(arm.entry[draw], healthy)
    ill[:] = 0
    for quantity in course:
        quantity[:] = 0
    course.healthy[0] = 1
    for step in range(len(world.mortality)):
        _intervene(arm, draw, step, healthy.reshape(strata, 1, -1), course)
        _intervene(arm, draw, step, ill, course)
        if sets_base:
            _guess_base(world, step, base)
            for _ in range(2 if step == 0 else 1):  # the first step has no step before to guess from
                _calibrate(world, arm, draw, step, healthy, ill, base, wanted[step], work.sums)
        _advance(world, arm, draw, step, healthy, ill, base, course, work.new_ill[step])
    _look_back(arm, draw, base, work.new_ill, ill, course)


@_compiled
def _copy(source: Floats, target: Floats) -> None:
    # Loops, here and elsewhere: numba takes seconds to compile an assignment of one array to another.
    for row in range(len(source)):
        for c in range(source.shape[1]):
            target[row, c] = source[row, c]


@_compiled
def _first_cohort(step: int, steps: int) -> int:
    """The cohort that passes through this step in the first year; the next ones follow year by year."""
    return steps // 2 - (step + 1) // 2


@_compiled
def _weigh(report: Report, reference: _Course, weight: Floats) -> None:
    """The people [step, year] that a whole cohort stands for."""
    steps, years = weight.shape
    for step in range(steps):
        first = _first_cohort(step, steps)
        healthy, ill = (
            reference.healthy[report.anchor[step], first:],
            reference.ill[report.anchor[step], first:],
        )
        for t in range(years):
            weight[step, t] = report.people[step, t] / (healthy[t] + ill[t] + TINY)


@_compiled
def _add(total: Floats, weight: Floats, shares: Floats) -> None:
    for t in range(len(total)):
        total[t] += weight[t] * shares[t]


@_compiled
def _count(report: Report, course: _Course, weight: Floats, counts: Floats) -> None:
    """Add the cohorts up into `counts` [Count, row, year]."""
    steps, years = weight.shape
    for step in range(steps):
        row, first, people = report.count_row[step // 2], _first_cohort(step, steps), weight[step]
        if row < 0:
            continue
        healthy, ill = course.healthy[step, first:], course.ill[step, first:]
        healthy_after, ill_after = course.healthy[step + 1, first:], course.ill[step + 1, first:]
        for t in range(years):
            died = healthy[t] + ill[t] - healthy_after[t] - ill_after[t]
            counts[Count.DEATHS.value, row, t] += people[t] * max(died, 0.0)
        _add(counts[Count.ONSETS.value, row], people, course.onsets[step, first:])
        _add(counts[Count.HEALTHY_YEARS.value, row], people, course.healthy_years[step, first:])
        _add(counts[Count.ILL_YEARS.value, row], people, course.ill_years[step, first:])
        _add(counts[Count.REACHED.value, row], people, course.reached[step, first:])
        _add(counts[Count.PROGRAMME_COST.value, row], people, course.programme_cost[step, first:])
        if step % 2:  # odd steps start on 1 January
            standard = report.standard[step // 2]
            for t in range(years):
                counts[Count.ALIVE.value, row, t] += people[t] * (healthy[t] + ill[t])
                counts[Count.ILL.value, row, t] += people[t] * ill[t]
            for t in range(years):
                counts[Count.STANDARD.value, row, t] += standard
                counts[Count.STANDARD_ILL.value, row, t] += standard * ill[t] / (healthy[t] + ill[t] + TINY)


@_compiled
def _look_ahead(report: Report, course: _Course, weight: Floats, future: Floats, outlook: Floats) -> None:
    """Fill `outlook` [Outlook, row, year]. Nobody recovers, so all of a cohort's later healthy years
    and onsets belong to those who are healthy now: they are sums from the closing age backwards."""
    steps, years = weight.shape
    future[:] = 0
    healthy_years, ill_years, years_after_onset, onsets, onset_ages = (
        future[0],
        future[1],
        future[2],
        future[3],
        future[4],
    )
    for step in range(steps - 1, -1, -1):
        age = report.entry_age + STEP * step
        for c in range(len(onsets)):
            healthy_years[c] += course.healthy_years[step, c]
            ill_years[c] += course.ill_years[step, c]
            years_after_onset[c] += course.years_after_onset[step, c]
        for c in range(len(onsets)):
            onsets[c] += course.onsets[step, c]
            onset_ages[c] += course.onsets[step, c] * age + course.onset_wait[step, c]
        row = report.outlook_row[step // 2]
        if step % 2 or row < 0:
            continue
        for t in range(years):
            c = _first_cohort(step, steps) + t
            people = max(weight[step, t], 1e-9)  # an expectancy has a value even where nobody is that old
            outlook[Outlook.HEALTHY.value, row, t] = people * course.healthy[step, c]
            outlook[Outlook.ILL.value, row, t] = people * course.ill[step, c]
            outlook[Outlook.HEALTHY_YEARS.value, row, t] = people * healthy_years[c]
            outlook[Outlook.ILL_YEARS_OF_HEALTHY.value, row, t] = people * years_after_onset[c]
            outlook[Outlook.ILL_YEARS_OF_ILL.value, row, t] = people * max(ill_years[c] - years_after_onset[c], 0.0)
            outlook[Outlook.ONSETS.value, row, t] = people * onsets[c]
            outlook[Outlook.ONSET_AGES.value, row, t] = people * onset_ages[c]


@_entry_point
def _solve_draws(
    world: World,
    arms: tuple[Arm, Arm],
    report: Report,
    base: _Base,
    course: _Course,
    work: _Work,
    out: Solution,
) -> None:
    for draw in range(len(out.counts)):
        for index in range(out.counts.shape[1]):
            _follow(world, arms[index], draw, index == 0, base, course, work, out.healthy_mortality)
            if index == 0:
                _weigh(report, course, work.weight)
            _count(report, course, work.weight, out.counts[draw, index])
            _look_ahead(report, course, work.weight, work.future, out.outlook[draw, index])


def solve(world: World, reference: Arm, policy: Arm | None, report: Report) -> Solution:
    """Solve the reference arm, then the policy's on the same base rates, for every draw."""
    steps, cohorts = world.mortality.shape
    draws, spells = world.duration_mortality.shape
    years = report.people.shape[1]
    arms = (reference, policy or reference)
    strata = arms[1].entry.shape[1]
    base = _Base(np.empty((steps, cohorts)), np.empty((steps, cohorts)), np.empty((steps, spells, cohorts)))
    course = _Course(*np.empty((len(_Course._fields), steps + 1, cohorts)))
    work = _Work(
        healthy=np.empty((strata, cohorts)),
        ill=np.empty((strata, spells, cohorts)),
        new_ill=np.empty((steps, strata, cohorts)),
        sums=np.empty((7, spells, cohorts)),
        weight=np.empty((steps, years)),
        future=np.empty((5, cohorts)),
    )
    solved = 2 if policy else 1
    out = Solution(
        counts=np.zeros((draws, solved, len(Count), report.count_row.max() + 1, years)),
        outlook=np.empty((draws, solved, len(Outlook), report.outlook_row.max() + 1, years)),
        healthy_mortality=np.empty((steps, cohorts)),
    )
    _solve_draws(world, arms, report, base, course, work, out)
    return out
