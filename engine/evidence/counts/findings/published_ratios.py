"""What follows from a ratio that was estimated elsewhere."""

import math
from typing import Literal, get_args

from engine.evidence import checks
from engine.evidence.counts.estimates import attributable_fractions
from engine.evidence.counts.findings import inputs, wording
from engine.evidence.figures import RATIO_LABELS, applying, negated, ratio_figure, usable
from engine.evidence.finding import Figure, Figures, Finding, Line, Lines, View
from engine.evidence.number_formats import told, written
from engine.evidence.ratio_conversion import RatioKind, as_every_kind
from engine.messages import Message

Among = Literal["population", "cases"]


def convert_ratio(
    *,
    ratio: float,
    baseline_risk: float,
    measure: RatioKind = "odds",
    lower: float | None = None,
    upper: float | None = None,
    source: str = "",
) -> Finding:
    """Convert an odds, risk or hazard ratio into the other two, for hazards that stay in proportion.

    Args:
        ratio: The ratio of the exposed to the unexposed, above 0.
        baseline_risk: The risk of the unexposed over the study's follow-up, as a fraction below 1.
        measure: The kind of `ratio`: "odds", "risk" or "hazard".
        lower: The lower 95% limit of the ratio. Give both limits, or neither.
        upper: Its upper 95% limit.
        source: Where it was published, in at most 200 characters. It goes with the ratio to a scenario.

    Returns:
        A finding with `odds_ratio`, `risk_ratio`, `hazard_ratio`, `exposed_risk` and `unexposed_risk`.
    """
    measure, source = checks.choice("measure", measure, RATIO_LABELS), inputs.text("source", source)
    given = inputs.given_ratio(ratio, lower, upper)
    risk = checks.share("baseline_risk", baseline_risk, may_be_all=False)
    ratios = as_every_kind(given, measure, risk)
    figures = {kind: ratio_figure(kind, ratio) for kind, ratio in ratios.items()}
    risks = (
        Figure("unexposed_risk", Message("Unexposed"), risk, kind="share"),
        Figure("exposed_risk", Message("Exposed"), *ratios["risk"].mapped(lambda x: x * risk), "share"),
    )
    rate, share = figures["hazard"], written(risk, "share")
    title = Message("The hazard ratio is {ratio}", ratio=written(rate.value))
    chart = Figures(title, Message("The same effect in three measures"), tuple(figures.values()), "forest")
    method = source or wording.TYPED
    if measure != "hazard":
        method = Message(
            "{source} ({name}: {ratio}, with a risk of {risk} in the unexposed)",
            source=method,
            name=RATIO_LABELS[measure],
            ratio=written(given.value),
            risk=share,
        )
    sentence = Message(
        "If {risk} of the unexposed fall ill, the hazard ratio is {ratio}.", risk=share, ratio=told(rate)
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
        wording.with_chance(sentence, figures[measure]),
        (View(wording.RESULT, (chart, Figures(Message("Risks"), Message("Over the study"), risks))),),
        usable(rate, "hazard", method),
        applying(notes),
    )


def attributable_fraction(
    *,
    risk_ratio: float,
    exposed_share: float,
    among: Among = "population",
    lower: float | None = None,
    upper: float | None = None,
) -> Finding:
    """Estimate the share of cases that is due to an exposure, from its risk ratio and the share exposed.

    Args:
        risk_ratio: The risk of the exposed over that of the unexposed, above 0.
        exposed_share: The fraction that is exposed, from 0 to 1.
        among: Whose fraction that is: the "population" (Levin's formula), or "cases" (Miettinen's). Only the second
            holds for an adjusted ratio.
        lower: The lower 95% limit of the ratio. Give both limits, or neither.
        upper: Its upper 95% limit.

    Returns:
        A finding with `attributable_fraction` and `exposed_attributable_fraction`. Intervals come from the ratio's.
    """
    given = inputs.given_ratio(risk_ratio, lower, upper, "risk_ratio")
    share, among = checks.share("exposed_share", exposed_share), checks.choice("among", among, get_args(Among))
    fraction = attributable_fractions.miettinen if among == "cases" else attributable_fractions.levin
    figure = wording.attributable(given.mapped(lambda x: fraction(x, share)))
    percents = tuple(map(float, range(101)))
    values, low, high = (() if math.isnan(x) else tuple(fraction(x, at / 100) for at in percents) for x in given[:3])
    chart = Lines(
        wording.due(figure.value),
        Message("Share of all cases due to the exposure, at other shares exposed"),
        Message("Cases exposed, %") if among == "cases" else Message("Population exposed, %"),
        percents,
        (Line("attributable_fraction_by_share", wording.OF_ALL_CASES, values, low, high),),
        "share",
    )
    table = Figures(wording.ESTIMATES, wording.WITH_INTERVALS, (figure, wording.attributable_among_exposed(given)))
    if figure.value < 0:
        added = told(negated(figure))
        sentence = Message("If it is a cause, ending the exposure would add {share} to new cases.", share=added)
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
    of_population = attributable_fractions.population_share(given.value, share) if among == "cases" else share
    return Finding(
        wording.with_chance(sentence, ratio_figure("risk", given)),
        (View(wording.RESULT, (chart, table)),),
        usable(ratio_figure("risk", given), "risk", wording.TYPED, exposed_share=of_population),
        applying(notes),
    )
