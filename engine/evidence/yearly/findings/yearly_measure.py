"""Whether a yearly measure predicts an event, and how far ahead."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Literal

import numpy as np

from engine.evidence import checks
from engine.evidence.figures import RATIO_LABELS, chance, chi_squared, wald
from engine.evidence.finding import Figure, Finding, Ratio
from engine.evidence.guesses import warning_of_guesses
from engine.evidence.inference import SIGNIFICANCE
from engine.evidence.number_formats import told
from engine.evidence.regression.findings.reporting import compared_as, in_words
from engine.evidence.yearly.estimates.discrete_cox import Baseline, Errors, HazardFit, ModelName, Settings, fit_hazards
from engine.evidence.yearly.estimates.histories import Histories
from engine.evidence.yearly.findings import remarks
from engine.evidence.yearly.findings.lag_views import Lagged, answer_view, lags_view, model_view, years_view
from engine.evidence.yearly.reading.cohort import DEATH, ONSET, Columns, read_histories
from engine.messages import InputError, Message
from engine.scenario.parts import Transition
from engine.tables import Answers
from engine.tables.data import Data
from engine.tables.people.records import read_people
from engine.tables.people.references import References

_CARRIED = Message("The ratio changes much without the answers that were carried forward.")
_DRIFTS = Message("The ratio changes over the years of the study, so it is only an average.")


@warning_of_guesses
def yearly_measure(
    cohort: Data,
    *,
    measure: str | None = None,
    threshold: float | None = None,
    event: str | None = None,
    outcome: Literal["death", "onset"] = "death",
    covariates: Sequence[str] = (),
    lag: int = 1,
    longest_lag: int = 6,
    model: ModelName = "discrete-cox",
    baseline: Baseline = "yearly",
    errors: Errors = "model",
    person: str | None = None,
    year: str | None = None,
    first_year: str | None = None,
    last_year: str | None = None,
    references: References | None = None,
    answers: Answers | None = None,
) -> Finding:
    """Estimate the ratio by which a yearly measure multiplies the rate of death or onset, at each lag.

    Args:
        cohort: A path, a DataFrame or a mapping, with a row for each person and year; or for each person, with columns
            such as `health_1990` and `health_1991`. Unnamed columns are found by header.
        measure: The column of the measure, of numbers or two words; or any one of its yearly columns.
        threshold: If given, the exposed are those at this value or above, in the column's own unit.
        event: The column that marks the event, by yes or no: in its year, or for the person if there is a `last_year`.
        outcome: "death", or "onset", after which answers may go on and are ignored.
        covariates: The columns to adjust for. Like the measure, a missing value takes the last one known.
        lag: The years, from 0 to 30, between an answer and the year at risk.
        longest_lag: The longest lag that is drawn beside `lag`, from 0 to 30 years.
        model: "discrete-cox", which gives a hazard ratio, or "pooled-logistic", which gives an odds ratio.
        baseline: "yearly", for one baseline risk in each year, or "line", for a linear trend on the model's scale.
        errors: "model", or "clustered", for sandwich errors by person.
        person: The column that identifies each person.
        year: The column of each row's year or date, where a person has a row for each year.
        first_year: The column of the year or date of entry. With none, follow-up starts at the first row or column.
        last_year: The column of the year or date of the event or the latest news. One row for each person needs it.
        references: The level that a column's others are compared with, such as `{"smoking": "never"}`. By default it
            is the one whose name says "unexposed". Where no name does, the first is, with a warning.
        answers: The choices, by question's key, that settle what the file leaves open.

    Returns:
        A finding with the measure's `hazard_ratio`, `odds_ratio` and `cox_ratio` at `lag`, the chosen model's ratio by
        term and by lag, and the test of `proportional_hazards`.
    """
    remarks.check_settings(settings := Settings(model, baseline, errors))
    is_death = checks.choice("outcome", outcome, ("death", "onset")) == "death"
    lag = checks.count("lag", lag, most=remarks.LONGEST_LAG)
    longest_lag = checks.count("longest_lag", longest_lag, most=remarks.LONGEST_LAG)
    columns = Columns(measure, threshold, covariates, person, year, first_year, last_year, references)
    with read_people(cohort, "cohort", answers) as file:
        events = file.events(file.column("event", event, DEATH if is_death else ONSET))
        histories = read_histories(file, columns, events, may_outlive=not is_death)

    histories.check_size(lag, baseline == "yearly")
    main = fit_hazards(histories, histories.at_lag(lag), settings)
    others = _OtherModels(histories, main)
    lags, ratios = others.by_lag(range(min(lag, 1), max(lag, longest_lag) + 1), is_death)
    answer = answer_view(main, lags, others.comparisons())
    views = answer, model_view(main, others.proportionality()), lags_view(lags), years_view(main)
    notes = (*file.notes, *remarks.notes(main), *others.notes)
    warnings = (*file.warnings, *remarks.warnings(main), *others.warnings)
    return Finding(_sentence(main, is_death), views, ratios, notes, warnings, file.references)


def _sentence(main: HazardFit, is_death: bool) -> Message:
    exposed, figure = in_words(main.design, 0, main.logs[0], main.errors[0])
    if main.settings.ratio_kind == "hazard":
        what = Message("the death rate") if is_death else Message("the rate of onset")
    else:
        what = Message("the risk of death, as odds,") if is_death else Message("the risk of onset, as odds,")
    return Message(
        "With {exposed}, {what} {when} is multiplied by {ratio}. {chance}",
        exposed=exposed,
        what=what,
        when=remarks.later(main.rows.lag),
        ratio=told(figure),
        chance=chance(figure),
    )


class _OtherModels:
    """The models that stand beside the main one. Each may fail, and then leaves a note."""

    def __init__(self, histories: Histories, main: HazardFit) -> None:
        self._histories, self._main = histories, main
        self.notes, self.warnings = list[Message](), list[Message]()

    def by_lag(self, lags: range, is_death: bool) -> tuple[dict[int, Lagged], tuple[Ratio, ...]]:
        main, kind, found, ratios = self._main, self._main.settings.ratio_kind, {}, list[Ratio]()
        for lag in (lag for lag in lags if self._histories.lengths(lag).any()):
            rows, is_main = self._histories.at_lag(lag), lag == main.rows.lag
            figure = Figure(f"{kind}_ratio", RATIO_LABELS[kind], math.nan, kind="ratio")
            with self._aside(Message("Lag {lag}", lag=lag)):
                hazards = main if is_main else fit_hazards(self._histories, rows, main.settings)
                figure, position = remarks.measure_ratio(hazards, label=figure.label), 0 if is_main else len(ratios)
                label = Message("{exposed}, at lag {lag}", exposed=compared_as(hazards.design.terms[0]), lag=lag)
                transition: Transition = "healthy_mortality" if is_death else "incidence"
                ratios[position:position] = remarks.offered(hazards, label, transition)
            found[lag] = Lagged(figure, len(rows.years), int(np.count_nonzero(rows.outcomes)))
        if len(found) > 1:
            self.notes.append(Message("Each lag is fitted to different years, so likelihoods cannot be compared."))
        return found, tuple(ratios)

    def comparisons(self) -> list[Figure]:
        main = self._main
        figures = [remarks.measure_ratio(main, label=remarks.ratio_and_model(main.settings))]
        model = next(name for name in remarks.MODELS if name != main.settings.model)
        with self._aside(remarks.MODELS[model]):
            other = main.refitted(model)
            figures.append(remarks.measure_ratio(other, label=remarks.ratio_and_model(other.settings)))
        with self._aside(label := Message("Continuous Cox")):
            fit = main.continuous_cox(self._histories)
            figures.append(wald("cox_ratio", label, fit.parameters[0], fit.errors[0]))
        if main.rows.is_filled.any():
            with self._aside(label := Message("Without carried answers")):
                complete = fit_hazards(self._histories, main.rows.where(~main.rows.is_filled), main.settings)
                figures.append(remarks.measure_ratio(complete, "complete_case_ratio", label))
                if not figures[0].lower <= figures[-1].value <= figures[0].upper:
                    self.warnings.append(_CARRIED)
        return figures

    def proportionality(self) -> list[Figure]:
        if not np.ptp(self._main.rows.years):
            return []
        figures, names = [], [Message("{name} × year", name=name) for name in self._main.design.names]
        with self._aside(label := Message("Proportional hazards: the measure")):
            statistic, wider = self._main.drift(names[:1])
            figures.append(chi_squared("proportional_hazards", label, statistic))
            each_year = Message("Each year multiplies its ratio by")
            figures.append(wald("ratio_drift", each_year, wider.logs[-1], wider.errors[-1]))
            if figures[0].p_value < SIGNIFICANCE:
                self.warnings.append(_DRIFTS)
        if len(names) > 1:
            with self._aside(label := Message("Proportional hazards: all terms")):
                figures.append(chi_squared("proportional_hazards_all", label, self._main.drift(names)[0], len(names)))
        return figures

    @contextmanager
    def _aside(self, name: Message) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.notes.append(Message("{name}: no result. {reason}", name=name, reason=error.problems[0].message))
