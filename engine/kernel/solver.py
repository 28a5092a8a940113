"""The way in from Python: allocate, then solve each draw."""

import math

import numpy as np

from engine.arrays import Floats
from engine.kernel.cohorts import follow, look_back
from engine.kernel.compiling import entry_point
from engine.kernel.layout import LANES, Arm, Base, Count, Course, Outlook, Report, Solution, Work, World
from engine.kernel.tally import count, look_ahead, weigh


def solve(world: World, reference: Arm, policy: Arm | None, report: Report) -> Solution:
    """Solve the reference arm, then the policy's on the same base rates, for every draw."""
    steps, real_cohorts = world.mortality.shape
    draws, spells = world.duration_mortality.shape
    strata, real_years = (policy or reference).entry.shape[1], report.people.shape[1]
    # Loops run over whole vectors, since a scalar remainder would cost more than the padding does.
    years = _whole_vectors(real_years)
    cohorts = _whole_vectors(real_cohorts - real_years + years)
    report = report._replace(people=_padded(report.people, years))
    world = world._replace(mortality=_padded(world.mortality, cohorts), trend=_padded(world.trend, cohorts))
    arms = [arm._replace(entry=_padded(arm.entry, cohorts)) for arm in (reference, policy) if arm]
    base = Base(_aligned(steps, cohorts), _aligned(steps, cohorts), _aligned(steps, spells, cohorts))
    course = Course(*_aligned(len(Course._fields), steps + 1, cohorts))
    work = Work(
        healthy=_aligned(strata, cohorts),
        ill=_aligned(strata, spells, cohorts),
        new_ill=_aligned(steps, strata, cohorts),
        sums=_aligned(7, spells, cohorts),
        weight=_aligned(steps, years),
        future=_aligned(5, cohorts),
    )
    out = Solution(
        counts=np.zeros((draws, len(arms), len(Count), report.count_row.max() + 1, years)),
        outlook=np.empty((draws, len(arms), len(Outlook), report.outlook_row.max() + 1, years)),
        healthy_mortality=_aligned(steps, cohorts),
    )
    _solve_draws(world, (arms[0], arms[-1]), report, base, course, work, out)
    return Solution(
        out.counts[..., :real_years], out.outlook[..., :real_years], out.healthy_mortality[:, :real_cohorts]
    )


@entry_point
def _solve_draws(
    world: World,
    arms: tuple[Arm, Arm],
    report: Report,
    base: Base,
    course: Course,
    work: Work,
    out: Solution,
) -> None:
    for draw in range(len(out.counts)):
        for index in range(out.counts.shape[1]):
            follow(world, arms[index], draw, index == 0, base, course, work, out.healthy_mortality)
            look_back(arms[index], draw, report, base, work, course)
            if index == 0:
                weigh(report, course, work.weight)
            count(report, course, work.weight, out.counts[draw, index])
            look_ahead(report, course, work.weight, work.future, out.outlook[draw, index])


def _whole_vectors(length: int) -> int:
    return length + -length % LANES


def _aligned(*shape: int) -> Floats:
    """An empty array that starts on a cache line, so that no vector straddles two."""
    buffer = np.empty(math.prod(shape) + LANES)
    start = -buffer.ctypes.data // buffer.itemsize % LANES
    return buffer[start : start - LANES].reshape(shape)


def _padded(values: Floats, length: int) -> Floats:
    """With the last column repeated up to `length`."""
    padded = _aligned(*values.shape[:-1], length)
    padded[..., : values.shape[-1]], padded[..., values.shape[-1] :] = values, values[..., -1:]
    return padded
