"""What follows from a ratio that was estimated elsewhere."""

import math
from typing import Literal

import numpy as np

from engine.evidence import checks, ratio_conversion
from engine.evidence.counts import measures, reading, wording
from engine.evidence.figures import RATIO_LABELS, usable
from engine.evidence.finding import Figure, Figures, Finding, Line, Lines, View
from engine.evidence.number_formats import told, written
from engine.evidence.ratio_conversion import RatioKind
from engine.messages import Message

Among = Literal["population", "cases"]
_AMONG: tuple[Among, ...] = ("population", "cases")


def convert_ratio(
    *,
    ratio: float,
    baseline_risk: float,
    measure: RatioKind = "odds",
    lower: float | None = None,
    upper: float | None = None,
    source: str = "",
) -> Finding:
    """An odds, risk or hazard ratio and its 95% interval, as each of the three.

    `baseline_risk` is the risk of the unexposed over the study's follow-up. `source` goes with the ratio to a scenario.
    """
    measure, source = checks.choice("measure", measure, RATIO_LABELS), reading.text("source", source)
    given = reading.given_ratio(measure, ratio, lower, upper)
    risk = checks.share("baseline_risk", baseline_risk, may_be_all=False)
    rate = measures.mapped(
        given,
        lambda x: ratio_conversion.hazard_ratio(x, measure, risk),
        key="hazard_ratio",
        label=RATIO_LABELS["hazard"],
    )
    figures = {
        "risk": measures.mapped(
            rate, lambda x: ratio_conversion.risk_ratio(x, risk), key="risk_ratio", label=RATIO_LABELS["risk"]
        ),
        "hazard": rate,
        "odds": measures.mapped(
            rate, lambda x: ratio_conversion.odds_ratio(x, risk), key="odds_ratio", label=RATIO_LABELS["odds"]
        ),
    } | {measure: given}
    risks = (
        Figure("unexposed_risk", Message("Unexposed"), risk, kind="share"),
        measures.mapped(
            figures["risk"], lambda x: x * risk, key="exposed_risk", label=Message("Exposed"), kind="share"
        ),
    )
    title = Message("The hazard ratio is {ratio}", ratio=written(rate.value))
    chart = Figures(title, Message("The same effect in three measures"), tuple(figures.values()), "forest")
    method = source or wording.TYPED
    if measure != "hazard":
        method = Message(
            "{source} ({name}: {ratio}, with a risk of {risk} in the unexposed)",
            source=method,
            name=given.label,
            ratio=written(given.value),
            risk=written(risk, "share"),
        )
    sentence = Message(
        "If {risk} of the unexposed fall ill, the hazard ratio is {ratio}.",
        risk=written(risk, "share"),
        ratio=told(rate),
    )
    notes = {
        Message(
            "The hazards are taken to stay in proportion, and the risk of the unexposed to be known exactly."
        ): True,
        Message("For an adjusted ratio the conversion is approximate, since that risk varies between people."): True,
        Message(
            "If a case-control study drew its controls as new cases arose, its odds ratio is already a hazard ratio."
        ): measure == "odds",
    }
    return Finding(
        wording.with_chance(sentence, given),
        (View(wording.RESULT, (chart, Figures(Message("Risks"), Message("Over the study"), risks))),),
        usable(rate, "hazard", method),
        wording.applying(notes),
    )


def attributable_fraction(
    *,
    risk_ratio: float,
    exposed_share: float,
    among: Among = "population",
    lower: float | None = None,
    upper: float | None = None,
) -> Finding:
    """The share of cases due to an exposure, from its risk ratio and the share exposed.

    That share is `among` the "population" (Levin's formula), or among "cases" (Miettinen's), which is the one that
    holds for an adjusted ratio. The interval carries over that of the ratio.
    """
    given = reading.given_ratio("risk", risk_ratio, lower, upper, "risk_ratio")
    share, among = checks.share("exposed_share", exposed_share), checks.choice("among", among, _AMONG)

    def fraction(ratio: float, exposed: float = share) -> float:
        return exposed * (ratio - 1) / (ratio if among == "cases" else 1 + exposed * (ratio - 1))

    figure = measures.mapped(given, fraction, key="attributable_fraction", label=measures.OF_ALL_CASES, kind="share")
    percents = tuple(np.linspace(0, 100, 101).tolist())
    curves = (
        tuple(fraction(ratio, percent / 100) for percent in percents)
        for ratio in (given.value, given.lower, given.upper)
        if not math.isnan(ratio)
    )
    chart = Lines(
        wording.due(figure.value),
        Message("Share of all cases due to the exposure, at other shares exposed"),
        Message("Cases exposed, %") if among == "cases" else Message("Population exposed, %"),
        percents,
        (
            Line(
                "attributable_fraction_by_share",
                measures.OF_ALL_CASES,
                next(curves),
                next(curves, ()),
                next(curves, ()),
            ),
        ),
        "share",
    )
    table = Figures(wording.ESTIMATES, wording.WITH_INTERVALS, (figure, measures.exposed_fraction(given)))
    if figure.value < 0:
        opposite = Figure("", "", -figure.value, -figure.upper, -figure.lower, kind="share")
        sentence = Message(
            "If it is a cause, ending the exposure would add {share} to new cases.", share=told(opposite)
        )
    else:
        sentence = Message("If it is a cause, the exposure accounts for {share} of new cases.", share=told(figure))
    notes = {
        wording.CAUSAL: True,
        Message(
            "If the ratio is adjusted, give the share exposed among cases: that of the population then misleads."
        ): among == "population",
        Message("The interval comes from the ratio's alone: the share exposed is taken as exact."): lower is not None,
        wording.PROTECTIVE: figure.value < 0,
    }
    of_population = share / (share + given.value * (1 - share)) if among == "cases" else share
    return Finding(
        wording.with_chance(sentence, given),
        (View(wording.RESULT, (chart, table)),),
        usable(given, "risk", wording.TYPED, exposed_share=of_population),
        wording.applying(notes),
    )
