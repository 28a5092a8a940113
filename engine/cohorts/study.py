"""A cohort's file and its fit together: what `engine.fit_cohort` returns."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pydantic import ValidationError

from engine.cohorts import goodness_of_fit, model
from engine.cohorts.model import IllnessDeathFit, Profile, Specification
from engine.cohorts.model.factor import sides
from engine.cohorts.regression import Effect, Effects, Regression, regress
from engine.messages import Message, Progress
from engine.projection.model import tables_of
from engine.scenario import Scenario
from engine.scenario.parts import Disease, Factor, FactorSources
from engine.scenario.problems import explain
from engine.scenario.values import LONGEST_SOURCE
from engine.stats.reference_levels import warn_of_guesses
from engine.tables import Answers, Reading, Source
from engine.tables.people import CohortFile, read_cohort
from engine.tables.people.references import References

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
    source: Source,
    specification: Specification,
    columns: Mapping[Any, str] | None,
    answers: Answers | None,
    references: References | None,
) -> Reading[CohortFile]:
    return read_cohort(source, answers, columns, specification.all_covariates, specification.strata, references)


class CohortFit:
    """An illness-death model fitted to a cohort. It keeps the rows in memory, but none of its results holds any.

    Attributes:
        converged: Whether every stratum reached a maximum. If not, `notes` says why.
        n: The number of people fitted.
        seconds: The time that the fit took.
        log_likelihood: The log-likelihood, without the penalty on splines.
        aic: Akaike's criterion; for splines, with the effective number of parameters.
        notes: How the file was read, assumptions and warnings. Predictions, regressions and conversions add theirs.
        references: For each covariate that has levels, the one that the others are compared with.
    """

    def __init__(self, reading: Reading[CohortFile], fit: IllnessDeathFit) -> None:
        self._file, self._fit = reading.result, fit
        self.converged, self.n, self.seconds = fit.converged, fit.n, fit.seconds
        self.log_likelihood, self.aic = fit.log_likelihood, fit.aic
        self.references = reading.result.references
        self.notes: list[Message] = [*reading.notes, *fit.notes]

    def __repr__(self) -> str:
        return f"<CohortFit of {self.n:,} people: converged={self.converged}, log_likelihood={self.log_likelihood:.3f}>"

    def rejected(self) -> "pd.DataFrame":
        """Return the `line` and the `reason` of each row of the file that was left out."""
        return _frame(((row.line, str(row.reason)) for row in self._file.rejected.rows), ["line", "reason"])

    def hazard_ratios(self) -> "pd.DataFrame":
        """Return each covariate's hazard ratios, against its reference level or for one unit more.

        Returns:
            The columns `stratum`, `transition`, `term`, `value`, the 95% limits `lower` and `upper`, and the
            `reference` level, which is empty for a number.
        """
        references = {term: x.coding.reference for x in self._fit.variables for term in x.terms}
        rows = ((_stratum(x.levels), *x[1:], references[x.term]) for x in self._fit.hazard_ratios())
        return _frame(rows, ["stratum", "transition", "term", *_INTERVAL, "reference"])

    def rates(self, ages: Sequence[float], profile: Profile | None = None) -> "pd.DataFrame":
        """Estimate the three rates per person-year, and the mortality ratio, for one kind of person.

        Args:
            ages: Ages in years, or years since entry if the cohort counts those.
            profile: As for `predict`.

        Returns:
            The columns `rate`, `age`, `value`, the 95% limits `lower` and `upper`, and `beyond_data`. In S1 and S2,
            the ill are taken two years after onset.
        """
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
        """Predict probabilities, expectancies in years and lifetime risk for one kind of person.

        Args:
            start: The age, in years, at which the person is healthy or falls ill.
            profile: A number or a level by covariate. One left out takes its mean or reference; strata are needed.
            horizon: Years after `start` at which to give the probabilities of the states. Without it there are none.
            closing_age: The age at which expectancies and lifetime risk stop; by default the last one observed.

        Returns:
            The columns `indicator`, `value`, and the 95% limits `lower` and `upper`.
        """
        found = model.predict(
            self._fit, profile or {}, start, None if horizon is None else start + horizon, closing_age
        )
        self._note(found.notes)
        return _frame(((name, *figures) for name, figures in found.items()), ["indicator", *_INTERVAL])

    def compare(self) -> "pd.DataFrame":
        """Fit each model that differs from this one in its baseline or in how the ill die.

        Returns:
            The columns `baseline`, `mortality`, `log_likelihood`, `degrees_of_freedom` and `aic`, this model first.
        """
        return _frame(goodness_of_fit.rivals(self._file.cohort, self._fit), goodness_of_fit.Rival._fields)

    def check(self) -> "pd.DataFrame":
        """Set the fit beside Kaplan-Meier, Nelson-Aalen and, where onset is exact, Aalen-Johansen.

        Returns:
            The columns `curve`, `time`, `fitted`, `observed`, and the 95% limits `lower` and `upper` of the observed.
        """
        rows = (
            (name, *row)
            for name, curve in goodness_of_fit.checks(self._file.cohort, self._fit).items()
            for row in zip(*(part or [None] * len(curve.times) for part in curve), strict=True)
        )
        return _frame(rows, ["curve", "time", "fitted", "observed", "lower", "upper"])

    def regress(self, **keys: Any) -> "pd.DataFrame":
        """Estimate what each covariate costs in years and in points of risk.

        Args:
            **keys: Any of the following, whose defaults `docs/methods/cohort-regression.md` gives.
                method: "linearisation", "pseudo-values" or "exact-pseudo-values".
                covariates: Names of covariates.
                interactions: Pairs of those names.
                curved, curve: The numeric covariates whose effect is curved, and how: "cubic" or "spline".
                references: By covariate, the value or the level against which effects are taken.
                link: "identity", "log", "logit" or "cloglog".
                since_entry: Whether to count time since entry, with the age at entry as a covariate.
                start: The age, in years, at which people are healthy.
                horizon, closing_age: The end, in years after the start or else as an age.
                draws, seed: The number of draws (40 to 10,000) for a linearisation's intervals, and their seed.

        Returns:
            The columns `indicator`, `scale`, `term`, `at` (along a curve), `value`, and 95% limits `lower` and `upper`.
        """
        effects = regress(self._file.cohort, self._fit, Regression(**keys))
        self._note(effects.notes)
        return _frame(_effect_rows(effects), ["indicator", "scale", "term", "at", *_INTERVAL])

    def disease(self) -> Disease:
        """Return the cohort's rates by sex and age, with their uncertainty, as the `disease` of a scenario."""
        self._note(model.disease_notes(self._fit))
        return model.as_disease(self._fit)

    def factor(self, covariate: str, exposed: str | float | None = None) -> Factor:
        """Turn a covariate into one of the `factors` of a scenario.

        Args:
            covariate: The name of one with two levels, besides any for no answer; or of one coded 0 and 1.
            exposed: The level of those who have the factor. It puts the levels in the factor's name, as in "smoking:
                current, against never". Without it, they are those not at the reference, and the name is `covariate`.

        Returns:
            The risk factor, with its three hazard ratios and the cohort's share exposed. Its sources name the levels.
        """
        self._note(model.factor_notes(self._fit, covariate, exposed))
        factor, (level, reference) = (
            model.as_factor(self._fit, covariate, exposed),
            sides(self._fit, covariate, exposed),
        )
        source = f"Fitted to a cohort of {self.n:,} people, for {covariate}: {level}, against {reference}."
        sources = FactorSources(**dict.fromkeys(FactorSources.model_fields, source[:LONGEST_SOURCE]))
        return factor.model_copy(update={"name": covariate if exposed is None else factor.name, "sources": sources})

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
    references: References | None = None,
    progress: Progress | None = None,
    **keys: Any,
) -> CohortFit:
    """Fit the illness-death model to people followed over time. Bad input or an open question raises `InputError`.

    Args:
        cohort: The path of a text file or a workbook, or a DataFrame, with a row for each person or for each visit.
        columns: The header for each role that is not recognised, such as `{"sex": "gender"}`.
        answers: The answer to each question about the file, such as `{"female_code": "0"}`.
        references: The level that a covariate's others are compared with, such as `{"smoking": "never"}`. By default
            it is the one whose name says "unexposed". Where two levels leave that open, the first is, with a warning.
        progress: Called with what is being done and the share done, from 0 to 1. It may raise, to cancel.
        **keys: The model, as any of the following.
            baseline: "weibull" (the default), "gompertz" or "spline".
            mortality: The ill die by age ("markov", the default), by years ill ("S1"), or as the healthy do plus an
                excess by years ill ("S2").
            covariates: Names of the columns that act on all three rates.
            incidence, healthy_mortality, ill_mortality: Names that replace `covariates` for that rate.
            strata: Names of columns of at most 12 levels. Each combination is fitted apart.
            knots: The number of knots of a spline, from 3 to 25; by default 7.
            smoothing: The three weights of the splines' penalties; by default chosen by cross-validation.

    Returns:
        The fit. One that fails has `converged` false, and a note that says why.
    """
    specification = specification_of(keys)
    if isinstance(cohort, str | PathLike):
        source = Source.from_path(Path(cohort))
    else:
        source = Source.pasted(cohort.to_csv(index=False))
    reading = read_for(source, specification, columns, answers, references)
    warn_of_guesses(reading.settled().references)
    return CohortFit(reading, model.fit(reading.result.cohort, specification, progress))
