"""A fit as the disease of a scenario."""

from collections.abc import Iterator
from math import ceil, floor
from typing import Any, NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.calibration.loadings import TOTALS_WEIGHT, components
from engine.cohorts.model.notes import WARNING
from engine.cohorts.model.population import (
    Flow,
    Group,
    flow_by_duration,
    flows_by_age,
    groups_of,
    observed_ages,
    profiles_by_sex,
    spread_of,
)
from engine.cohorts.model.result import IllnessDeathFit
from engine.demography.national import Demography
from engine.kernel.layout import TINY
from engine.messages import Message, refuse
from engine.scenario.parts import Disease
from engine.scenario.values import MAX_LOADING, Curve, four_figures
from engine.sexes import Sex

_CLOSING_AGE = 110
_OLDEST = 120
_AGE_STEPS = 16
_DURATIONS = np.array([0.17, 0.5, 1, 1.5, 2, 3, 4, 5, 7, 10, 15, 20, 30, 50])  # a projection's first is two months
_VAGUE = 0.5  # the standard error of a log rate
_UNLIKE = 2  # times the nation's mortality, either way
_BOUNDS = 1e-7, 100  # of a rate or a ratio


def as_disease(fit: IllnessDeathFit) -> Disease:
    """Return the rates of the cohort's whole population, for each sex, as the disease of a scenario."""
    groups = _groups_by_sex(fit)
    first, last = observed_ages([group for each in groups.values() for group in each])
    ages = {"entry_age": floor(first), "closing_age": min(max(_CLOSING_AGE, ceil(last)), _OLDEST)}
    return Disease.model_validate(ages | {sex: _curves(fit, each) for sex, each in groups.items()})


def disease_notes(fit: IllnessDeathFit) -> list[Message]:
    """What to say beside `as_disease`."""
    disease, groups = as_disease(fit), list(_groups_by_sex(fit).values())
    first, last = observed_ages([group for each in groups for group in each])
    notes = [
        Message(
            "The curves are fitted from age {first:.0f} to {last:.0f}, and held flat beyond. The healthy die at the "
            "rates that the nation's table implies, not at the cohort's.",
            first=first,
            last=last,
        )
    ]
    named = {name for profile in profiles_by_sex(fit).values() for name in profile}
    if averaged := [variable.name for variable in (*fit.variables, *fit.stratifiers) if variable.name not in named]:
        notes.append(Message("Rates are averaged over the cohort's mix of: {names}.", names=", ".join(averaged)))
    if len(groups) > 1 and disease.female == disease.male:
        notes.append(Message("Sex is not in the model, so women and men have the same curves."))
    if len(groups) > 1 and any(her.stratum is his.stratum for her in groups[0] for his in groups[1]):
        notes.append(
            Message(
                "{warning}: women and men share parameters, but a projection draws them apart. Its intervals hold "
                "for each sex, and are too narrow for both together. To avoid this, say which column holds the sex, "
                "and fit its groups apart.",
                warning=WARNING,
            )
        )
    return [*notes, *_curve_notes(disease)]


def mortality_notes(fit: IllnessDeathFit, demography: Demography, year: int) -> list[Message]:
    """A warning, if the cohort's healthy are so unlike the nation that a projection will not resemble the fit."""
    observed = expected = 0.0
    for sex, groups in _groups_by_sex(fit).items():
        if sex in demography:
            ages = np.linspace(*observed_ages(groups), _AGE_STEPS + 1)
            deaths = flows_by_age(fit, groups, ages)["healthy_mortality"]
            observed += deaths.events[0].sum()
            expected += deaths.at_risk[0] @ demography[sex].mortality.at(ages.astype(int), np.array(year))
    if expected / _UNLIKE <= observed <= expected * _UNLIKE:
        return []
    return [
        Message(
            "{warning}: the cohort's healthy die at {ratio:.2g} times the nation's rate of {year}. A projection uses "
            "the nation's, so its years and risks will be far from the fit's.",
            warning=WARNING,
            ratio=observed / expected,
            year=year,
        )
    ]


def _curve_notes(disease: Disease) -> Iterator[Message]:
    pairs = [(rates.incidence, rates.mortality_ratio) for rates in disease.rates.values()]
    if any(isinstance(onset, Curve) and isinstance(ratio, Curve) and ratio.at != onset.at for onset, ratio in pairs):
        yield Message("At ages where few healthy people died, the mortality ratio is that of the nearest ages.")
    curves = [curve for rates in disease.rates.values() for _, curve in rates if isinstance(curve, Curve)]
    if any(curve.log_sds.max() > 0.99 * MAX_LOADING for curve in curves):
        yield Message(
            "{warning}: at some ages or durations the data say almost nothing. The uncertainty there is capped.",
            warning=WARNING,
        )
    if any(max(curve.values) == _BOUNDS[1] for curve in curves):
        yield Message(
            "{warning}: at some ages a rate or the mortality ratio exceeds {limit}, and is capped. The cohort has "
            "too few events there. Check the curves, or use a simpler model.",
            warning=WARNING,
            limit=_BOUNDS[1],
        )


def _groups_by_sex(fit: IllnessDeathFit) -> dict[Sex, list[Group]]:
    fit.require_converged()
    if fit.since_entry:
        raise refuse(
            "",
            "This fit counts years since entry, and a projection needs rates by age. Give the times as ages, and "
            "fit again.",
        )
    if any(stratum.ages[0] >= _CLOSING_AGE or stratum.ages[1] > 2 * _OLDEST for stratum in fit.strata):
        raise refuse("", "The times of this fit are not ages in years. Give the times as ages, and fit again.")
    return {sex: groups_of(fit, profile) for sex, profile in profiles_by_sex(fit).items()}


class _Points(NamedTuple):
    at: Floats
    values: Floats  # nudge, point
    events: Floats  # per year, at each point


def _curves(fit: IllnessDeathFit, groups: list[Group]) -> dict[str, Any]:
    ages = np.unique(np.linspace(*observed_ages(groups), _AGE_STEPS + 1).round(1))
    flows = flows_by_age(fit, groups, ages)
    incidence = _Points(ages, flows["incidence"].rate, flows["incidence"].events[0])
    if not fit.specification.by_duration:
        return _compacted(incidence=incidence, mortality_ratio=_mortality_ratio(ages, flows))
    curves = _compacted(incidence=incidence, duration_mortality=_duration_mortality(fit, groups))
    return curves | {"mortality_ratio": float(fit.specification.mortality == "S2")}


def _mortality_ratio(ages: Floats, flows: dict[str, Flow]) -> _Points:
    """Return the ratio at the ages where its divisor is known: a spline may take that to 0 at an end of its range."""
    healthy, ill = flows["healthy_mortality"].rate.clip(*_BOUNDS), flows["ill_mortality"]
    known = (healthy[0] > _BOUNDS[0]) & (np.linalg.norm(spread_of(np.log(healthy)), axis=1) < _VAGUE)
    known |= not known.any()
    return _Points(ages[known], (ill.rate / healthy)[:, known], ill.events[0, known])


def _duration_mortality(fit: IllnessDeathFit, groups: list[Group]) -> _Points:
    longest = max(_DURATIONS[0], *(round(group.stratum.longest_illness, 1) for group in groups))
    durations = np.unique(_DURATIONS.clip(max=longest))
    deaths = flow_by_duration(fit, groups, durations)
    return _Points(durations, deaths.rate, deaths.events[0])


def _compacted(**curves: _Points) -> dict[str, Any]:
    """Round the curves, with loadings that keep the variance of their total events, then of their busiest points."""
    logs = np.log(np.hstack([curve.values for curve in curves.values()]).clip(*_BOUNDS))
    shares = np.concatenate([_shares(curve) for curve in curves.values()])
    owned = np.repeat(np.eye(len(curves), dtype=bool), [len(curve.at) for curve in curves.values()], axis=1)
    weights = np.append([TOTALS_WEIGHT] * len(curves), np.sqrt(shares))
    loadings = components(spread_of(logs), np.vstack([owned * shares, np.eye(len(shares))]), weights)
    return {
        name: {
            "at": curve.at.tolist(),
            "values": list(map(four_figures, np.exp(logs[0, own]))),
            "log_loadings": loadings[:, own].tolist(),
        }
        for (name, curve), own in zip(curves.items(), owned, strict=True)
    }


def _shares(curve: _Points) -> Floats:
    events = curve.events * (np.gradient(curve.at) if len(curve.at) > 1 else 1) + TINY
    return events / events.sum()
