"""Interventions, as moves of people between strata."""

from engine.arrays import Floats
from engine.kernel.compiling import compiled
from engine.kernel.layout import TINY, Arm, Course


@compiled
def _share_reached(arm: Arm, draw: int, event: int, stays_put: bool) -> float:
    """The share of a stratum that an event reaches. Those whom the roll-out reached before have left the
    stratum; but if it changes no rate, only those whose factor it removed have."""
    intervention = arm.events[event, 2]
    coverage = arm.coverage[draw, intervention]
    before, after = coverage * arm.rollout[event, 0], coverage * arm.rollout[event, 1]
    gone = before * arm.remove[draw, intervention] if stays_put else before
    return min((after - before) / (1 - gone + TINY), 1.0)


@compiled
def intervene(arm: Arm, draw: int, step: int, people: Floats, course: Course) -> None:
    """Move those of `people` [stratum, spell, cohort] whom an intervention reaches as this step starts."""
    for event in range(arm.first_event[step], arm.first_event[step + 1]):
        c, intervention, counted_in = arm.events[event, 1], arm.events[event, 2], arm.events[event, 3]
        remove = arm.remove[draw, intervention]
        for move in range(arm.first_move[intervention], arm.first_move[intervention + 1]):
            source, removed, treated = arm.moves[move, 0], arm.moves[move, 1], arm.moves[move, 2]
            share = _share_reached(arm, draw, event, treated == source)
            for spell in range(min(step + 1, people.shape[1])):
                reached = people[source, spell, c] * share
                people[source, spell, c] -= reached
                people[removed, spell, c] += reached * remove
                people[treated, spell, c] += reached * (1 - remove)
                course.reached[counted_in, c] += reached
                course.programme_cost[counted_in, c] += reached * arm.cost[intervention]


@compiled
def anticipate(arm: Arm, draw: int, step: int, ahead: Floats) -> None:
    """`intervene` backwards: before a move, expect the mix of what follows in the strata it leads to."""
    for event in range(arm.first_event[step + 1] - 1, arm.first_event[step] - 1, -1):
        c, intervention = arm.events[event, 1], arm.events[event, 2]
        remove = arm.remove[draw, intervention]
        for move in range(arm.first_move[intervention], arm.first_move[intervention + 1]):
            source, removed, treated = arm.moves[move, 0], arm.moves[move, 1], arm.moves[move, 2]
            share = _share_reached(arm, draw, event, treated == source)
            for spell in range(min(step + 1, ahead.shape[1])):
                reached = remove * ahead[removed, spell, c] + (1 - remove) * ahead[treated, spell, c]
                ahead[source, spell, c] += share * (reached - ahead[source, spell, c])
