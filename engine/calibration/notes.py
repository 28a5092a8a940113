"""What a calibration assumed, and where its inputs contradict each other."""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from engine.calibration.implied_rates import Tallies
from engine.calibration.least_squares import ASSUMED_MARGIN, CurveFit, Observation, by_spline
from engine.calibration.published import MORTALITY_KINDS, Band, PublishedRates
from engine.calibration.splines import RATIO_BOUNDS
from engine.messages import Message
from engine.sexes import PEOPLE, Sex
from engine.tables.band_columns import RateKind

KIND_NAMES: dict[RateKind, Message] = {
    "incidence": Message("incidence"),
    "prevalence": Message("prevalence"),
    "mortality_ratio": Message("the mortality ratio"),
    "ill_mortality": Message("the death rate of the ill"),
    "duration_mortality": Message("excess mortality by years since onset"),
}
_HIGHEST_PLAUSIBLE_INCIDENCE = 0.15
_HIGHEST_PLAUSIBLE_RATIO = 20
_LOWEST_PLAUSIBLE_RATIO = 0.99  # 1, less what smoothing may cost
# The shares of the ill that may lie past each. Ratios near 1 are usual at the oldest ages, so noise crosses it there.
_FEW_ABOVE, _FEW_BELOW = 0.01, 0.1


def assumptions(published: PublishedRates, fits: dict[Sex, CurveFit]) -> list[Message]:
    notes = [
        Message(
            "Everybody is taken to be healthy at age {age}, and incidence to have been the same before {year}.",
            age=published.first_age,
            year=published.year,
        )
    ]
    for sex, fit in fits.items():
        notes += [
            Message(
                "Where {measure} has no interval, one is assumed: the value divided and multiplied by {factor:g}.",
                measure=KIND_NAMES[observation.kind],
                factor=1 + ASSUMED_MARGIN,
            )
            for observation in fit.observations
            if observation.is_assumed
        ]
        given = published.bands(sex)
        for kind, bands in given.items():
            first, last = bands[0].first, bands[-1].last or published.closing_age - 1
            if kind != "duration_mortality" and (first > published.first_age or last < published.closing_age - 1):
                notes.append(
                    Message(
                        "Outside ages {first} to {last}, {measure} rests on no figure of its own.",
                        first=first,
                        last=min(last, published.closing_age - 1),
                        measure=KIND_NAMES[kind],
                    )
                )
        if any(len(spline.at) == 1 for spline in fit.splines):
            notes.append(Message("One figure is given for the deaths of the ill, so it is taken to hold throughout."))
        if len(given) == 2:
            notes.append(Message("Two measures can nearly always be reconciled. Only a third would check them."))
        elif fit.agreement.is_good:
            notes.append(Message("For {people}, the three measures agree within their intervals.", people=PEOPLE[sex]))
    return list(dict.fromkeys(notes))


def warnings(sex: Sex, given: dict[RateKind, list[Band]], fit: CurveFit, against_healthy: Tallies) -> list[Message]:
    causes = [*_ratio_at_bound(fit)]
    if not given.keys() & MORTALITY_KINDS:  # a ratio that was measured is no contradiction, however odd
        causes += _implausible_ratio(against_healthy)
    if not fit.agreement.is_good:
        causes += [_misfit(fit), *_negative_incidence(fit.observations, against_healthy)]
    found = [(Message("Warning: the figures contradict each other"), cause) for cause in causes]
    for band in [x for x in given.get("incidence", []) if x.first < 85 and x.value > _HIGHEST_PLAUSIBLE_INCIDENCE][:1]:
        cause = Message(
            "At ages {band}, {share:.0f}% would fall ill each year. Check the unit",
            band=band.label,
            share=100 * band.value,
        )
        found.insert(0, (Message("Warning: incidence is implausible"), cause))
    if not fit.converged:
        remedy = Message("Do not use these curves. Check the units and the intervals")
        found.insert(0, (Message("Warning: the fit did not converge"), remedy))
    return [
        Message("{warning} for {people}. {cause}.", warning=warning, people=PEOPLE[sex], cause=cause)
        for warning, cause in found
    ]


def _misfit(fit: CurveFit) -> Message:
    worst = fit.observations[np.abs(fit.misses).argmax()]
    return Message(
        "No smooth curves meet them all within their intervals. The worst miss is {measure} at {band}: {fitted:.3g} "
        "against {value:.3g} as given. Check the units, and that the sources define the disease alike. The "
        "uncertainty was widened to match",
        measure=KIND_NAMES[worst.kind],
        band=worst.band.label,
        fitted=fit.point.tallies[worst.kind].over(worst.band.first, worst.band.last),
        value=worst.band.value,
    )


def _ratio_at_bound(fit: CurveFit) -> Iterator[Message]:
    for spline, logs in by_spline(fit.splines, fit.parameters):
        for bound in RATIO_BOUNDS if spline.key == "mortality_ratio" else ():
            if len(ages := spline.at[np.abs(logs - math.log(bound)) < 0.01]):
                yield Message(
                    "The mortality ratio was held at its bound of {bound:g} at ages {youngest} to {oldest}",
                    bound=bound,
                    youngest=int(ages[0]),
                    oldest=int(ages[-1]),
                )


def _implausible_ratio(tallies: Tallies) -> Iterator[Message]:
    ratio, ill = tallies["mortality_ratio"], tallies["prevalence"].events
    above, below = ratio.values > _HIGHEST_PLAUSIBLE_RATIO, ratio.values < _LOWEST_PLAUSIBLE_RATIO
    if ill[above].sum() > _FEW_ABOVE * ill.sum():
        ages = ratio.first + np.flatnonzero(above)
        yield Message(
            "At ages {youngest} to {oldest} the ill would have to die at over {limit} times the rate of the healthy. "
            "Incidence is too high for this prevalence, or people recover",
            youngest=int(ages[0]),
            oldest=int(ages[-1]),
            limit=_HIGHEST_PLAUSIBLE_RATIO,
        )
    if ill[below].sum() > _FEW_BELOW * ill.sum():
        ages = ratio.first + np.flatnonzero(below)
        yield Message(
            "At ages {youngest} to {oldest} the ill would have to outlive the healthy. Incidence is too low for this "
            "prevalence, or many fall ill before the entry age",
            youngest=int(ages[0]),
            oldest=int(ages[-1]),
        )


def _negative_incidence(observations: list[Observation], tallies: Tallies) -> Iterator[Message]:
    """Warn where the log odds of being ill fall faster than the excess mortality, their pace without any onset."""
    people = tallies["prevalence"]
    excess = tallies["ill_mortality"].values * (1 - 1 / tallies["mortality_ratio"].values)
    hazard = people._replace(events=people.exposure * excess.cumsum())
    for before, after in pairwise(x for x in observations if x.kind == "prevalence"):
        if 0 < before.lower <= before.band.value < 1 and after.upper < 1:
            deaths = hazard.over(after.band.first, after.band.last) - hazard.over(before.band.first, before.band.last)
            if _log_odds(before.lower) - _log_odds(after.upper) > deaths:
                yield Message(
                    "From {before} to {after} prevalence falls faster than the deaths of the ill explain, so "
                    "incidence would have to be negative",
                    before=before.band.label,
                    after=after.band.label,
                )
                return


def _log_odds(share: float) -> float:
    return math.log(share / (1 - share))
