"""A binary covariate as the risk factor of a scenario."""

from typing import Any

import numpy as np

from engine.arrays import Floats
from engine.cohorts.model.notes import WARNING
from engine.cohorts.model.population import Group, flows_by_age, groups_of, profiles_by_sex, spread_of
from engine.cohorts.model.result import IllnessDeathFit
from engine.cohorts.model.specification import RATE_NAMES
from engine.cohorts.model.states import from_healthy
from engine.cohorts.model.variables import Profile, Variable
from engine.messages import Message, quote, refuse, unknown
from engine.scenario.parts import TRANSITIONS, Factor
from engine.scenario.values import four_figures
from engine.sexes import SEXES
from engine.stats.normal import Z_95
from engine.stats.reference_levels import comparison_name, level_named, no_answers

_WIDEST = 100  # the hazard ratio that a scenario accepts
_AGE_STEPS = 40
_LONGEST_NAME = 200


def as_factor(fit: IllnessDeathFit, covariate: str, exposed: str | float | None = None) -> Factor:
    """Return a binary covariate as a risk factor, named by its levels. `exposed` is as for `sides`."""
    variable, sex_of = _binary(fit, covariate), profiles_by_sex(fit)
    if any(covariate in profile for profile in sex_of.values()):
        raise refuse(covariate, "A projection keeps women and men apart already. Choose another covariate.")
    level, reference = sides(fit, covariate, exposed)
    is_flipped = level == _two_levels(variable)[0]
    by_sex = {sex: _figures(fit, variable, sex_of.get(sex, {}), is_flipped) for sex in SEXES}
    figures = {
        key: value if value == by_sex["male"][key] else {sex: by_sex[sex][key] for sex in SEXES}
        for key, value in by_sex["female"].items()
    }
    return Factor.model_validate({"name": str(comparison_name(covariate, level, reference))[:_LONGEST_NAME], **figures})


def binary_covariates(fit: IllnessDeathFit) -> list[str]:
    """The names of the covariates that can become risk factors."""
    return [x.name for x in fit.variables if x.name != fit.sex and len(_two_levels(x)) == 2]


def sides(fit: IllnessDeathFit, covariate: str, exposed: str | float | None = None) -> tuple[str, str]:
    """Return the levels of the exposed and of the unexposed. By default the unexposed are at the fit's reference."""
    first, second = levels = _two_levels(_binary(fit, covariate))
    is_flipped = exposed is not None and level_named(covariate, levels, exposed) == first
    return (first, second) if is_flipped else (second, first)


def factor_notes(fit: IllnessDeathFit, covariate: str, exposed: str | float | None = None) -> list[Message]:
    """What to say beside `as_factor`."""
    level, unexposed = sides(fit, covariate, exposed)
    notes = [
        Message(
            "The ratios compare {exposed} with {unexposed}. The prevalence is the cohort's, at all ages of entry.",
            exposed=quote(level),
            unexposed=quote(unexposed),
        ),
        Message(
            "{warning}: these ratios are associations. A policy that removes the factor takes them as causes, and "
            "draws the three independently.",
            warning=WARNING,
        ),
    ]
    notes += [
        Message("The model leaves this covariate out of one rate ({rate}).", rate=RATE_NAMES[transition])
        for transition in TRANSITIONS
        if covariate not in fit.specification.covariates_of(transition)
    ]
    if len(_binary(fit, covariate).levels) > 2:
        notes.append(Message("The share exposed is that among those who answered."))
    if pooled := [stratifier.name for stratifier in fit.stratifiers if stratifier.name != fit.sex]:
        notes.append(Message("The ratios are pooled over the strata of: {names}.", names=", ".join(pooled)))
    if fit.specification.mortality == "S2":
        notes.append(Message("The ratio for the ill joins the effects on their ordinary and their excess mortality."))
    return notes


def _binary(fit: IllnessDeathFit, covariate: str) -> Variable:
    fit.require_converged()
    variables = {variable.name: variable for variable in fit.variables}
    if covariate not in variables:
        if not variables:
            raise refuse("covariates", "The model has no covariate. Add the factor to it, and fit again.")
        raise unknown("covariates", covariate, variables)
    variable = variables[covariate]
    if len(_two_levels(variable)) != 2:
        raise refuse(
            covariate, "A risk factor is present or absent. Recode this covariate in two levels, or as 0 and 1."
        )
    return variable


def _two_levels(variable: Variable) -> tuple[str, ...]:
    """The reference and the level after it, if any others stand for no answer; or else nothing."""
    levels = ("0", "1") if variable.zero_or_one else variable.levels
    return levels[:2] if {*levels[2:]} <= {*no_answers(levels)} else ()


def _figures(fit: IllnessDeathFit, variable: Variable, profile: Profile, is_flipped: bool) -> dict[str, Any]:
    column = fit.terms.index(variable.terms[0])
    groups = groups_of(fit, profile)
    columns = slice(column, column + len(variable.terms))
    exposed, *unanswered = np.sum([group.counts @ group.design[:, columns] for group in groups], axis=0).tolist()
    people = sum(group.counts.sum() for group in groups) - sum(unanswered)
    figures: dict[str, Any] = {"prevalence": _share(people - exposed if is_flipped else exposed, people)}
    logs = np.array([_log_ratios(fit, group, column) for group in groups])  # stratum, transition, nudge
    for transition, nudged in zip(TRANSITIONS, logs.transpose(1, 2, 0), strict=True):
        variances = (spread_of(nudged) ** 2).sum(axis=1)
        if not variances.all():
            figures[transition] = 1.0
            continue
        variance = 1 / (1 / variances).sum()  # strata are pooled by the inverse of their variances
        log, margin = variance * (nudged[0] / variances).sum(), Z_95 * np.sqrt(variance)
        log = -log if is_flipped else log
        if abs(log) + margin > np.log(_WIDEST):
            raise refuse(
                variable.name,
                "The interval of one hazard ratio ({rate}) is too wide for a projection. Leave this covariate out of "
                "that rate, or use fewer strata.",
                rate=RATE_NAMES[transition],
            )
        figures[transition] = _estimate(*np.exp([log, log - margin, log + margin]))
    return figures


def _log_ratios(fit: IllnessDeathFit, group: Group, column: int) -> Floats:
    """Return the log hazard ratios of the exposed, as [transition, nudge]."""
    exposed = np.eye(len(fit.terms))[[column]]
    ratios = np.array([part.multiplier(group.parameters, exposed)[:, 0] for part in fit.parts(group.stratum)])
    if fit.specification.mortality == "S2":
        ordinary = _ordinary_share(fit, group, column)
        ratios[2] = ratios[2] + ordinary * (ratios[1] - ratios[2])
    return np.log(ratios)


def _ordinary_share(fit: IllnessDeathFit, group: Group, column: int) -> Floats:
    """Of the deaths of the ill without the factor, the share that the healthy would have died too."""
    stratum, parameters, design, counts = group
    design = design * (np.arange(design.shape[1]) != column)
    ages = np.linspace(*stratum.ages, _AGE_STEPS + 1)
    ordinary = flows_by_age(fit, [group._replace(design=design)], ages)["ill_as_healthy"].events
    states = from_healthy(fit, stratum, parameters, design, *stratum.ages)
    return (np.trapezoid(ordinary, ages) / ((states["risk"] - states["ill"]) @ counts)).clip(0, 1)


def _share(exposed: float, people: float) -> dict[str, Any] | float:
    """Return the share exposed, with Wilson's interval."""
    share, weight = exposed / people, Z_95**2 / people
    if four_figures(share) in (0, 1):
        return four_figures(share)
    middle, margin = share + weight / 2, np.sqrt(weight * (share * (1 - share) + weight / 4))
    return _estimate(share, (middle - margin) / (1 + weight), (middle + margin) / (1 + weight))


def _estimate(value: float, lower: float, upper: float) -> dict[str, Any]:
    return {"value": four_figures(value), "interval": [four_figures(lower), four_figures(upper)]}
