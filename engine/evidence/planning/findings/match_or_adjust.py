"""Whether matching on a confounder buys precision over adjusting for it alone."""

from dataclasses import replace
from typing import Literal

import numpy as np

from engine.evidence import checks
from engine.evidence.finding import Figure, Figures, Finding, Line, Lines, View
from engine.evidence.number_formats import written
from engine.evidence.planning.estimates.matching_efficiency import Population
from engine.evidence.planning.findings import inputs
from engine.messages import Message

_NEGLIGIBLE = 0.02  # a difference in size


def match_or_adjust(
    *,
    ratio: float,
    confounder_ratio: float,
    exposed_share: float,
    confounder_in_exposed: float,
    confounder_in_unexposed: float,
    design: Literal["cohort", "case_control"] = "case_control",
    baseline_risk: float | None = None,
) -> Finding:
    """Compare a study that is matched on a binary confounder with one that only adjusts for it.

    Args:
        ratio: The exposure's risk ratio or, in a case-control study, odds ratio.
        confounder_ratio: The confounder's ratio, of the same kind.
        exposed_share: The fraction of the cohort, or of the controls, that is exposed.
        confounder_in_exposed: The fraction of those exposed who have the confounder.
        confounder_in_unexposed: The fraction of those unexposed who have it.
        design: "case_control" or "cohort".
        baseline_risk: The risk of those with neither the exposure nor the confounder, as a fraction, for "cohort".

    Returns:
        A finding with `relative_size`, which is under 1 if matching takes fewer people for the same precision, and
        `matched_variance`, `adjusted_variance`, `crude_variance` and `crude_ratio`.
    """
    is_cohort = checks.choice("design", design, ("cohort", "case_control")) == "cohort"
    inputs.only(["baseline_risk"] * is_cohort, {"baseline_risk": baseline_risk})
    exposed = _share("exposed_share", exposed_share)
    in_exposed = _share("confounder_in_exposed", confounder_in_exposed)
    present = np.array([in_exposed, _share("confounder_in_unexposed", confounder_in_unexposed)])
    population = Population(
        np.array([present, 1 - present]) * [exposed, 1 - exposed],
        checks.ratio("ratio", ratio),
        checks.ratio("confounder_ratio", confounder_ratio),
        _share("baseline_risk", inputs.required("baseline_risk", baseline_risk)) if is_cohort else None,
    )
    inputs.check_risk("baseline_risk", population.highest_risk)
    relative = population.relative_size()
    views = (View(Message("Designs compared"), (_by_strength(population), _table(population, relative))),)
    return Finding(_sentence(relative), views, notes=_notes(population))


def _share(field: str, value: float) -> float:
    return inputs.within(field, value, 1e-9, 0.9999)


def _sentence(relative: float) -> Message:
    change = written(abs(relative - 1), "share")
    if abs(relative - 1) < _NEGLIGIBLE:
        return Message("Matching makes next to no difference here: adjusting alone is about as precise, and simpler.")
    if relative < 1:
        return Message(
            "Matching helps: it takes {change} fewer people than adjusting alone, for the same precision.",
            change=change,
        )
    return Message(
        "Adjusting alone is better: matching takes {change} more people, for the same precision.", change=change
    )


def _table(population: Population, relative: float) -> Figures:
    figures = (
        Figure("relative_size", Message("People if matched, as a multiple"), relative, kind="ratio"),
        Figure("adjusted_variance", Message("Variance, adjusted only"), population.adjusted_variance()),
        Figure("matched_variance", Message("Variance, matched and adjusted"), population.matched_variance()),
        Figure("crude_variance", Message("Variance, doing neither"), population.crude_variance()),
        Figure("crude_ratio", Message("Ratio found by doing neither"), population.crude_ratio, kind="ratio"),
    )
    subtitle = Message("Variance of the log ratio, times the number of people")
    if population.baseline_risk is None:
        subtitle = Message("Variance of the log ratio, times the number of cases")
    return Figures(Message("The lower the variance, the better"), subtitle, figures)


def _by_strength(population: Population) -> Lines:
    own = population.confounder_ratio
    strengths = np.linspace(1, max(2 * own, 5), 41) if own >= 1 else np.linspace(own / 2, 1, 41)
    others = [replace(population, confounder_ratio=x) for x in np.union1d(strengths.round(9), [own]).tolist()]
    others = [other for other in others if other.highest_risk < 1]
    relative = tuple(other.relative_size() for other in others)
    title = Message("The better design depends on the confounder's strength")
    if max(relative) < 1 + _NEGLIGIBLE:
        title = Message("Matching does as well or better over this range")
    elif min(relative) > 1 - _NEGLIGIBLE:
        title = Message("Adjusting alone does as well or better over this range")
    return Lines(
        title,
        Message("People needed with matching, as a multiple of those needed without"),
        Message("Confounder's ratio"),
        tuple(other.confounder_ratio for other in others),
        (Line("relative_size_by_strength", Message("Matched"), relative),),
        "ratio",
    )


def _notes(population: Population) -> tuple[Message, ...]:
    design = Message("Matching gives the unexposed the same share with the confounder as the exposed.")
    if population.baseline_risk is None:
        design = Message(
            "There are as many controls as cases. Matched data must still be adjusted, or the odds ratio shrinks "
            "towards 1."
        )
    notes = [design, Message("The two effects multiply. The cost of finding matches is not counted.")]
    if population.confounder_ratio == 1:
        notes.append(Message("This factor does not affect the disease, so adjusting for it can only lose precision."))
    return tuple(notes)
