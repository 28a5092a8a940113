"""Rates, probabilities and expectancies for one profile, with 95% intervals from draws of the parameters."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Mask
from engine.cohorts.model.baselines import Part
from engine.cohorts.model.design import check_names, design_of, stratum_of
from engine.cohorts.model.notes import closing_note, extrapolation_notes, lost_draws_note
from engine.cohorts.model.result import IllnessDeathFit, StratumFit
from engine.cohorts.model.states import Outcomes, check_span, from_healthy, from_ill
from engine.cohorts.model.variables import Profile
from engine.messages import Message, refuse

MAX_DRAWS = 100_000
_DURATIONS = 60
_NO_RATE = 1e-12
_FIRST_DAY = 1 / 365  # stands for time 0, where a Weibull rate is zero or infinite


class Interval(NamedTuple):
    value: float
    lower: float
    upper: float


class Band(NamedTuple):
    value: Floats
    lower: Floats
    upper: Floats


class Rates(NamedTuple):
    """A profile's rates per person-year. In S1 and S2, the ill are those who have been so for `years_ill`.

    The ratio is not a number where a spline puts the mortality of the healthy at 0.
    """

    ages: Floats
    beyond_data: Mask
    incidence: Band
    healthy_mortality: Band
    ill_mortality: Band
    mortality_ratio: Band
    years_ill: float | None
    durations: Floats | None  # years since onset, up to the longest observed
    duration_mortality: Band | None


class Prediction(dict[str, Interval]):
    """Indicators by name. `docs/methods/cohort-model.md` defines them."""

    closing_age: float
    notes: tuple[Message, ...]


def rates(
    fit: IllnessDeathFit,
    profile: Profile,
    ages: Sequence[float] | Floats,
    draws: int = 2000,
    seed: int = 0,
    years_ill: float = 2.0,
) -> Rates:
    stratum, design = _locate(fit, profile)
    parameters, times = draw_parameters(fit, stratum, draws, seed), np.array(ages, dtype=float)
    incidence, healthy_mortality, ill_mortality = fit.parts(stratum)
    by_duration = fit.specification.by_duration

    def rate(part: Part, times: Floats) -> Floats:
        return part.rate(parameters, times.clip(min=_FIRST_DAY)) * part.multiplier(parameters, design)

    durations = np.linspace(0, stratum.longest_illness, _DURATIONS + 1)[1:]
    with np.errstate(all="ignore"):
        healthy = rate(healthy_mortality, times)
        ill = rate(ill_mortality, np.full(len(times), years_ill) if by_duration else times)
        if fit.specification.mortality == "S2":
            ill += healthy
        return Rates(
            ages=times,
            beyond_data=(times < stratum.ages[0]) | (times > stratum.ages[1]),
            incidence=_band(rate(incidence, times)),
            healthy_mortality=_band(healthy),
            ill_mortality=_band(ill),
            mortality_ratio=_band(np.where(healthy > _NO_RATE, ill / healthy, np.nan)),
            years_ill=years_ill if by_duration else None,
            durations=durations if by_duration else None,
            duration_mortality=_band(rate(ill_mortality, durations)) if by_duration else None,
        )


def predict(
    fit: IllnessDeathFit,
    profile: Profile,
    start: float,
    horizon: float | None = None,
    closing_age: float | None = None,
    draws: int = 2000,
    seed: int = 0,
) -> Prediction:
    """Predict expectancies up to `closing_age` (by default the last observed), and probabilities at any `horizon`.

    `start`, `horizon` and `closing_age` are all times on the fit's scale.
    """
    stratum, design = _locate(fit, profile)
    closing_age = stratum.ages[1] if closing_age is None else closing_age
    parameters = draw_parameters(fit, stratum, draws, seed)

    def until(end: float) -> tuple[Outcomes, Outcomes]:
        check_span(stratum, start, end)
        arguments = fit, stratum, parameters, design, start, end
        return from_healthy(*arguments), from_ill(*arguments)

    drawn = ({} if horizon is None else _probabilities(*until(horizon))) | _expectancies(*until(closing_age))
    table = np.hstack(list(drawn.values()))
    if not np.isfinite(table[0]).all():
        raise refuse("", "The rates overflow for this profile and these ages. Stay closer to the cohort's.")
    prediction = Prediction(zip(drawn, map(Interval._make, np.transpose(_band(table)).tolist()), strict=True))
    prediction.closing_age = closing_age
    prediction.notes = tuple(_notes(fit, stratum, prediction, start, max(closing_age, horizon or 0), table))
    return prediction


def draw_parameters(fit: IllnessDeathFit, stratum: StratumFit, draws: int, seed: int) -> Floats:
    """Draw parameters [draw, parameter] from their uncertainty, with the estimate as the first row."""
    if not 0 <= draws <= MAX_DRAWS:
        raise refuse("draws", "Found {found}. Enter from 0 to {limit} draws.", found=draws, limit=MAX_DRAWS)
    normals = np.random.default_rng(seed).standard_normal((draws + 1, len(stratum.parameters)))
    normals[0] = 0
    return fit.moved(stratum, normals)


def _locate(fit: IllnessDeathFit, profile: Profile) -> tuple[StratumFit, Floats]:
    fit.require_converged()
    check_names(fit, profile)
    return fit.strata[stratum_of(fit, [profile])[0]], design_of(fit, [profile])


def _band(drawn: Floats) -> Band:
    """The estimate, and the percentiles of the draws that are numbers, stretched to it if need be."""
    ordered = np.sort(drawn, axis=0)  # what is not a number comes last
    places = np.outer([0.025, 0.975], (~np.isnan(drawn)).sum(axis=0) - 1).round().astype(int)
    lower, upper = np.take_along_axis(ordered, places, axis=0)
    return Band(drawn[0], np.fmin(lower, drawn[0]), np.fmax(upper, drawn[0]))


def _probabilities(healthy: Outcomes, ill: Outcomes) -> Outcomes:
    return {
        "healthy": healthy["healthy"],
        "ill": healthy["ill"],
        "dead": (1 - healthy["healthy"] - healthy["ill"]).clip(min=0),
        "dead_without_disease": (1 - healthy["healthy"] - healthy["risk"]).clip(min=0),
        "dead_with_disease": (healthy["risk"] - healthy["ill"]).clip(min=0),
        "alive_if_ill": ill["alive"],
        "dead_if_ill": 1 - ill["alive"],
        "risk": healthy["risk"],
        "healthy_years": healthy["healthy_years"],
    }


def _expectancies(healthy: Outcomes, ill: Outcomes) -> Outcomes:
    return {
        "lifetime_risk": healthy["risk"],
        "disease_free_years": healthy["healthy_years"],
        "years_with_disease": healthy["ill_years"],
        "life_expectancy_healthy": healthy["healthy_years"] + healthy["ill_years"],
        "life_expectancy_ill": ill["years"],
        "alive_at_closing_age": healthy["healthy"] + healthy["ill"],
    }


def _notes(
    fit: IllnessDeathFit, stratum: StratumFit, prediction: Prediction, start: float, end: float, drawn: Floats
) -> Iterator[Message]:
    yield closing_note(prediction.closing_age, prediction["alive_at_closing_age"].value)
    yield from extrapolation_notes(start, end, *stratum.ages)
    if fit.specification.by_duration:
        yield Message("The figures for someone ill are for an onset at the start.")
    if lost := int((~np.isfinite(drawn)).any(axis=1).sum()):
        yield lost_draws_note(lost, len(drawn) - 1)
