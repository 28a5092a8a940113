"""What both logistic tools show of a fit. The exposure's terms come first, and the terms end the coefficients."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from engine.arrays import Floats
from engine.evidence.figures import RATIO_LABELS, chance, chi_squared, is_beyond_chance, usable, wald
from engine.evidence.finding import Figure, Figures, Ratio, View
from engine.evidence.inference import SIGNIFICANCE, normal_p_value
from engine.evidence.number_formats import told
from engine.evidence.ratio_conversion import RatioKind
from engine.evidence.regression.exposure import exposed_as, in_words
from engine.evidence.regression.fitting import Regression, RegressionFit, tests_of
from engine.messages import Message
from engine.stats.design_matrix import Design, Term
from engine.stats.normal import Z_95


def ratio_figures(terms: Sequence[Term], logs: Floats, errors: Floats, measure: RatioKind) -> tuple[Figure, ...]:
    estimates = zip(terms, logs, errors, strict=True)
    return tuple(wald(f"{measure}_ratio", x.name, log, error, group=x.name) for x, log, error in estimates)


def wald_figures(terms: Sequence[Term], logs: Floats, errors: Floats) -> tuple[Figure, ...]:
    statistics = zip(terms, (logs / errors).tolist(), strict=True)
    return tuple(Figure("wald_z", x.name, z, p_value=normal_p_value(z), group=x.name) for x, z in statistics)


def coefficient(key: str, label: str, value: float, error: float, group: str = "") -> Figure:
    value, margin = float(value), Z_95 * float(error)
    return Figure(key, label, value, value - margin, value + margin, group=group)


def likelihood_figures(fit: RegressionFit) -> tuple[Figure, ...]:
    return Figure("log_likelihood", Message("Log-likelihood"), fit.log_likelihood), Figure(
        "aic", Message("AIC"), fit.aic
    )


class Results:
    def __init__(self, design: Design, model: Regression, fit: RegressionFit) -> None:
        self._design, self._model, self._fit = design, model, fit
        self._first = len(fit.parameters) - len(design.terms)
        self._logs, self._errors = fit.parameters[self._first :], fit.errors[self._first :]
        self._figures = ratio_figures(design.terms, self._logs, self._errors, "odds")
        self.exposure, *self.covariates = dict.fromkeys(term.covariate for term in design.terms)
        self.levels = self._terms_of(self.exposure)
        self._tests = self._test_figures(self.levels, "")

    @property
    def sentence(self) -> Message:
        strongest = int(np.abs(self._logs[self.levels]).argmax())
        exposed, figure = in_words(
            self._design.terms[strongest],
            self._design.matrix[:, strongest],
            self._logs[strongest],
            self._errors[strongest],
        )
        if len(self.levels) == 1:
            return Message(
                "With {exposed}, the odds of being a case are multiplied by {ratio}. {chance}",
                exposed=exposed,
                ratio=told(figure),
                chance=chance(figure),
            )
        unlikely = Message("Chance is unlikely to explain the gaps between levels.")
        return Message(
            "The odds of being a case change most with {exposed}: times {ratio}. {chance}",
            exposed=exposed,
            ratio=told(figure),
            chance=unlikely
            if is_beyond_chance(self._tests[1])
            else Message("Chance could explain the gaps between levels."),
        )

    def answer(self, counts: Sequence[Figure]) -> View:
        single = len(self.levels) == 1
        main = [wald("odds_ratio", RATIO_LABELS["odds"], self._logs[0], self._errors[0])] if single else []
        adjusted = Message("Adjusted odds ratios; per unit for a number")
        subtitle = adjusted if self.covariates else Message("Odds ratios; per unit for a number")
        title = _title(self.exposure, self._tests[1].p_value if not single else main[0].p_value)
        table = Figures(
            Message("The exposure: {name}", name=self.exposure),
            Message("Tests are chi-squared, against no association"),
            (*main, *self._tests, *counts),
        )
        return View(Message("Result"), (Figures(title, subtitle, self._figures, "forest"), table))

    def terms(self) -> View:
        """Terms in different units are set side by side by their standard deviations."""
        terms, spreads = self._design.terms, self._design.matrix.std(axis=0, ddof=1)
        scaled = zip(terms, self._logs * spreads, self._errors * spreads, strict=True)
        figures = tuple(coefficient("standardised", x.name, value, error, x.name) for x, value, error in scaled)
        chart = Figures(
            Message("For its spread, {name} weighs most", name=max(figures, key=lambda x: abs(x.value)).group),
            Message("Change in the log of the odds for one standard deviation"),
            figures,
            "bars",
        )
        table = Figures(
            Message("Wald test of each term"),
            Message("The coefficient over its standard error"),
            wald_figures(terms, self._logs, self._errors),
        )
        return View(Message("Terms"), (chart, table))

    def tests(self, baseline: Sequence[Figure] = ()) -> View:
        everything = self._test_figures(range(len(self._design.terms)), Message("All terms"))
        whole = Figures(
            Message("The whole model"),
            Message("Tests are chi-squared, against no association"),
            (*everything, *baseline, *likelihood_figures(self._fit)),
        )
        each = tuple(x for name in self.covariates for x in self._test_figures(self._terms_of(name), name))
        parts = [Figures(Message("Each covariate"), Message("Chi-squared, against the model without it"), each)]
        return View(Message("Tests"), (whole, *parts) if each else (whole,))

    def ratio(self, level: int, method: Message, **details: Any) -> tuple[Ratio, ...]:
        if not (term := self._design.terms[level]).is_binary:
            return ()
        details |= {"label": exposed_as(term), "adjusted_for": tuple(self.covariates), "exposure": self.exposure}
        return usable(self._figures[level], "odds", method, **details)

    def _terms_of(self, name: str) -> list[int]:
        return [at for at, term in enumerate(self._design.terms) if term.covariate == name]

    def _test_figures(self, terms: Sequence[int], group: str) -> tuple[Figure, ...]:
        tests = tests_of(self._model, self._fit, [self._first + at for at in terms])
        labels = Message("Wald test"), Message("Likelihood-ratio test"), Message("Score test")
        return tuple(
            chi_squared(f"{name}_test", label, statistic, len(terms), group=group)
            for name, label, statistic in zip(tests._fields, labels, tests, strict=True)
        )


def _title(name: str, p_value: float) -> Message:
    if p_value < SIGNIFICANCE:
        return Message("Being a case is linked to {name}", name=name)
    return Message("No clear link between {name} and being a case", name=name)
