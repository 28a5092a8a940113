"""Whether a yearly measure predicts some causes more than others."""

import re
from collections.abc import Sequence

import numpy as np

from engine.evidence import checks
from engine.evidence.figures import RATIO_LABELS, usable, wald
from engine.evidence.finding import Figure, Figures, Finding, Ratio, View
from engine.evidence.inference import SIGNIFICANCE
from engine.evidence.number_formats import written
from engine.evidence.regression.exposure import exposed_as, in_words, label_of
from engine.evidence.regression.fitting import RegressionFit, fit_regression
from engine.evidence.regression.models import Polytomous
from engine.evidence.regression.results import likelihood_figures
from engine.evidence.yearly import remarks
from engine.evidence.yearly.contrasts import Effects
from engine.evidence.yearly.exits import read_causes
from engine.evidence.yearly.hazards import (
    LONGEST_LAG,
    MODELS,
    Baseline,
    Hazards,
    ModelName,
    Settings,
    baseline_of,
    fit_hazards,
    person_years,
)
from engine.evidence.yearly.histories import Histories, PersonYears
from engine.evidence.yearly.reading import ONSET, Columns, read_histories
from engine.messages import InputError, Message, Problem, refuse
from engine.stats.design_matrix import Design, design_of
from engine.tables import Answers
from engine.tables.data import Data
from engine.tables.people.records import read_people
from engine.words import plain


def causes(
    cohort: Data,
    *,
    measure: str | None = None,
    threshold: float | None = None,
    cause: str | None = None,
    event: str | None = None,
    covariates: Sequence[str] = (),
    lag: int = 1,
    model: ModelName = "discrete-cox",
    baseline: Baseline = "yearly",
    person: str | None = None,
    year: str | None = None,
    first_year: str | None = None,
    last_year: str | None = None,
    answers: Answers | None = None,
) -> Finding:
    """A yearly measure's ratio for each cause of death, the contrasts between causes, and the test that all are equal.

    `cohort` is as for `yearly_measure`. `cause` names a column that is blank or 0 for the living. With an `event`
    column, deaths with no cause form a cause of their own. The causes are compared in one polytomous model; `model` is
    that of the separate fit to each.
    """
    settings, lag = Settings(model, baseline).checked(), checks.count("lag", lag, most=LONGEST_LAG)
    columns = Columns(measure, threshold, covariates, person, year, first_year, last_year)
    with read_people(cohort, "cohort", answers) as file:
        outcomes, names = read_causes(file, cause, event)
        histories = read_histories(file, columns, outcomes)

    rows = person_years(histories, lag, baseline)
    counts = np.bincount(rows.outcomes, minlength=len(names) + 1)[1:]
    if not counts.all():
        raise refuse(
            "cause",
            "Cause {name} has no event in the years at risk. Merge it with another, or choose a shorter lag.",
            name=names[int(counts.argmin())],
        )
    apart = [_fit_cause(histories, rows, code, name, settings) for code, name in enumerate(names, start=1)]
    design = design_of(histories.variables, rows.records)
    effects, together = _fit_together(rows, design, names, baseline)

    exposed, test = label_of(design.terms[0]), effects.equality()
    events = (
        Figure("events", Message("Events"), n, kind="count", group=x)
        for x, n in zip(names, counts.tolist(), strict=True)
    )
    separate = tuple(
        wald("separate_ratio", name, x.logs[0], x.errors[0], group=name) for name, x in zip(names, apart, strict=True)
    )
    differ = test.p_value < SIGNIFICANCE
    forest = Figures(
        Message("The link differs between causes") if differ else Message("No clear difference between causes"),
        Message("{ratio} for {exposed}, with its 95% interval", ratio=RATIO_LABELS["odds"], exposed=exposed),
        effects.ratios(),
        "forest",
    )
    table = Figures(
        Message("At lag {lag}", lag=lag),
        Message("The test is chi-squared, against one ratio for all causes"),
        (test, *events),
    )
    each = Figures(
        Message("One model for each cause"),
        Message("{ratio} ({model})", ratio=RATIO_LABELS[settings.measure], model=MODELS[model]),
        separate,
    )
    whole = Figures(
        Message("Polytomous model"),
        Message("All causes at once"),
        (*remarks.sizes(rows), *likelihood_figures(together)),
    )
    views = View(Message("Result"), (forest, table)), _contrasts(effects), View(Message("Models"), (each, whole))
    alone = Message(
        "A cause's ratio applies to that cause alone, not to all deaths. It tells the risk if the other causes vanished"
        " only if causes are independent."
    )
    return Finding(
        _sentence(effects, design, lag, differ),
        views,
        tuple(x for pair in zip(separate, apart, strict=True) for x in _usable(*pair, settings, lag)),
        (*file.notes, *remarks.notes(apart[0]), alone),
        (*file.warnings, *remarks.warnings(apart[int(counts.argmin())], settings, lag)),
    )


def _fit_cause(histories: Histories, rows: PersonYears, code: int, name: str, settings: Settings) -> Hazards:
    """Without the last year of those who leave by another cause."""
    try:
        return fit_hazards(histories, rows.where((rows.outcomes == 0) | (rows.outcomes == code)), settings)
    except InputError as error:
        field, reason = error.problems[0]
        raise InputError(Problem(field, Message("For cause {name}: {reason}", name=name, reason=reason))) from None


def _fit_together(
    rows: PersonYears, design: Design, names: Sequence[str], baseline: Baseline
) -> tuple[Effects, RegressionFit]:
    columns = baseline_of(rows.years, baseline)
    fitted = fit_regression(Polytomous(columns, design.matrix, design.names, rows.outcomes).model)
    measures = np.arange(len(fitted.parameters)).reshape(len(names), -1)[:, columns.shape[1]]
    return Effects(names, fitted.parameters[measures], fitted.covariance[np.ix_(measures, measures)]), fitted


def _contrasts(effects: Effects) -> View:
    figures = effects.contrasts()
    title = Message(
        "Pairs of causes that clearly differ: {count} of {total}",
        count=sum(x.p_value < SIGNIFICANCE for x in figures),
        total=len(figures),
    )
    subtitle = Message("The ratio for one cause over that for another, with no allowance for the number of pairs")
    return View(Message("Contrasts"), (Figures(title, subtitle, figures, "forest"),))


def _sentence(effects: Effects, design: Design, lag: int, differ: bool) -> Message:
    low, high = int(effects.logs.argmin()), int(effects.logs.argmax())
    (exposed, lowest), (_, highest) = (
        in_words(design.terms[0], design.matrix[:, 0], effects.logs[at], effects.errors[at]) for at in (low, high)
    )
    unlikely, could = Message("Chance is unlikely to explain the gap."), Message("Chance could explain the gap.")
    return Message(
        "With {exposed}, the odds {when} are multiplied by {highest} for {high}, against {lowest} for {low}. {chance}",
        exposed=exposed,
        when=remarks.later(lag),
        lowest=written(lowest.value),
        low=effects.causes[low],
        highest=written(highest.value),
        high=effects.causes[high],
        chance=unlikely if differ else could,
    )


def _usable(figure: Figure, hazards: Hazards, settings: Settings, lag: int) -> tuple[Ratio, ...]:
    if not (term := hazards.design.terms[0]).is_binary:
        return ()
    is_onset = re.fullmatch(ONSET, plain(figure.group))
    return usable(
        figure,
        settings.measure,
        remarks.method(hazards, settings, lag),
        label=Message("{exposed}, for cause {name} only", exposed=exposed_as(term), name=figure.group),
        transition="incidence" if is_onset else "healthy_mortality",
        caveat="" if is_onset else Message("This ratio is for one cause, and a scenario applies it to all deaths."),
        **remarks.details(hazards),
    )
