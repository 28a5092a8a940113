"""What a reader of a regression should know, and where it should not be trusted."""

from collections.abc import Iterator, Mapping

import numpy as np

from engine.cohorts.model.notes import WARNING, closing_note, extrapolation_notes, lost_draws_note
from engine.cohorts.regression.indicators import DEFINITIONS, Indicator
from engine.cohorts.regression.intervals import Regressed
from engine.cohorts.regression.linearisation import Linearised
from engine.cohorts.regression.pseudo_values import PseudoValues
from engine.cohorts.regression.question import Question, shared_ages
from engine.messages import Message, is_warning, quote

_LEAST_R_SQUARED = 0.95
_LARGEST_MOVE = 0.25  # standard deviations
_MOST_LOPSIDED = 3  # one arm of an interval over the other
_FEWEST_IN_LEVEL = 10
_ROUNDING = 1e-9


def on_linearisation(question: Question, found: Linearised) -> Iterator[Message]:
    if question.regression.closing_age is not None:
        yield closing_note(question.end, found.alive_at_end)
        yield Message("Whatever lowers mortality also raises the lifetime risk. Read it beside the years.")
    if found.profiles.is_sample:
        yield Message("The model is summarised over a sample of {count} profiles.", count=len(found.profiles.people))
    for variable in () if question.fit.since_entry else question.fit.variables:
        if not variable.discrete:
            yield Message(
                "The value of {name} at entry is taken as lifelong. If it drifts with age, compare with pseudo-values.",
                name=quote(variable.name),
            )
    yield from _doubtful_linearisation(question, found)


def _doubtful_linearisation(question: Question, found: Linearised) -> Iterator[Message]:
    if question.fit.specification.baseline == "spline" and any(map(_is_lopsided, found.regressed.values())):
        yield Message(
            "{warning}: some intervals are lopsided, because the splines are loosely known where data are thin. "
            "Compare with Weibull rates.",
            warning=WARNING,
        )
    if found.lost_draws:
        yield lost_draws_note(found.lost_draws, question.regression.draws)
    for indicator, regressed in found.regressed.items():
        if regressed.faithfulness and regressed.faithfulness.r_squared < _LEAST_R_SQUARED:
            yield Message(
                "{warning}: these effects explain only {share:.1%} of the model's variation in {indicator}. Add "
                "interactions, curves, or the fit's other covariates.",
                warning=WARNING,
                share=np.floor(1000 * regressed.faithfulness.r_squared) / 1000,
                indicator=DEFINITIONS[indicator].name,
            )


def _is_lopsided(regressed: Regressed) -> bool:
    value, lower, upper = regressed.estimates.intervals(np.eye(len(regressed.estimates.coefficients)))
    shorter, longer = np.sort([value - lower, upper - value], axis=0)
    return bool((longer > _MOST_LOPSIDED * shorter + _ROUNDING).any())


def on_pseudo_values(question: Question, found: PseudoValues) -> Iterator[Message]:
    yield Message(
        "Pseudo-values assume that the end of follow-up does not depend on the covariates, and they inherit any "
        "misfit of the model without covariates."
    )
    if question.regression.method == "pseudo-values":
        yield Message(
            "The {count} most influential pseudo-values were computed exactly. They moved by at most {move:.2g} "
            "standard deviations.",
            count=found.refitted - found.failed,
            move=found.largest_move,
        )
        if found.largest_move > _LARGEST_MOVE:
            yield Message("{warning}: fast pseudo-values are rough for this fit. Use the exact ones.", warning=WARNING)
    if found.failed:
        yield Message(
            "{warning}: {failed} of {count} fits without one person did not converge. The fast pseudo-value was kept.",
            warning=WARNING,
            failed=found.failed,
            count=found.refitted,
        )
    for name, (values, levels) in question.covariates.items():
        sizes = np.unique(values, return_counts=True)[1]
        if (levels or len(sizes) == 2) and sizes.min() < _FEWEST_IN_LEVEL:
            yield Message(
                "{warning}: a level of {name} has fewer than {count} people, so its interval is too narrow.",
                warning=WARNING,
                name=quote(name),
                count=_FEWEST_IN_LEVEL,
            )


def on_any_regression(question: Question, regressed: Mapping[Indicator, Regressed]) -> Iterator[Message]:
    regression = question.regression
    yield Message("These are associations among people healthy at the start, not the effects of an intervention.")
    yield Message("The effects depend on this cohort's mix of people, and the intercept is a fitted value.")
    if regression.curved and regression.curve == "cubic":
        yield Message("A cubic can swing where few people are. Compare it with a spline.")
    if regression.link in ("logit", "cloglog"):
        yield Message("This link suits only probabilities, so the effects on years are plain ratios.")
    if regression.link == "cloglog" and "healthy" in regressed:
        yield Message("For being alive and healthy, the hazard is that of onset or death: a ratio above 1 is worse.")
    yield from filter(is_warning, question.fit.notes)
    yield from extrapolation_notes(question.start, question.end, *shared_ages(question.fit))
    yield from _impossible_predictions(question, regressed)


def _impossible_predictions(question: Question, regressed: Mapping[Indicator, Regressed]) -> Iterator[Message]:
    for indicator, found in regressed.items():
        most = question.end - question.start if DEFINITIONS[indicator].unit == "years" else 1
        if found.predictions.min() < -_ROUNDING or found.predictions.max() > most + _ROUNDING:
            yield Message(
                "{warning}: for some people, these effects put {indicator} outside 0 to {most:g}, which is "
                "impossible. Try another link, or a curve.",
                warning=WARNING,
                indicator=DEFINITIONS[indicator].name,
                most=most,
            )
