"""The words and figures of a regression's exposure and terms, which the yearly tools use too."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from engine.arrays import Floats, Mask
from engine.evidence.figures import RATIO_LABELS, chance, chi_squared, is_beyond_chance, usable, wald
from engine.evidence.finding import Figure, Figures, Ratio, View
from engine.evidence.inference import SIGNIFICANCE, normal_p_value
from engine.evidence.number_formats import is_beyond_measure, told
from engine.evidence.ratio_conversion import RatioKind
from engine.evidence.regression.estimates.fitting import Regression, RegressionFit, tests_of, wald_interval
from engine.evidence.regression.reading import AT_LEAST
from engine.messages import Message
from engine.stats.design_matrix import Design, Term
from engine.stats.reference_levels import comparison_name

_EVENTS_A_TERM = 10
_NO_ASSOCIATION = Message("Tests are chi-squared, against no association")


def exposed_as(term: Term) -> str:
    """Say who a binary term stands for, in signs that read alike in any language."""
    if term.level.startswith((AT_LEAST, "<", ">")):
        return f"{term.covariate} {term.level}"
    return f"{term.covariate} = {term.level or 1}"


def compared_as(term: Term) -> str:
    """Say who a binary term stands for, and against whom, unless that goes without saying."""
    if term.level.startswith((AT_LEAST, "<")) and term.reference.startswith((AT_LEAST, "<")):
        return exposed_as(term)
    if not term.level or comparison_name(term.covariate, term.level, term.reference) == term.covariate:
        return exposed_as(term)
    return Message("{exposed} rather than {reference}", exposed=exposed_as(term), reference=term.reference)


def label_of(term: Term) -> str:
    return compared_as(term) if term.is_binary else Message("{name}, per unit", name=term.name)


def in_words(design: Design, at: int, log: float, error: float) -> tuple[str, Figure]:
    """Say what a term compares, and give its ratio. Where one unit is no telling step, a power of ten is taken."""
    if (term := design.terms[at]).is_binary:
        return compared_as(term), wald("", "", log, error)
    spread = float(design.matrix[:, at].std())
    step = 1.0 if 0.1 <= spread < 10 else 10.0 ** math.floor(math.log10(spread))
    return Message("{name} higher by {step:g}", name=term.name, step=step), wald("", "", step * log, step * error)


def needs_threshold(term: Term) -> tuple[Message, ...]:
    text = Message(
        "The ratio is per unit of {name}. A scenario compares the exposed with the unexposed: give a threshold for it.",
        name=term.name,
    )
    return () if term.is_binary else (text,)


def few_events(events: int, terms: Sequence[Term]) -> tuple[Message, ...]:
    text = Message(
        "There are fewer than 10 events for each term (events: {events}; terms: {terms}). The ratios may be"
        " exaggerated, and their intervals unreliable.",
        events=events,
        terms=len(terms),
    )
    return (text,) if events < _EVENTS_A_TERM * len(terms) else ()


def near_separation(design: Design, logs: Floats, errors: Floats) -> tuple[Message, ...]:
    """Warn of the terms whose ratio, or a limit of it, is beyond all measure."""
    figures = (in_words(design, at, *estimate)[1] for at, estimate in enumerate(zip(logs, errors, strict=True)))
    names = [term.name for term, figure in zip(design.terms, figures, strict=True) if is_beyond_measure(figure)]
    text = Message(
        "The values of {names} almost separate those who have the event from the others, so the size of the ratio "
        "cannot be estimated. Check that the column does not follow from the outcome, or gather more data.",
        names=", ".join(names),
    )
    return (text,) if names else ()


def ratio_figures(terms: Sequence[Term], logs: Floats, errors: Floats, kind: RatioKind) -> tuple[Figure, ...]:
    estimates = zip(terms, logs, errors, strict=True)
    return tuple(wald(f"{kind}_ratio", x.name, log, error, group=x.name) for x, log, error in estimates)


def wald_figures(terms: Sequence[Term], logs: Floats, errors: Floats) -> tuple[Figure, ...]:
    statistics = zip(terms, (logs / errors).tolist(), strict=True)
    return tuple(Figure("wald_z", x.name, z, p_value=normal_p_value(z), group=x.name) for x, z in statistics)


def coefficient(key: str, label: str, value: float, error: float, group: str = "") -> Figure:
    return Figure(key, label, *wald_interval(value, error), group=group)


def likelihood_figures(fit: RegressionFit) -> tuple[Figure, ...]:
    aic = Figure("aic", Message("AIC"), fit.aic)
    return Figure("log_likelihood", Message("Log-likelihood"), fit.log_likelihood), aic


class OddsRatioReport:
    """What both logistic tools show of a fit. The exposure's terms come first, and the terms end the parameters."""

    def __init__(self, design: Design, model: Regression, fit: RegressionFit) -> None:
        self._design, self._model, self._fit = design, model, fit
        self._first = len(fit.parameters) - len(design.terms)
        self._logs, self._errors = fit.parameters[self._first :], fit.errors[self._first :]
        self._figures = ratio_figures(design.terms, self._logs, self._errors, "odds")
        self.exposure, *self.covariates = dict.fromkeys(term.covariate for term in design.terms)
        every = self._terms_of(self.exposure)
        self.levels = [at for at in every if design.terms[at] in design.answers] or every
        self.warnings = near_separation(design, self._logs, self._errors)
        self._tests = self._test_figures(self.levels, "")

    @property
    def sentence(self) -> Message:
        strongest = int(np.abs(self._logs[self.levels]).argmax())
        exposed, figure = in_words(self._design, strongest, self._logs[strongest], self._errors[strongest])
        values = {"exposed": exposed, "ratio": told(figure), "chance": chance(figure)}
        if is_beyond_measure(figure):
            return Message(
                "With {exposed}, the odds ratio cannot be estimated: the exposure almost separates the cases from the "
                "others.",
                exposed=exposed,
            )
        if len(self.levels) == 1:
            return Message("With {exposed}, the odds of being a case are multiplied by {ratio}. {chance}", **values)
        values["chance"] = Message("Chance could explain the gaps between levels.")
        if is_beyond_chance(self._tests[1]):
            values["chance"] = Message("Chance is unlikely to explain the gaps between levels.")
        return Message("The odds of being a case change most with {exposed}: times {ratio}. {chance}", **values)

    def answer(self, cases: Mask, counts: Sequence[Figure] = ()) -> View:
        people = Figure("people", Message("People"), len(cases), kind="count")
        counts = (*counts, people, Figure("cases", Message("Cases"), int(cases.sum()), kind="count"))
        single = len(self.levels) == 1
        main = [wald("odds_ratio", RATIO_LABELS["odds"], self._logs[0], self._errors[0])] if single else []
        adjusted = Message("Adjusted odds ratios; per unit for a number")
        subtitle = adjusted if self.covariates else Message("Odds ratios; per unit for a number")
        title = Message("No clear link between {name} and being a case", name=self.exposure)
        if (main[0] if single else self._tests[1]).p_value < SIGNIFICANCE:
            title = Message("Being a case is linked to {name}", name=self.exposure)
        figures = (*main, *self._tests, *counts)
        table = Figures(Message("The exposure: {name}", name=self.exposure), _NO_ASSOCIATION, figures)
        return View(Message("Result"), (Figures(title, subtitle, self._figures, "forest"), table))

    def terms(self) -> View:
        """Set terms in different units side by side, by their standard deviations."""
        terms, spreads = self._design.terms, self._design.matrix.std(axis=0, ddof=1)
        scaled = zip(terms, self._logs * spreads, self._errors * spreads, strict=True)
        figures = tuple(coefficient("standardised", x.name, value, error, x.name) for x, value, error in scaled)
        title = Message("For its spread, {name} weighs most", name=max(figures, key=lambda x: abs(x.value)).group)
        chart = Figures(title, Message("Change in the log of the odds for one standard deviation"), figures, "bars")
        tests = wald_figures(terms, self._logs, self._errors)
        table = Figures(Message("Wald test of each term"), Message("The coefficient over its standard error"), tests)
        return View(Message("Terms"), (chart, table))

    def tests(self, baseline: Sequence[Figure] = ()) -> View:
        everything = self._test_figures(range(len(self._design.terms)), Message("All terms"))
        figures = (*everything, *baseline, *likelihood_figures(self._fit))
        whole = Figures(Message("The whole model"), _NO_ASSOCIATION, figures)
        each = tuple(x for name in self.covariates for x in self._test_figures(self._terms_of(name), name))
        parts = [Figures(Message("Each covariate"), Message("Chi-squared, against the model without it"), each)]
        return View(Message("Tests"), (whole, *parts) if each else (whole,))

    def offered(self, method: Message, cohort_cases: Mask | None = None) -> tuple[Ratio, ...]:
        """Offer a scenario each level of the exposure. A cohort also tells the baseline risk and the share exposed."""
        ratios, terms, matrix = list[Ratio](), self._design.terms, self._design.matrix
        is_unexposed = ~matrix[:, self._terms_of(self.exposure)].any(axis=1)
        has_answered = is_unexposed | matrix[:, self.levels].any(axis=1)
        for at in (at for at in self.levels if terms[at].is_binary):
            details: dict[str, Any] = {"adjusted_for": tuple(self.covariates), "exposure": self.exposure}
            if cohort_cases is not None:
                details["baseline_risk"] = float(cohort_cases[is_unexposed].mean())
                details["exposed_share"] = float(matrix[has_answered, at].mean())
            ratios += usable(
                self._figures[at], "odds", method, label=compared_as(terms[at]), **terms[at].sides, **details
            )
        return tuple(ratios)

    def _terms_of(self, name: str) -> list[int]:
        return [at for at, term in enumerate(self._design.terms) if term.covariate == name]

    def _test_figures(self, terms: Sequence[int], group: str) -> tuple[Figure, ...]:
        tests = tests_of(self._model, self._fit, [self._first + at for at in terms])
        labels = Message("Wald test"), Message("Likelihood-ratio test"), Message("Score test")
        return tuple(
            chi_squared(f"{name}_test", label, statistic, len(terms), group=group)
            for name, label, statistic in zip(("wald", "likelihood_ratio", "score"), labels, tests, strict=True)
        )
