"""Whether a yearly measure predicts some causes more than others."""

import re
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from engine.evidence import checks
from engine.evidence.figures import RATIO_LABELS, wald
from engine.evidence.finding import Figure, Figures, Finding, Ratio, View
from engine.evidence.guesses import warning_of_guesses
from engine.evidence.inference import SIGNIFICANCE
from engine.evidence.number_formats import written
from engine.evidence.regression.findings.reporting import compared_as, in_words, label_of, likelihood_figures
from engine.evidence.yearly.estimates.discrete_cox import Baseline, HazardFit, ModelName, Settings, fit_hazards
from engine.evidence.yearly.estimates.histories import Histories, PersonYears
from engine.evidence.yearly.estimates.polytomous import CauseEffects, fit_causes
from engine.evidence.yearly.findings import remarks
from engine.evidence.yearly.reading.cohort import ONSET, Columns, read_causes, read_histories
from engine.messages import InputError, Message, Problem, refuse
from engine.stats.design_matrix import Design, design_of
from engine.tables import Answers
from engine.tables.data import Data
from engine.tables.people.records import read_people
from engine.tables.people.references import References
from engine.words import plain


@warning_of_guesses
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
    references: References | None = None,
    answers: Answers | None = None,
) -> Finding:
    """Estimate a yearly measure's ratio for each cause of death, and test whether the causes differ.

    Args:
        cohort: A path, a DataFrame or a mapping, laid out as for `yearly_measure`. Unnamed columns are found by header.
        measure: The column of the measure, of numbers or two words; or any one of its yearly columns.
        threshold: If given, the exposed are those at this value or above, in the column's own unit.
        cause: The column of two to eight causes, blank or 0 for the living.
        event: A column that says who died. With it, deaths with no cause form a cause of their own.
        covariates: The columns to adjust for. Like the measure, a missing value takes the last one known.
        lag: The years, from 0 to 30, between an answer and the year at risk.
        model: "discrete-cox" or "pooled-logistic", for the separate fit to each cause.
        baseline: "yearly", for one baseline risk in each year, or "line", for a linear trend on the model's scale.
        person: The column that identifies each person.
        year: The column of each row's year or date, where a person has a row for each year.
        first_year: The column of the year or date of entry. With none, follow-up starts at the first row or column.
        last_year: The column of the year or date of the event or the latest news. One row for each person needs it.
        references: The level that a column's others are compared with, such as `{"smoking": "never"}`. By default it
            is the one whose name says "unexposed". Where no name does, the first is, with a warning.
        answers: The choices, by question's key, that settle what the file leaves open.

    Returns:
        A finding with each cause's `odds_ratio` from one polytomous model and its `separate_ratio`, the `contrast` of
        each pair, and the test of `equal_effects`.
    """
    remarks.check_settings(settings := Settings(model, baseline))
    lag = checks.count("lag", lag, most=remarks.LONGEST_LAG)
    columns = Columns(measure, threshold, covariates, person, year, first_year, last_year, references)
    with read_people(cohort, "cohort", answers) as file:
        outcomes, names = read_causes(file, cause, event)
        histories = read_histories(file, columns, outcomes)

    histories.check_size(lag, baseline == "yearly")
    rows = histories.at_lag(lag)
    counts = np.bincount(rows.outcomes, minlength=len(names) + 1)[1:]
    if not counts.all():
        raise refuse(
            "cause",
            "Cause {name} has no event in the years at risk. Merge it with another, or choose a shorter lag.",
            name=names[int(counts.argmin())],
        )
    apart = [_fit_cause(histories, rows, code, name, settings) for code, name in enumerate(names, start=1)]
    design = design_of(histories.variables, rows.records)
    effects, together = fit_causes(rows, design, baseline)

    exposed = label_of(design.terms[0])
    test = Figure("equal_effects", Message("Test of equal ratios"), *effects.equality())
    differ, ratios, events, separate = test.p_value < SIGNIFICANCE, [], [], []
    for at, name in enumerate(names):
        ratios.append(wald("odds_ratio", name, *effects.log_ratio(at), group=name))
        events.append(Figure("events", Message("Events"), int(counts[at]), kind="count", group=name))
        separate.append(remarks.measure_ratio(apart[at], "separate_ratio", name, name))
    title = Message("The link differs between causes") if differ else Message("No clear difference between causes")
    unit = Message("{ratio} for {exposed}, with its 95% interval", ratio=RATIO_LABELS["odds"], exposed=exposed)
    against = Message("The test is chi-squared, against one ratio for all causes")
    table = Figures(Message("At lag {lag}", lag=lag), against, (test, *events))
    each = Figures(Message("One model for each cause"), remarks.ratio_and_model(settings), tuple(separate))
    totals = (*remarks.sizes(rows), *likelihood_figures(together))
    views = (
        View(Message("Result"), (Figures(title, unit, tuple(ratios), "forest"), table)),
        _contrasts(effects, names),
        View(Message("Models"), (each, Figures(Message("Polytomous model"), Message("All causes at once"), totals))),
    )
    alone = Message(
        "A cause's ratio applies to that cause alone, not to all deaths. It tells the risk if the other causes vanished"
        " only if causes are independent."
    )
    return Finding(
        _sentence(effects, names, design, lag, differ),
        views,
        sum(map(_offered, apart, names), ()),
        (*file.notes, *remarks.notes(apart[0]), alone),
        (*file.warnings, *remarks.warnings(apart[int(counts.argmin())])),
        file.references,
    )


def _fit_cause(histories: Histories, rows: PersonYears, code: int, name: str, settings: Settings) -> HazardFit:
    """Fit one cause, without the last year of those who leave by another."""
    try:
        return fit_hazards(histories, rows.where((rows.outcomes == 0) | (rows.outcomes == code)), settings)
    except InputError as error:
        field, reason = error.problems[0]
        raise InputError(Problem(field, Message("For cause {name}: {reason}", name=name, reason=reason))) from None


def _contrasts(effects: CauseEffects, names: Sequence[str]) -> View:
    """Set each cause over each of those before it."""
    figures = []
    for under, over in combinations(range(len(names)), 2):
        name = Message("{over} / {under}", over=names[over], under=names[under])
        figures.append(wald("contrast", name, *effects.log_ratio(over, under), group=name))
    title = Message(
        "Pairs of causes that clearly differ: {count} of {total}",
        count=sum(x.p_value < SIGNIFICANCE for x in figures),
        total=len(figures),
    )
    subtitle = Message("The ratio for one cause over that for another, with no allowance for the number of pairs")
    return View(Message("Contrasts"), (Figures(title, subtitle, tuple(figures), "forest"),))


def _sentence(effects: CauseEffects, names: Sequence[str], design: Design, lag: int, differ: bool) -> Message:
    low, high = int(effects.logs.argmin()), int(effects.logs.argmax())
    (exposed, lowest), (_, highest) = (in_words(design, 0, *effects.log_ratio(at)) for at in (low, high))
    unlikely, could = Message("Chance is unlikely to explain the gap."), Message("Chance could explain the gap.")
    return Message(
        "With {exposed}, the odds {when} are multiplied by {highest} for {high}, against {lowest} for {low}. {chance}",
        exposed=exposed,
        when=remarks.later(lag),
        lowest=written(lowest.value),
        low=names[low],
        highest=written(highest.value),
        high=names[high],
        chance=unlikely if differ else could,
    )


def _offered(hazards: HazardFit, name: str) -> tuple[Ratio, ...]:
    label = Message("{exposed}, for cause {name} only", exposed=compared_as(hazards.design.terms[0]), name=name)
    if re.fullmatch(ONSET, plain(name)):
        return remarks.offered(hazards, label, "incidence")
    caveat = Message("This ratio is for one cause, and a scenario applies it to all deaths.")
    return remarks.offered(hazards, label, "healthy_mortality", caveat)
