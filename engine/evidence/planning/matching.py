"""Whether matching on a confounder buys precision over adjusting for it alone."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from engine.arrays import Floats
from engine.evidence import checks
from engine.evidence.finding import Figure, Figures, Finding, Line, Lines, View
from engine.evidence.number_formats import written
from engine.evidence.planning import plans
from engine.messages import Message

_NEGLIGIBLE = 0.02  # a difference in size


@dataclass(frozen=True, eq=False)
class _Population:
    """Tables are [confounder present or absent, exposed or unexposed]."""

    shares: Floats  # of a cohort, or of controls
    ratio: float
    confounder_ratio: float
    baseline_risk: float | None  # none in a case-control study

    @property
    def effects(self) -> Floats:
        return np.outer([self.confounder_ratio, 1], [self.ratio, 1])

    @property
    def cases(self) -> Floats:
        cases = self.shares * self.effects
        return cases / cases.sum() if self.baseline_risk is None else cases * self.baseline_risk

    @property
    def highest_risk(self) -> float:
        return float(self.effects.max()) * (self.baseline_risk or 0)

    @property
    def crude_ratio(self) -> float:
        exposed, unexposed = self.cases.sum(axis=0) / self.shares.sum(axis=0)
        return float(exposed / unexposed)

    def crude(self) -> float:
        return self._variance(self.cases.sum(axis=0, keepdims=True), self.shares.sum(axis=0, keepdims=True))

    def adjusted(self) -> float:
        return self._variance(self.cases, self.shares)

    def matched(self) -> float:
        if self.baseline_risk is None:
            return self._variance(self.cases, self.shares * (self.cases.sum(axis=1) / self.shares.sum(axis=1))[:, None])
        totals = self.shares.sum(axis=0)
        return replace(self, shares=np.outer(self.shares[:, 0] / totals[0], totals)).adjusted()

    def _variance(self, cases: Floats, shares: Floats) -> float:
        """Of the pooled log ratio, times the number of people in a cohort, or of cases in a case-control study."""
        cells = 1 / cases + (1 if self.baseline_risk is None else -1) / shares
        return float(1 / (1 / cells.sum(axis=1)).sum())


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
    """The `relative_size` of a study matched on a binary confounder, against an unmatched one that is as precise.

    The exposure multiplies the risk (in a case-control study, the odds) by `ratio`, and the confounder by
    `confounder_ratio`. Shares are fractions of the cohort, or of the controls. A cohort needs the `baseline_risk`
    of those who have neither.
    """
    is_cohort = checks.choice("design", design, ("cohort", "case_control")) == "cohort"
    plans.only(["baseline_risk"] * is_cohort, {"baseline_risk": baseline_risk})
    exposed = _share("exposed_share", exposed_share)
    present = np.array(
        [
            _share("confounder_in_exposed", confounder_in_exposed),
            _share("confounder_in_unexposed", confounder_in_unexposed),
        ]
    )
    population = _Population(
        np.array([present, 1 - present]) * [exposed, 1 - exposed],
        checks.ratio("ratio", ratio),
        checks.ratio("confounder_ratio", confounder_ratio),
        _share("baseline_risk", plans.required("baseline_risk", baseline_risk)) if is_cohort else None,
    )
    plans.check_risk("baseline_risk", population.highest_risk)
    relative = population.matched() / population.adjusted()
    views = (View(Message("Designs compared"), (_by_strength(population), _table(population, relative))),)
    return Finding(_sentence(relative), views, notes=_notes(population))


def _share(field: str, value: float) -> float:
    return plans.within(field, value, 1e-9, 0.9999)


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


def _table(population: _Population, relative: float) -> Figures:
    figures = (
        Figure("relative_size", Message("People if matched, as a multiple"), relative, kind="ratio"),
        Figure("adjusted_variance", Message("Variance, adjusted only"), population.adjusted()),
        Figure("matched_variance", Message("Variance, matched and adjusted"), population.matched()),
        Figure("crude_variance", Message("Variance, doing neither"), population.crude()),
        Figure("crude_ratio", Message("Ratio found by doing neither"), population.crude_ratio, kind="ratio"),
    )
    subtitle = Message("Variance of the log ratio, times the number of people")
    if population.baseline_risk is None:
        subtitle = Message("Variance of the log ratio, times the number of cases")
    return Figures(Message("The lower the variance, the better"), subtitle, figures)


def _by_strength(population: _Population) -> Lines:
    own = population.confounder_ratio
    strengths = np.linspace(1, max(2 * own, 5), 41) if own >= 1 else np.linspace(own / 2, 1, 41)
    others = [replace(population, confounder_ratio=x) for x in np.union1d(strengths.round(9), [own]).tolist()]
    others = [other for other in others if other.highest_risk < 1]
    relative = tuple(other.matched() / other.adjusted() for other in others)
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


def _notes(population: _Population) -> tuple[Message, ...]:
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
