"""A cohort's file and its fit together: what `engine.fit_cohort` returns."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pydantic import ValidationError

from engine.cohorts import goodness_of_fit, model
from engine.cohorts.model import IllnessDeathFit, Profile, Specification
from engine.cohorts.regression import Effect, Effects, Regression, regress
from engine.messages import Message, Progress
from engine.projection.model import tables_of
from engine.scenario import Scenario
from engine.scenario.parts import Disease, Factor
from engine.scenario.problems import explain
from engine.tables import Answers, Reading, Source
from engine.tables.people import CohortFile, read_cohort

if TYPE_CHECKING:
    import pandas as pd

_INTERVAL = ["value", "lower", "upper"]


def _frame(rows: Any, columns: Sequence[str]) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame(list(rows), columns=list(columns))


def specification_of(keys: Mapping[str, Any]) -> Specification:
    try:
        return Specification.model_validate(keys)
    except ValidationError as error:
        raise explain(error) from None


def read_for(
    source: Source, specification: Specification, columns: Mapping[Any, str] | None, answers: Answers | None
) -> Reading[CohortFile]:
    return read_cohort(source, answers, columns, [*specification.all_covariates, *specification.strata])


class CohortFit:
    """It holds the cohort's rows in memory, for the regressions. None of its results holds any."""

    def __init__(self, reading: Reading[CohortFile], fit: IllnessDeathFit) -> None:
        self._file, self._fit = reading.result, fit
        self.converged, self.n, self.seconds = fit.converged, fit.n, fit.seconds
        self.log_likelihood, self.aic = fit.log_likelihood, fit.aic
        self.notes: list[Message] = [*reading.notes, *fit.notes]

    def __repr__(self) -> str:
        return f"<CohortFit of {self.n:,} people: converged={self.converged}, log_likelihood={self.log_likelihood:.3f}>"

    def rejected(self) -> "pd.DataFrame":
        return _frame(((row.line, str(row.reason)) for row in self._file.rejected.rows), ["line", "reason"])

    def hazard_ratios(self) -> "pd.DataFrame":
        rows = ((_stratum(x.levels), *x[1:]) for x in self._fit.hazard_ratios())
        return _frame(rows, ["stratum", "transition", "term", *_INTERVAL])

    def rates(self, ages: Sequence[float], profile: Profile | None = None) -> "pd.DataFrame":
        found = model.rates(self._fit, profile or {}, ages)
        rows = (
            (name, age, *figures, bool(is_beyond))
            for name in ("incidence", "healthy_mortality", "ill_mortality", "mortality_ratio")
            for age, is_beyond, *figures in zip(ages, found.beyond_data, *getattr(found, name), strict=True)
        )
        return _frame(rows, ["rate", "age", *_INTERVAL, "beyond_data"])

    def predict(
        self,
        start: float,
        profile: Profile | None = None,
        horizon: float | None = None,
        closing_age: float | None = None,
    ) -> "pd.DataFrame":
        """For someone aged `start`. Probabilities are `horizon` years on; expectancies stop at `closing_age`."""
        found = model.predict(
            self._fit, profile or {}, start, None if horizon is None else start + horizon, closing_age
        )
        self._note(found.notes)
        return _frame(((name, *figures) for name, figures in found.items()), ["indicator", *_INTERVAL])

    def compare(self) -> "pd.DataFrame":
        return _frame(goodness_of_fit.rivals(self._file.cohort, self._fit), goodness_of_fit.Rival._fields)

    def check(self) -> "pd.DataFrame":
        rows = (
            (name, *row)
            for name, curve in goodness_of_fit.checks(self._file.cohort, self._fit).items()
            for row in zip(*(part or [None] * len(curve.times) for part in curve), strict=True)
        )
        return _frame(rows, ["curve", "time", "fitted", "observed", "lower", "upper"])

    def regress(self, **keys: Any) -> "pd.DataFrame":
        effects = regress(self._file.cohort, self._fit, Regression(**keys))
        self._note(effects.notes)
        return _frame(_effect_rows(effects), ["indicator", "scale", "term", "at", *_INTERVAL])

    def disease(self) -> Disease:
        self._note(model.disease_notes(self._fit))
        return model.as_disease(self._fit)

    def factor(self, covariate: str) -> Factor:
        self._note(model.factor_notes(self._fit, covariate))
        return model.as_factor(self._fit, covariate)

    def _note(self, notes: Sequence[Message]) -> None:
        self.notes += [note for note in notes if note not in self.notes]


def note_national_mortality(found: CohortFit, scenario: Scenario) -> None:
    """Add a warning to its notes if the cohort's healthy die at a rate far from the scenario's population's."""
    found._note(model.mortality_notes(found._fit, tables_of(scenario.population), scenario.years[0]))


def _stratum(levels: Mapping[str, str]) -> str:
    return ", ".join(f"{name}: {level}" for name, level in levels.items())


def _term_name(effect: Effect) -> str:
    pairs = [(effect.covariate, effect.level), (effect.other_covariate, effect.other_level)]
    return " × ".join(name if level is None else f"{name}: {level}" for name, level in pairs if name)


def _effect_rows(effects: Effects) -> list[tuple[Any, ...]]:
    rows: list[tuple[Any, ...]] = []
    for name, found in effects.indicators.items():
        rows.append((name, found.unit, "intercept", None, *(getattr(found.intercept, key) for key in _INTERVAL)))
        rows += [(name, found.scale, _term_name(x), None, x.value, x.lower, x.upper) for x in found.rows]
        for x in found.curves:
            rows += [
                (name, found.scale, x.covariate, *row) for row in zip(x.at, x.value, x.lower, x.upper, strict=True)
            ]
    return rows


def fit_cohort(
    cohort: "str | PathLike[str] | pd.DataFrame",
    *,
    columns: Mapping[str, str] | None = None,
    answers: Answers | None = None,
    progress: Progress | None = None,
    **keys: Any,
) -> CohortFit:
    """Fit the illness-death model to a file or a table. `docs/data/cohorts.md` explains the keys."""
    specification = specification_of(keys)
    if isinstance(cohort, str | PathLike):
        source = Source.from_path(Path(cohort))
    else:
        source = Source.pasted(cohort.to_csv(index=False))
    reading = read_for(source, specification, columns, answers)
    return CohortFit(reading, model.fit(reading.settled().cohort, specification, progress))
