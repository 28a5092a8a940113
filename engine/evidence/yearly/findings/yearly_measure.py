"""Whether a yearly measure predicts an event, and how far ahead."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Literal

import numpy as np

from engine.evidence import checks
from engine.evidence.figures import RATIO_LABELS, chance, chi_squared, usable, wald
from engine.evidence.finding import Figure, Finding, Ratio
from engine.evidence.inference import SIGNIFICANCE
from engine.evidence.number_formats import told
from engine.evidence.regression.findings.reporting import exposed_as, in_words
from engine.evidence.yearly.estimates import discrete_hazards
from engine.evidence.yearly.estimates.histories import Histories
from engine.evidence.yearly.findings import remarks
from engine.evidence.yearly.findings.lag_views import Lagged, answer_view, lags_view, model_view, years_view
from engine.evidence.yearly.reading.cohort import DEATH, ONSET, Columns, read_histories
from engine.messages import InputError, Message
from engine.tables import Answers
from engine.tables.data import Data
from engine.tables.people.records import read_people

_CARRIED = Message("The ratio changes much without the answers that were carried forward.")
_DRIFTS = Message("The ratio changes over the years of the study, so it is only an average.")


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
    model: discrete_hazards.ModelName = "discrete-cox",
    baseline: discrete_hazards.Baseline = "yearly",
    errors: discrete_hazards.Errors = "model",
    person: str | None = None,
    year: str | None = None,
    first_year: str | None = None,
    last_year: str | None = None,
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
        answers: The choices, by question's key, that settle what the file leaves open.

    Returns:
        A finding with the measure's `hazard_ratio`, `odds_ratio` and `cox_ratio` at `lag`, the chosen model's ratio by
        term and by lag, and the test of `proportional_hazards`.
    """
    remarks.check_settings(settings := discrete_hazards.Settings(model, baseline, errors))
    is_death = checks.choice("outcome", outcome, ("death", "onset")) == "death"
    lag = checks.count("lag", lag, most=remarks.LONGEST_LAG)
    longest_lag = checks.count("longest_lag", longest_lag, most=remarks.LONGEST_LAG)
    columns = Columns(measure, threshold, covariates, person, year, first_year, last_year)
    with read_people(cohort, "cohort", answers) as file:
        events = file.events(file.column("event", event, DEATH if is_death else ONSET))
        histories = read_histories(file, columns, events, may_outlive=not is_death)

    analysis = _LagAnalysis(histories, settings, lag, is_death)
    lags, ratios = analysis.by_lag(range(min(lag, 1), max(lag, longest_lag) + 1))
    views = (
        answer_view(analysis.main, settings, lag, lags, analysis.comparisons()),
        model_view(analysis.main, settings, analysis.proportionality()),
        lags_view(lags, settings),
        years_view(analysis.main, settings),
    )
    return Finding(
        analysis.sentence, views, ratios, (*file.notes, *analysis.notes), (*file.warnings, *analysis.warnings)
    )


class _LagAnalysis:
    """The model at the chosen lag, which must fit, and those beside it, which may fail and leave a note."""

    def __init__(self, histories: Histories, settings: discrete_hazards.Settings, lag: int, is_death: bool) -> None:
        self._histories, self._settings, self._lag, self._is_death = histories, settings, lag, is_death
        self.main = discrete_hazards.fit_hazards(
            histories, discrete_hazards.person_years(histories, lag, settings.baseline), settings
        )
        self.notes, self.warnings = remarks.notes(self.main), remarks.warnings(self.main, settings, lag)

    @property
    def sentence(self) -> Message:
        main = self.main
        exposed, figure = in_words(main.design, 0, main.logs[0], main.errors[0])
        if self._settings.ratio_kind == "hazard":
            what = Message("the death rate") if self._is_death else Message("the rate of onset")
        else:
            what = Message("the risk of death, as odds,") if self._is_death else Message("the risk of onset, as odds,")
        return Message(
            "With {exposed}, {what} {when} is multiplied by {ratio}. {chance}",
            exposed=exposed,
            what=what,
            when=remarks.later(self._lag),
            ratio=told(figure),
            chance=chance(figure),
        )

    def by_lag(self, lags: range) -> tuple[dict[int, Lagged], tuple[Ratio, ...]]:
        found, kind = {}, self._settings.ratio_kind
        ratios: list[Ratio] = []
        for lag in (lag for lag in lags if self._histories.lengths(lag).any()):
            rows, figure = self._histories.at_lag(lag), Figure(f"{kind}_ratio", "", math.nan, kind="ratio")
            with self._aside(Message("Lag {lag}", lag=lag)):
                hazards = (
                    self.main
                    if lag == self._lag
                    else discrete_hazards.fit_hazards(self._histories, rows, self._settings)
                )
                figure = _ratio(figure.key, RATIO_LABELS[kind], hazards)
                position = 0 if lag == self._lag else len(ratios)
                ratios[position:position] = self._usable(figure, hazards, lag)
            found[lag] = Lagged(figure, len(rows.years), int(np.count_nonzero(rows.outcomes)))
        if len(found) > 1:
            self.notes.append(Message("Each lag is fitted to different years, so likelihoods cannot be compared."))
        return found, tuple(ratios)

    def comparisons(self) -> list[Figure]:
        main, settings = self.main, self._settings
        figures = [_ratio(f"{settings.ratio_kind}_ratio", remarks.ratio_and_model(settings), main)]
        other = settings._replace(model=next(name for name in remarks.MODELS if name != settings.model))
        with self._aside(remarks.MODELS[other.model]):
            figures.append(
                _ratio(
                    f"{other.ratio_kind}_ratio",
                    remarks.ratio_and_model(other),
                    discrete_hazards.fit_design(main.rows, main.design, other),
                )
            )
        with self._aside(label := Message("Continuous Cox")):
            fit = discrete_hazards.continuous_cox(self._histories, main)
            figures.append(wald("cox_ratio", label, fit.parameters[0], fit.errors[0]))
        if main.rows.is_filled.any():
            with self._aside(label := Message("Without carried answers")):
                complete = discrete_hazards.fit_hazards(
                    self._histories, main.rows.where(~main.rows.is_filled), settings
                )
                figures.append(_ratio("complete_case_ratio", label, complete))
                if not figures[0].lower <= figures[-1].value <= figures[0].upper:
                    self.warnings.append(_CARRIED)
        return figures

    def proportionality(self) -> list[Figure]:
        figures: list[Figure] = []
        if not np.ptp(self.main.rows.years):
            return figures
        names = [Message("{name} × year", name=name) for name in self.main.design.names]
        with self._aside(label := Message("Proportional hazards: the measure")):
            statistic, wider = discrete_hazards.drift(self.main, names[:1], self._settings)
            figures.append(chi_squared("proportional_hazards", label, statistic))
            each_year = Message("Each year multiplies its ratio by")
            figures.append(wald("ratio_drift", each_year, wider.logs[-1], wider.errors[-1]))
            if figures[0].p_value < SIGNIFICANCE:
                self.warnings.append(_DRIFTS)
        if (count := len(self.main.design.terms)) > 1:
            with self._aside(label := Message("Proportional hazards: all terms")):
                statistic, _ = discrete_hazards.drift(self.main, names, self._settings)
                figures.append(chi_squared("proportional_hazards_all", label, statistic, count))
        return figures

    def _usable(self, figure: Figure, hazards: discrete_hazards.HazardFit, lag: int) -> tuple[Ratio, ...]:
        if not hazards.design.terms[0].is_binary:
            return ()
        return usable(
            figure,
            self._settings.ratio_kind,
            remarks.method(hazards, self._settings, lag),
            label=Message("{exposed}, at lag {lag}", exposed=exposed_as(hazards.design.terms[0]), lag=lag),
            transition="healthy_mortality" if self._is_death else "incidence",
            **remarks.details(hazards),
        )

    @contextmanager
    def _aside(self, name: Message) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.notes.append(Message("{name}: no result. {reason}", name=name, reason=error.problems[0].message))


def _ratio(key: str, label: Message, hazards: discrete_hazards.HazardFit) -> Figure:
    return wald(key, label, hazards.logs[0], hazards.errors[0])
