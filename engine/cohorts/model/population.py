"""The people whom a fit describes, with the covariates that a profile leaves open averaged out."""

from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.cohorts.model.design import check_names
from engine.cohorts.model.result import IllnessDeathFit, StratumFit
from engine.cohorts.model.states import from_healthy
from engine.cohorts.model.variables import Profile
from engine.messages import refuse
from engine.sexes import SEXES, Sex

_NUDGE = 1e-4  # standard errors
_FIRST_DAYS = 0.01  # years: at the very first age nobody is ill yet


class Group(NamedTuple):
    """The people of one stratum who match a profile."""

    stratum: StratumFit
    parameters: Floats  # nudge, parameter: the estimate, then a small move along each axis of uncertainty
    design: Floats  # profile, term
    counts: Floats  # profile


class Flow(NamedTuple):
    """The events of a transition and the people at risk of them, each as [nudge, time]."""

    events: Floats  # per year
    at_risk: Floats

    @property
    def rate(self) -> Floats:
        return self.events / self.at_risk


def groups_of(fit: IllnessDeathFit, profile: Profile) -> list[Group]:
    check_names(fit, profile)
    named = [variable for variable in fit.stratifiers if variable.name in profile]
    chosen = [
        (stratum, design, counts)
        for stratum in fit.strata
        for design, counts in [stratum.mix.people(fit.variables, profile)]
        if len(counts) and all(variable.value_in(profile) == variable.value_in(stratum.levels) for variable in named)
    ]
    if not chosen:
        raise refuse("strata", "Nobody in the fitted cohort has this combination of levels. Choose another.")
    axes, first, groups = sum(len(stratum.parameters) for stratum, _, _ in chosen), 1, []
    for stratum, design, counts in chosen:  # strata are independent, so each has axes of its own
        parameters = np.tile(stratum.parameters, (1 + axes, 1))
        parameters[first : first + len(stratum.parameters)] += _NUDGE * np.linalg.cholesky(stratum.covariance).T
        first += len(stratum.parameters)
        groups.append(Group(stratum, parameters, design, counts))
    return groups


def spread_of(nudged: Floats) -> Floats:
    """Return how far one standard error along each axis moves each value, as [value, axis]."""
    return (nudged[1:] - nudged[0]).T / _NUDGE


def observed_ages(groups: list[Group]) -> tuple[float, float]:
    return min(group.stratum.ages[0] for group in groups), max(group.stratum.ages[1] for group in groups)


def flows_by_age(fit: IllnessDeathFit, groups: list[Group], ages: Floats) -> dict[str, Flow]:
    """Follow people from health at the first age. The frail leave first, so the mix at risk changes with age.

    Beside the three transitions, `ill_as_healthy` holds the deaths of the ill at the rate of the healthy.
    """
    flows: dict[str, Floats] = {}
    for stratum, parameters, design, counts in groups:
        ends = ages.clip(min=ages[0] + _FIRST_DAYS)
        states = [from_healthy(fit, stratum, parameters, design, ages[0], end) for end in ends]
        healthy, ill = (np.stack([state[name] * counts for state in states], axis=-1) for name in ("healthy", "ill"))
        incidence, healthy_mortality, ill_mortality = fit.parts(stratum)
        moves = {"incidence": (incidence, healthy), "healthy_mortality": (healthy_mortality, healthy)}
        moves["ill_as_healthy"] = healthy_mortality, ill
        if not fit.specification.by_duration:
            moves["ill_mortality"] = ill_mortality, ill
        for name, (part, people) in moves.items():
            flow = _flow(part.rate(parameters, ages), part.multiplier(parameters, design), people)
            flows[name] = flows.get(name, 0) + flow
    return {name: Flow(*flow) for name, flow in flows.items()}


def flow_by_duration(fit: IllnessDeathFit, groups: list[Group], durations: Floats) -> Flow:
    """Count the deaths that depend on years ill, among all who fall ill at the ages observed."""
    flows = []
    for stratum, parameters, design, counts in groups:
        part = fit.parts(stratum)[2]
        onsets = counts * from_healthy(fit, stratum, parameters, design, *observed_ages(groups))["risk"]
        multiplier, hazard = part.multiplier(parameters, design), part.hazard(parameters, np.append(0, durations))
        ill = onsets[..., None] * np.exp(-multiplier[..., None] * hazard.cumsum(axis=1)[:, None])
        flows.append(_flow(part.rate(parameters, durations), multiplier, ill))
    return Flow(*np.sum(flows, axis=0))


def _flow(rate: Floats, multiplier: Floats, people: Floats) -> Floats:
    """Add up the events and those at risk over the profiles. `people` is [nudge, profile, time]."""
    people = people + 1e-200  # a rate exists even where nobody is left
    return np.array([rate * np.einsum("np,npt->nt", multiplier, people), people.sum(axis=1)])


def profiles_by_sex(fit: IllnessDeathFit) -> dict[Sex, Profile]:
    """Return the profile that picks out each sex. Where the model leaves sex out, everybody stands for both."""
    for variable in (*fit.variables, *fit.stratifiers):
        if variable.name == fit.sex:
            return {sex: {variable.name: sex} for sex in SEXES if sex in variable.levels}
    return {sex: {} for sex in SEXES}
