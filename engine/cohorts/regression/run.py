"""From a cohort and its fit to the effects of covariates."""

from engine.cohorts.model import IllnessDeathFit
from engine.cohorts.regression import notes
from engine.cohorts.regression.contrasts import effects_on
from engine.cohorts.regression.effects import Effects, Indicator
from engine.cohorts.regression.estimating_equations import solve_equations
from engine.cohorts.regression.indicators import Regressed, link_for
from engine.cohorts.regression.linearisation import linearise
from engine.cohorts.regression.pseudo_values import pseudo_values
from engine.cohorts.regression.question import Question, question_of
from engine.cohorts.regression.settings import Regression
from engine.messages import Message, Progress, is_warning
from engine.tables.people.cohort import Cohort

_SUMMARISING = Message("Estimating the effects")
_FITTED, _EVALUATED = 0.1, 0.95  # shares of the work

_Answer = tuple[dict[Indicator, Regressed], list[Message]]


def regress(cohort: Cohort, fit: IllnessDeathFit, regression: Regression, progress: Progress | None = None) -> Effects:
    """`fit` is that of `cohort`. `progress` may raise, to cancel."""

    def stage(first: float, last: float) -> Progress:
        return lambda doing, share: progress(doing, first + (last - first) * share) if progress else None

    question = question_of(cohort, fit, regression, stage(0, _FITTED))
    answer = _by_linearisation if regression.method == "linearisation" else _by_pseudo_values
    regressed, found_notes = answer(question, stage(_FITTED, _EVALUATED))
    found_notes += notes.on_any_regression(question, regressed)
    effects = Effects(
        regression=question.regression,
        people=len(cohort),
        references=question.formula.references,
        indicators={
            name: effects_on(name, found, question.formula, question.covariates) for name, found in regressed.items()
        },
        notes=sorted(found_notes, key=is_warning, reverse=True),
    )
    stage(_EVALUATED, 1)(_SUMMARISING, 1)
    return effects


def _by_linearisation(question: Question, progress: Progress) -> _Answer:
    found = linearise(question, progress)
    return found.regressed, list(notes.on_linearisation(question, found))


def _by_pseudo_values(question: Question, progress: Progress) -> _Answer:
    matrix, regressed = question.formula.matrix(question.covariates), {}
    found = pseudo_values(question, progress)
    for indicator, values in zip(question.indicators, found.values.T, strict=True):
        progress(_SUMMARISING, 1)
        link = link_for(indicator, question.regression.link)
        estimates = solve_equations(matrix, values, link, question.formula.bendings)
        regressed[indicator] = Regressed(link, estimates, link.invert(matrix @ estimates.coefficients))
    return regressed, list(notes.on_pseudo_values(question, found))
