"""The charts and tables of a yearly measure."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.evidence.figures import RATIO_LABELS, is_beyond_chance
from engine.evidence.finding import Figure, Figures, Line, Lines, View
from engine.evidence.number_formats import written
from engine.evidence.regression.findings.reporting import coefficient, label_of, likelihood_figures, ratio_figures
from engine.evidence.yearly.estimates.discrete_cox import HazardFit
from engine.evidence.yearly.findings import remarks
from engine.messages import Message


class Lagged(NamedTuple):
    ratio: Figure  # not a number where the model cannot be fitted
    person_years: int
    events: int


def answer_view(main: HazardFit, lags: Mapping[int, Lagged], ratios: Sequence[Figure]) -> View:
    figures, name = [x.ratio for x in lags.values()], RATIO_LABELS[main.settings.ratio_kind]
    values, lower, upper = (tuple(getattr(x, part) for x in figures) for part in ("value", "lower", "upper"))
    exposed = label_of(main.design.terms[0])
    chart = Lines(
        _lag_title(lags),
        Message("{ratio} for {exposed}, with its 95% interval", ratio=name, exposed=exposed),
        Message("Lag: years from the answer to the year at risk"),
        tuple(map(float, lags)),
        (Line("ratio_by_lag", name, values, lower, upper),),
        "ratio",
    )
    table = Figures(Message("At lag {lag}", lag=main.rows.lag), exposed, (*ratios, *remarks.sizes(main.rows)))
    return View(Message("Result"), (chart, table))


def model_view(main: HazardFit, tests: Sequence[Figure]) -> View:
    terms = ratio_figures(main.design.terms, main.logs, main.errors, main.settings.ratio_kind)
    figures = [*tests, *likelihood_figures(main.fit)]
    if main.settings.baseline == "line" and np.ptp(main.rows.years):
        first = Message("Baseline: intercept in year {year}", year=int(main.rows.years.min()))
        line = (("intercept", first), ("slope", Message("Baseline: slope per year")))
        figures += [coefficient(*names, main.fit.parameters[at], main.fit.errors[at]) for at, names in enumerate(line)]
    subtitle = Message("{ratio}; per unit for a number", ratio=RATIO_LABELS[main.settings.ratio_kind])
    table = Figures(
        remarks.MODELS[main.settings.model], Message("Tests are chi-squared, against a constant ratio"), tuple(figures)
    )
    return View(Message("Model"), (Figures(Message("Every term of the model"), subtitle, terms), table))


def lags_view(lags: Mapping[int, Lagged]) -> View:
    figures: list[Figure] = []
    for lag, found in lags.items():
        name = Message("Lag {lag}", lag=lag)
        figures += [
            replace(found.ratio, group=name),
            Figure("person_years", Message("Person-years"), found.person_years, kind="count", group=name),
            Figure("events", Message("Events"), found.events, kind="count", group=name),
        ]
    table = Figures(Message("One model for each lag"), Message("A longer lag leaves fewer years"), tuple(figures))
    return View(Message("By lag"), (table,))


def years_view(main: HazardFit) -> View:
    years, observed, fitted, survival = main.by_year()
    axis, at = Message("Year"), tuple(map(float, years))
    first, last = written(observed[0], "share"), written(observed[-1], "share")
    lines = [Line("observed_risk", Message("Observed"), tuple(observed.tolist()))]
    if main.settings.baseline == "line":  # a baseline for each year all but repeats what is observed
        lines.append(Line("fitted_risk", Message("Fitted"), tuple(fitted.tolist())))
    title = Message("The yearly risk goes from {first} to {last}", first=first, last=last)
    risks = Lines(title, Message("Share of those at risk who have the event"), axis, at, tuple(lines), "share")
    title = Message("{share} reach the end without the event", share=written(survival[-1], "share"))
    curve = Line("survival", Message("No event"), tuple(survival.tolist()))
    free = Lines(title, Message("Share with no event by the end of each year"), axis, at, (curve,), "share")
    return View(Message("By year"), (risks, free))


def _lag_title(lags: Mapping[int, Lagged]) -> Message:
    known = {lag: x.ratio for lag, x in lags.items() if not math.isnan(x.ratio.value)}
    if not any(map(is_beyond_chance, known.values())):
        return Message("No lag shows a clear link")
    if len(known) == 1:
        return Message("The ratio is {ratio} at lag {lag}", ratio=written(known[min(known)].value), lag=min(known))
    return Message(
        "The ratio goes from {first} at lag {short} to {last} at lag {long}",
        first=written(known[min(known)].value),
        short=min(known),
        last=written(known[max(known)].value),
        long=max(known),
    )
