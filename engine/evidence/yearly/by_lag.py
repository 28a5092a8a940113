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
from engine.evidence.regression.exposure import exposed_as, in_words
from engine.evidence.yearly import remarks
from engine.evidence.yearly.hazards import (
    LONGEST_LAG,
    MODELS,
    Baseline,
    Errors,
    Hazards,
    ModelName,
    Settings,
    continuous_cox,
    drift,
    fit_design,
    fit_hazards,
    person_years,
)
from engine.evidence.yearly.histories import Histories
from engine.evidence.yearly.lag_views import Lagged, answer_view, lags_view, model_view, years_view
from engine.evidence.yearly.reading import DEATH, ONSET, Columns, read_histories
from engine.messages import InputError, Message
from engine.tables import Answers
from engine.tables.data import Data
from engine.tables.people.records import read_people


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
    answers: Answers | None = None,
) -> Finding:
    """The ratio by which a measure multiplies the rate of death or onset `lag` years later, and at the other lags.

    `cohort` has a row for each person and year, with `event` marked in its year; or a row for each person, with a
    column of the measure for each year (`health_1990`, `health_1991`), `event` and `last_year`. Columns that are not
    named are found by their headers. With `threshold`, the exposed are those at that value or above. A missing answer
    takes the last one known. `baseline` is one risk for each year, or a line; `errors` may be clustered by person.
    """
    settings = Settings(model, baseline, errors).checked()
    is_death = checks.choice("outcome", outcome, ("death", "onset")) == "death"
    lag = checks.count("lag", lag, most=LONGEST_LAG)
    longest_lag = checks.count("longest_lag", longest_lag, most=LONGEST_LAG)
    columns = Columns(measure, threshold, covariates, person, year, first_year, last_year)
    with read_people(cohort, "cohort", answers) as file:
        events = file.events(file.column("event", event, DEATH if is_death else ONSET))
        histories = read_histories(file, columns, events, may_outlive=not is_death)

    study = _Study(histories, settings, lag, is_death)
    lags, ratios = study.by_lag(range(min(lag, 1), max(lag, longest_lag) + 1))
    views = (
        answer_view(study.main, settings, lag, lags, study.comparisons()),
        model_view(study.main, settings, study.proportionality()),
        lags_view(lags, settings),
        years_view(study.main, settings),
    )
    return Finding(study.sentence, views, ratios, (*file.notes, *study.notes), (*file.warnings, *study.warnings))


class _Study:
    """The model at the chosen lag must fit. One that only stands beside it may fail, and leaves a note."""

    def __init__(self, histories: Histories, settings: Settings, lag: int, is_death: bool) -> None:
        self._histories, self._settings, self._lag, self._is_death = histories, settings, lag, is_death
        self.main = fit_hazards(histories, person_years(histories, lag, settings.baseline), settings)
        self.notes, self.warnings = remarks.notes(self.main), remarks.warnings(self.main, settings, lag)

    @property
    def sentence(self) -> Message:
        main = self.main
        exposed, figure = in_words(main.design.terms[0], main.design.matrix[:, 0], main.logs[0], main.errors[0])
        if self._settings.measure == "hazard":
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
        found, measure = {}, self._settings.measure
        ratios: list[Ratio] = []
        for lag in (lag for lag in lags if self._histories.lengths(lag).any()):
            rows, figure = self._histories.at_lag(lag), Figure(f"{measure}_ratio", "", math.nan, kind="ratio")
            with self._aside(Message("Lag {lag}", lag=lag)):
                hazards = self.main if lag == self._lag else fit_hazards(self._histories, rows, self._settings)
                figure = _ratio(figure.key, RATIO_LABELS[measure], hazards)
                position = 0 if lag == self._lag else len(ratios)
                ratios[position:position] = self._usable(figure, hazards, lag)
            found[lag] = Lagged(figure, len(rows.years), int(np.count_nonzero(rows.outcomes)))
        if len(found) > 1:
            self.notes.append(Message("Each lag is fitted to different years, so likelihoods cannot be compared."))
        return found, tuple(ratios)

    def comparisons(self) -> list[Figure]:
        main, settings = self.main, self._settings
        figures = [_ratio(f"{settings.measure}_ratio", _named(settings), main)]
        other = settings._replace(model=next(name for name in MODELS if name != settings.model))
        with self._aside(MODELS[other.model]):
            figures.append(_ratio(f"{other.measure}_ratio", _named(other), fit_design(main.rows, main.design, other)))
        with self._aside(label := Message("Continuous Cox")):
            fit = continuous_cox(self._histories, main)
            figures.append(wald("cox_ratio", label, fit.parameters[0], fit.errors[0]))
        if main.rows.is_filled.any():
            with self._aside(label := Message("Without carried answers")):
                complete = fit_hazards(self._histories, main.rows.where(~main.rows.is_filled), settings)
                figures.append(_ratio("complete_case_ratio", label, complete))
                if not figures[0].lower <= figures[-1].value <= figures[0].upper:
                    self.warnings.append(
                        Message("The ratio changes much without the answers that were carried forward.")
                    )
        return figures

    def proportionality(self) -> list[Figure]:
        figures: list[Figure] = []
        if not np.ptp(self.main.rows.years):
            return figures
        with self._aside(label := Message("Proportional hazards: the measure")):
            statistic, wider = drift(self.main, 1, self._settings)
            figures.append(chi_squared("proportional_hazards", label, statistic))
            figures.append(
                wald("ratio_drift", Message("Each year multiplies its ratio by"), wider.logs[-1], wider.errors[-1])
            )
            if figures[0].p_value < SIGNIFICANCE:
                self.warnings.append(
                    Message("The ratio changes over the years of the study, so it is only an average.")
                )
        if (count := len(self.main.design.terms)) > 1:
            with self._aside(label := Message("Proportional hazards: all terms")):
                statistic, _ = drift(self.main, count, self._settings)
                figures.append(chi_squared("proportional_hazards_all", label, statistic, count))
        return figures

    def _usable(self, figure: Figure, hazards: Hazards, lag: int) -> tuple[Ratio, ...]:
        if not hazards.design.terms[0].is_binary:
            return ()
        return usable(
            figure,
            self._settings.measure,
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


def _ratio(key: str, label: Message, hazards: Hazards) -> Figure:
    return wald(key, label, hazards.logs[0], hazards.errors[0])


def _named(settings: Settings) -> Message:
    return Message("{ratio} ({model})", ratio=RATIO_LABELS[settings.measure], model=MODELS[settings.model])
