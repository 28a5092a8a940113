"""From patients against everyone to the ill against the healthy, which is what a scenario's disease holds.

A life table includes the ill. With prevalence p and a ratio r to its rate m, the healthy die at m (1 − p r) / (1 − p).
Prevalence in turn depends on the mortality of the ill, so the two are iterated until they agree.
"""

from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.evidence.finding import PatientMortality
from engine.evidence.patients.rounding import HIGHEST, components_of, few_points, rounded_curve
from engine.kernel.layout import Count
from engine.messages import InputError, Message, refuse
from engine.projection.grid import grid_of
from engine.projection.model import prepare
from engine.projection.reference import calibrate_reference
from engine.scenario import Scenario
from engine.scenario.values import Curve
from engine.sexes import PEOPLE, Sex

Keys = dict[str, float | Curve[float]]

_NONE: Keys = {"mortality_ratio": 1.0, "added_mortality": 0.0, "duration_mortality": 0.0}
_HEALTHY_SHARE = (0.1, 3.0)  # of the national death rate: the least and the most that the healthy are given
_LOWEST = 1e-6
_SETTLED = 1e-4  # in the logarithm
_MOST_ROUNDS = 300


class _Solved(NamedTuple):
    """By completed age, during the scenario's first year."""

    values: Floats  # the ratio, or the added mortality
    is_held: Floats  # 1 where a bound stood in for the cohort's figure
    cases: Floats
    weights: Floats  # how much a relative error in the value matters to the death rate of the ill


def against_the_healthy(mortality: PatientMortality, scenario: Scenario) -> tuple[dict[Sex, Keys], list[Message]]:
    """For each sex that the cohort and the disease share, the three keys that replace the disease's; and notes."""
    alone = scenario.without_policy().replace(years=[scenario.years[0]] * 2, count_ages=None)
    sexes = [sex for sex in prepare(alone).demography if sex in mortality.by_sex]
    if not sexes:
        raise refuse("disease", "The cohort and the scenario have no sex in common. Use another scenario.")
    notes = [
        Message("The cohort has no {people}, so their mortality is left as it was.", people=PEOPLE[sex])
        for sex in scenario.disease.rates
        if sex not in mortality.by_sex
    ]
    is_general, converted = scenario.disease.healthy_mortality == "general", {}
    for sex in sexes:
        curve, incidence = mortality.by_sex[sex], scenario.disease.rates[sex].incidence
        taken = len(incidence.log_loadings) if isinstance(incidence, Curve) else 0
        rows = components_of(curve)
        converted[sex] = _NONE | {
            mortality.curve: rounded_curve(np.array(curve.at), np.array(curve.values), rows, taken)
        }
        if not is_general and any(curve.values):
            keys, remarks = _converted(mortality, alone, sex, taken)
            converted[sex] |= keys
            notes += remarks
        if mortality.curve == "mortality_ratio":
            notes += _about_ratio(curve, alone, sex)
    return converted, [_how(mortality, scenario), *notes]


def ratio_to_healthy(ratio: Floats, prevalence: Floats) -> Floats:
    """From the ratio to everyone."""
    if np.any(ratio * prevalence >= 1):
        raise _too_deadly()
    return ratio * (1 - prevalence) / (1 - prevalence * ratio)


def _converted(mortality: PatientMortality, alone: Scenario, sex: Sex, taken: int) -> tuple[Keys, list[Message]]:
    curve, ages = mortality.by_sex[sex], grid_of(alone).ages
    is_ratio = mortality.curve == "mortality_ratio"
    centre = _solve(alone, sex, curve, is_ratio, curve(_middles(alone)) if is_ratio else np.full(len(ages), _LOWEST))
    held_share = float(centre.is_held @ centre.cases / max(centre.cases.sum(), _LOWEST))
    if held_share > 0.5:
        raise _too_deadly()

    def moved(row: Floats) -> Floats:
        shifted = curve.model_copy(update={"values": tuple(curve.values * np.exp(row))})
        return np.log(_solve(alone, sex, shifted, is_ratio, centre.values).values)

    rows = np.array([(moved(row) - moved(-row)) / 2 for row in components_of(curve)]).reshape(-1, len(ages))
    kept = few_points(np.column_stack([np.log(centre.values), *(2 * rows)]), centre.weights)  # draws go that far
    key = "mortality_ratio" if is_ratio else "added_mortality"
    keys: Keys = {key: rounded_curve(_middles(alone)[kept], centre.values[kept], rows[:, kept], taken)}
    if not centre.is_held.any():
        return keys, []
    warning = Message(
        "{warning} for {people} aged {youngest} to {oldest} ({share:.0%} of their cases). The healthy are held "
        "between a tenth of the national death rate and three times it, so the ill do not quite die as the cohort "
        "did. Check the incidence, and whether the patients are typical of all cases.",
        warning=Message("Warning: the cohort's mortality and the scenario's prevalence do not fit together"),
        people=PEOPLE[sex],
        youngest=int(ages[centre.is_held > 0].min()),
        oldest=int(ages[centre.is_held > 0].max()),
        share=held_share,
    )
    return keys, [warning]


def _solve(alone: Scenario, sex: Sex, target: Curve[float], is_ratio: bool, values: Floats) -> _Solved:
    """Half a step at a time, since a higher value lowers prevalence, which then asks for a lower one."""
    grid, model = grid_of(alone), prepare(alone)
    middles, (least, most) = _middles(alone), _HEALTHY_SHARE
    for _ in range(_MOST_ROUNDS):
        curve = Curve[float](at=middles.tolist(), values=values.tolist())
        keys = {"mortality_ratio": curve} if is_ratio else {"added_mortality": curve, "duration_mortality": target}
        trial = model.with_rates(sex, model.rates[sex].model_copy(update=_NONE | keys))
        arm = calibrate_reference(trial, by_age=True).arms[sex]
        healthy, ill = arm.solution.counts[0, 0, [Count.HEALTHY_YEARS, Count.ILL_YEARS], :, 0]
        peopled = np.flatnonzero(healthy + ill > 0)
        if not len(peopled):
            raise refuse("population", "The population has nobody at the disease's ages. Use another scenario.")
        prevalence = np.interp(middles, middles[peopled], ill[peopled] / (healthy + ill)[peopled])
        prevalence = prevalence.clip(_LOWEST, 1 - _LOWEST)
        if is_ratio:
            asked = target(middles)
            possible = asked.clip(*((1 - (1 - prevalence) * share) / prevalence for share in (most, least)))
            possible = np.minimum(possible, HIGHEST / (1 - prevalence + HIGHEST * prevalence))
            wanted, weights = ratio_to_healthy(possible, prevalence), (1 - prevalence * possible).clip(0.25, 1)
        else:  # the ill die at the national rate plus the excess, so they are given back what the healthy lack
            national, of_healthy = (
                rates[grid.year == grid.first_year].reshape(-1, 2).mean(axis=1)  # two steps make an age
                for rates in (arm.national_mortality, arm.healthy_mortality)
            )
            asked = (national - of_healthy - prevalence * values) / (1 - prevalence)
            wanted = possible = np.minimum(asked, (1 - least) * national)
            weights = (values / national.clip(min=_LOWEST)).clip(max=1)
        step = np.log(wanted.clip(_LOWEST, HIGHEST) / values)
        if np.abs(step).max() < _SETTLED:
            return _Solved(values, (possible != asked) + 0.0, ill, weights)
        values = values * np.exp(step / 2)
    raise _too_deadly()


def _middles(alone: Scenario) -> Floats:
    return np.arange(alone.disease.entry_age + 0.5, alone.disease.closing_age, dtype=np.float64)


def _how(mortality: PatientMortality, scenario: Scenario) -> Message:
    if scenario.disease.healthy_mortality == "general":
        return Message(
            "The healthy die at the national rate in this scenario, so the cohort's figures stand as they are."
        )
    if mortality.curve == "mortality_ratio":
        return Message(
            "The ratio to everyone became a ratio to the healthy, with the scenario's prevalence in {year}. As "
            "national mortality falls, so does the number of extra deaths.",
            year=scenario.years[0],
        )
    return Message(
        "The extra deaths are counted from the national rate. Added mortality is the gap between that and the rate "
        "of the healthy, with the scenario's prevalence in {year}. Neither falls with national mortality.",
        year=scenario.years[0],
    )


def _about_ratio(curve: Curve[float], alone: Scenario, sex: Sex) -> list[Message]:
    ages, notes = grid_of(alone).ages, []
    if len(curve.at) > 1 and (ages[0] < curve.at[0] or ages[-1] > curve.at[-1]):
        notes.append(
            Message(
                "The cohort has few {people} below age {youngest:g} or above {oldest:g}. Its ratio is held level "
                "there.",
                people=PEOPLE[sex],
                youngest=curve.at[0],
                oldest=curve.at[-1],
            )
        )
    if len(lower := ages[curve(_middles(alone)) < 1]):
        notes.append(
            Message(
                "{warning} for {people} aged {youngest} to {oldest}, so the disease will lengthen life there. "
                "Selected patients can be healthier than the population.",
                warning=Message("Warning: the patients died less than everyone"),
                people=PEOPLE[sex],
                youngest=int(lower.min()),
                oldest=int(lower.max()),
            )
        )
    return notes


def _too_deadly() -> InputError:
    return refuse(
        "disease",
        "At the scenario's prevalence, these patients' mortality cannot be squared with the nation's deaths. Check "
        "the incidence, and whether the patients are typical of all cases.",
    )
