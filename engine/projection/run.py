"""From a scenario to its projection."""

import os

import numpy as np

from engine.demography.national import Demography
from engine.kernel import solver
from engine.kernel.layout import Solution, World
from engine.messages import Message, quote, refuse
from engine.projection import notes
from engine.projection.arms import Effect, build_arm
from engine.projection.grid import grid_of
from engine.projection.inputs import build_report, build_world, demography_of, spells_of
from engine.projection.intervals import draw_intervals
from engine.projection.result import Projection
from engine.projection.sampling import Sampler
from engine.projection.strata import strata_of
from engine.projection.sums import Sums
from engine.scenario import Scenario
from engine.sexes import Sex

MAX_DRAWS = 20_000
MAX_WORK = 40_000_000  # draws × strata × years; `docs/performance.md` gives the time that this takes
_MAX_CELLS = 40_000_000  # strata × steps × cohorts: 8 bytes each, in each thread


def project(
    scenario: Scenario, draws: int = 0, seed: int = 0, *, intervals_by_age: bool = False, threads: int | None = None
) -> Projection:
    """Solve a scenario. With `draws`, add 95% intervals; the same `seed` gives the same ones.

    Counts at single ages get intervals only with `intervals_by_age`, which takes several times as long.
    """
    demography = check_scenario(scenario)
    _check_draws(scenario, draws, seed)
    grid = grid_of(scenario)
    sums, remarks = solve(scenario, demography, by_age=True)
    remarks += notes.input_notes(scenario, demography, grid)
    if not draws:
        return Projection(scenario, sums, {}, tuple(remarks))

    def solve_draws(sampler: Sampler) -> Sums:
        return solve(scenario, demography, by_age=intervals_by_age, sampler=sampler)[0]

    intervals = draw_intervals(scenario, solve_draws, draws, seed, threads or _cores(), intervals_by_age)
    remarks.append(
        Message(
            "Intervals hold 95% of {draws} draws (seed {seed}) of the values that the scenario marks as "
            "uncertain. National demography and the trend are taken as known.",
            draws=draws,
            seed=seed,
        )
    )
    return Projection(scenario, sums, intervals, tuple(remarks))


def solve(
    scenario: Scenario,
    demography: Demography,
    *,
    by_age: bool = False,
    sampler: Sampler | None = None,
    effect: Effect = "both",
) -> tuple[Sums, list[Message]]:
    """The sums of every sex, and warnings where the inputs contradict national mortality."""
    grid, solutions, warnings = grid_of(scenario), [], []
    for sex in demography:
        world, solution = solve_sex(scenario, demography, sex, by_age, sampler or Sampler(), effect)
        solutions.append(solution)
        warnings += notes.contradictions(sex, grid, world.mortality, solution.healthy_mortality)
    return Sums(tuple(demography), [s.counts for s in solutions], [s.outlook for s in solutions]), warnings


def solve_sex(
    scenario: Scenario, demography: Demography, sex: Sex, by_age: bool, sampler: Sampler, effect: Effect
) -> tuple[World, Solution]:
    grid, policy = grid_of(scenario), None
    reference, delays = build_arm(scenario, strata_of(scenario, with_policy=False), sex, grid, sampler)
    if scenario.interventions:
        strata = strata_of(scenario, with_policy=True, keep_removed_apart=effect != "both")
        policy, delays = build_arm(scenario, strata, sex, grid, sampler, effect)
    world = build_world(scenario, sex, demography[sex], grid, sampler, delays)
    report = build_report(scenario, demography[sex], grid, by_age=by_age)
    return world, solver.solve(world, reference, policy, report)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def check_scenario(scenario: Scenario) -> Demography:
    """Refuse a scenario that its tables do not cover, or that is too large. Return the tables."""
    demography, grid = demography_of(scenario), grid_of(scenario)
    if strata_of(scenario, with_policy=True).levels.shape[1] * len(grid.steps) * len(grid.cohorts) > _MAX_CELLS:
        raise refuse("years", "This scenario is too large. Use fewer years, ages, factors or interventions.")
    return demography


def _check_draws(scenario: Scenario, draws: int, seed: int) -> None:
    for field, value, limit in (("draws", draws, MAX_DRAWS), ("seed", seed, 2**63 - 1)):
        if isinstance(value, bool) or not isinstance(value, int | np.integer) or not 0 <= value <= limit:
            raise refuse(
                field,
                "Found {found}. Enter a whole number from {low} to {high}.",
                found=quote(value),
                low=0,
                high=limit,
            )
    if draws and draws > (most := most_draws(scenario)):
        raise refuse(
            "draws",
            "Found {found}, but a scenario of this size allows {limit} (draws × strata × years is limited). "
            "Use fewer draws, years, factors or interventions.",
            found=draws,
            limit=most,
        )


def most_draws(scenario: Scenario, work: int = MAX_WORK) -> int:
    """Years are those that the cohorts span. Keeping the ill apart by onset counts as more strata."""
    grid = grid_of(scenario)
    spells = max(spells_of(scenario, sex, grid) for sex in scenario.disease.rates)
    strata = strata_of(scenario, with_policy=True).levels.shape[1] * (1 + spells // 6)
    return min(MAX_DRAWS, work // (strata * len(grid.cohorts)))
