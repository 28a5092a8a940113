"""Where people are at a later time, and how long they spent in each state, for many draws and profiles at once."""

from math import ceil, isfinite

import numpy as np

from engine.arrays import Floats
from engine.cohorts.model.result import IllnessDeathFit, StratumFit
from engine.cohorts.model.states_kernel import OUTCOMES, Hazard, Hazards, follow
from engine.messages import refuse

Outcomes = dict[str, Floats]  # draw, profile
_STEPS = 24, 128  # the fewest and the most; between them, one a year
_FINER_BY_DURATION = 3  # mortality may change fast just after onset


def indicators(
    fit: IllnessDeathFit, stratum_index: int, parameters: Floats, design: Floats, start: float, end: float
) -> Outcomes:
    """For someone healthy at `start`: the chances of being `healthy` and `ill` at `end`, the `risk` of onset by
    then, and the `healthy_years` and `ill_years` up to then. `parameters` is draw, parameter."""
    check_span(fit.strata[stratum_index], start, end)
    return from_healthy(fit, fit.strata[stratum_index], np.atleast_2d(parameters), design, start, end)


def check_span(stratum: StratumFit, start: float, end: float) -> None:
    if not (0 <= start <= end and isfinite(end)):
        raise refuse(
            "",
            "Found a start of {start:g} and an end of {end:g}. Start at 0 or later, and before the end.",
            start=start,
            end=end,
        )
    knots = stratum.baselines[0].knots
    if knots and not knots[0] <= start <= end <= knots[-1]:
        raise refuse(
            "",
            "Splines say nothing beyond their first and last knots. Stay between {first:g} and {last:g}, or choose "
            "Weibull or Gompertz.",
            first=np.ceil(knots[0] * 10) / 10,
            last=np.floor(knots[-1] * 10) / 10,
        )


@np.errstate(over="ignore", invalid="ignore")  # callers count the draws that are not finite
def from_healthy(
    fit: IllnessDeathFit, stratum: StratumFit, parameters: Floats, design: Floats, start: float, end: float
) -> Outcomes:
    return _extrapolated(_hazards(fit, stratum, parameters, design, start, end), end - start)


@np.errstate(over="ignore", invalid="ignore")
def from_ill(
    fit: IllnessDeathFit, stratum: StratumFit, parameters: Floats, profile: Floats, start: float, end: float
) -> Outcomes:
    """For one profile that falls ill at `start`: the chance of being `alive` at `end`, and the `years` up to then."""
    _, _, by_age, by_duration = _hazards(fit, stratum, parameters, profile, start, end)
    dying = by_age.steps * by_age.multipliers
    if fit.specification.by_duration:
        dying += by_duration.steps * by_duration.multipliers
    # These are the healthy of a model where nobody falls ill.
    death = Hazard(dying, np.ones_like(by_age.multipliers))
    outcomes = _extrapolated(Hazards(_zero(death), death, _zero(death), _absent(death)), end - start)
    return {"alive": outcomes["healthy"], "years": outcomes["healthy_years"]}


def _hazards(
    fit: IllnessDeathFit, stratum: StratumFit, parameters: Floats, design: Floats, start: float, end: float
) -> Hazards:
    """Integrate each transition's rate over half steps from `start` to `end`."""
    by_duration = fit.specification.by_duration
    steps = int(np.clip(ceil((end - start) * (_FINER_BY_DURATION if by_duration else 1)), *_STEPS))
    ages = np.linspace(start, end, 2 * steps + 1)
    incidence, healthy, ill = (
        Hazard(np.ascontiguousarray(part.hazard(parameters, times)), part.multiplier(parameters, design))
        for part, times in zip(fit.parts(stratum), (ages, ages, ages - start if by_duration else ages), strict=True)
    )
    if not by_duration:
        return Hazards(incidence, healthy, ill, _absent(ill))
    return Hazards(incidence, healthy, healthy if fit.specification.mortality == "S2" else _zero(ill), ill)


def _zero(like: Hazard) -> Hazard:
    return like._replace(steps=np.zeros_like(like.steps))


def _absent(like: Hazard) -> Hazard:
    return like._replace(steps=np.empty((len(like.steps), 0)))


def _extrapolated(hazards: Hazards, years: float) -> Outcomes:
    """Follow people with two step lengths, to cancel the error that goes as the square of the step (Richardson)."""
    fine, coarse = _followed(hazards, years), _followed(Hazards(*map(_in_pairs, hazards)), years)
    outcomes = (fine + (fine - coarse) / 3).clip(0, np.array([1, 1, 1, years, years])[:, None, None])
    return dict(zip(OUTCOMES, outcomes, strict=True))


def _in_pairs(hazard: Hazard) -> Hazard:
    return hazard._replace(steps=hazard.steps[:, ::2] + hazard.steps[:, 1::2])


def _followed(hazards: Hazards, years: float) -> Floats:
    steps = hazards.incidence.steps.shape[1]
    out = np.empty((len(OUTCOMES), *hazards.incidence.multipliers.shape))
    follow(hazards, years / steps, np.empty(steps), np.empty(steps), out)
    return out
