"""What a reader of a fit should know, and why one failed."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from engine.arrays import Floats
from engine.cohorts.model.baselines import Part
from engine.cohorts.model.checks import events_of
from engine.cohorts.model.levenberg_marquardt import Maximum
from engine.cohorts.model.specification import RATE_NAMES, Specification
from engine.messages import Message, quote
from engine.tables.people.cohort import Cohort

WARNING = Message("Warning")
_FAILED = Message("Warning: the fit did not converge")
_EVENTS_PER_PARAMETER = 10
_UNBOUNDED = 15  # a standard error of a log rate, reached only on the way to a rate of 0 or of infinity


def label(levels: Mapping[str, str]) -> str:
    return ", ".join(f"{name} = {level}" for name, level in levels.items())


def placed(note: Message, levels: Mapping[str, str]) -> Message:
    """Add the name of its stratum to a note. A warning stays a warning."""
    if not levels:
        return note
    flag = {"warning": note.values["warning"]} if "warning" in note.values else {}
    return Message("{note} (Stratum: {stratum}.)", note=note, stratum=label(levels), **flag)


def failure(maximum: Maximum, parts: Sequence[Part], design: Floats, terms: Sequence[str]) -> Message | None:
    """Say why a fit failed, if it did. A likelihood that rises for ever flattens too, so no slope is not enough."""
    if maximum.covariance is None:
        return Message(
            "{warning}. The likelihood has no clear maximum: these data cannot tell all the parameters apart. "
            "Use fewer covariates or strata, a simpler model, or more smoothing.",
            warning=_FAILED,
        )
    errors = np.sqrt(np.diag(maximum.covariance))
    for part in parts:
        for column in part.columns[errors[part.effects] * design[:, part.columns].std(axis=0) > _UNBOUNDED]:
            return Message(
                "{warning}. The hazard ratio of {term} ({rate}) runs to zero or infinity. Leave this covariate out "
                "of that rate, or merge its levels.",
                warning=_FAILED,
                term=quote(terms[column]),
                rate=RATE_NAMES[part.transition],
            )
        if not part.baseline.knots and errors[part.curve.start] > _UNBOUNDED:
            return Message(
                "{warning}. One rate ({rate}) runs to zero: the other two explain all its events. Use a larger "
                "cohort, or another model of mortality.",
                warning=_FAILED,
                rate=RATE_NAMES[part.transition],
            )
    return None


def cohort_notes(cohort: Cohort, specification: Specification) -> Iterator[Message]:
    if not cohort.entry.any():
        yield Message("Everybody enters at 0, so times are years since entry, not ages.")
    times = np.concatenate([cohort.entry, cohort.last_healthy, cohort.end])
    if (times == times.round()).all():
        yield Message(
            "Times are whole years, and are taken as exact. A diagnosis in the year of the last healthy visit counts "
            "as an onset at that time. Dates, or ages with decimals, would be more precise."
        )
    if specification.mortality == "S2" and specification.covariates_of("ill_mortality"):
        yield Message("In S2, the hazard ratios for the mortality of the ill apply to their excess over the healthy.")


def stratum_notes(cohort: Cohort, parts: Sequence[Part], maximum: Maximum) -> Iterator[Message]:
    for part, seen in zip(parts, events_of(cohort).values(), strict=True):
        if seen.sum() < _EVENTS_PER_PARAMETER * (2 + len(part.columns)):
            yield Message(
                "{warning}: one rate ({rate}) rests on only {count} events. Its estimates and intervals are rough.",
                warning=WARNING,
                rate=RATE_NAMES[part.transition],
                count=int(seen.sum()),
            )
        if part.baseline.family == "weibull" and maximum.parameters[part.curve][1] <= -1:
            yield Message(
                "One rate ({rate}) falls faster with age than a Weibull law allows. It is fitted as a power of age, "
                "which is the same formula with a negative shape.",
                rate=RATE_NAMES[part.transition],
            )


def closing_note(closing_age: float, alive: float) -> Message:
    return Message(
        "Expectancies and lifetime risk stop at {closing:.4g}, when {alive:.1%} are still alive.",
        closing=closing_age,
        alive=alive,
    )


def extrapolation_notes(start: float, end: float, first: float, last: float) -> Iterator[Message]:
    """Warn if `start` to `end` leaves the observed ages. These are rounded, since each is one person's own."""
    if start < first or end > last:
        yield Message(
            "{warning}: the cohort was observed from {first:.0f} to {last:.0f}. Beyond that, rates are extrapolated.",
            warning=WARNING,
            first=round(first),
            last=round(last),
        )


def lost_draws_note(lost: int, draws: int) -> Message:
    return Message(
        "{warning}: {lost} of {draws} draws gave no finite result, so the intervals are too narrow.",
        warning=WARNING,
        lost=lost,
        draws=draws,
    )
