"""A planned study in words and figures."""

import math
from collections.abc import Sequence

from engine.evidence.figures import RATIO_LABELS
from engine.evidence.finding import Figure, Figures
from engine.evidence.number_formats import written
from engine.evidence.planning.estimates.power import Detectable, Pairs, Study
from engine.evidence.planning.findings.inputs import GROUPS
from engine.messages import Message

HARMFUL, PROTECTIVE = Message("Harmful"), Message("Protective")
_FEWEST = 5  # expected in a cell
_ROUNDING = 1e-12  # relative; a whole number may come out of a product just above itself
_GROUP_NAMES = {
    "cohort": (Message("Exposed people"), Message("Unexposed people")),
    "person_years": (Message("Exposed person-years"), Message("Unexposed person-years")),
    "case_control": (Message("Cases"), Message("Controls")),
    "pairs": (Message("Pairs"),),
}
_LEVELS = {
    "cohort": ("exposed_risk", Message("Risk of the exposed")),
    "person_years": ("exposed_rate", Message("Yearly rate of the exposed")),
    "case_control": ("exposed_share_of_cases", Message("Cases who are exposed")),
    "pairs": ("exposed_share_of_cases", Message("Cases who are exposed")),
}


def ratio_label(study: Study) -> Message:
    return RATIO_LABELS["risk" if study.design == "cohort" else "hazard" if study.design == "person_years" else "odds"]


def first_group(study: Study) -> Message:
    return _GROUP_NAMES[study.design][0]


def percent(share: float) -> Message:
    """Write a share as it was typed, without rounding."""
    return Message("{number:g}%", number=100 * float(share))


def effect(study: Study, ratio: float) -> Message:
    shown = written(ratio) if abs(ratio - 1) > 0.05 else Message("{number:.5g}", number=ratio)
    if study.design == "cohort":
        return Message("a risk ratio of {ratio}", ratio=shown)
    if study.design == "person_years":
        return Message("a hazard ratio of {ratio}", ratio=shown)
    return Message("an odds ratio of {ratio}", ratio=shown)


def people(study: Study, size: float) -> Message:
    first, second = (written(count, "count") for count in _rounded(study, size))
    match study.design:
        case "cohort":
            return Message("{first} exposed and {second} unexposed people", first=first, second=second)
        case "person_years":
            return Message("{first} exposed and {second} unexposed person-years", first=first, second=second)
        case "case_control":
            return Message("{first} cases and {second} controls", first=first, second=second)
    return Message("{count} matched pairs", count=first)


def test(significance: float, sides: int) -> Message:
    if sides == 1:
        return Message("One-sided test at {level}", level=percent(significance))
    return Message("Two-sided test at {level}", level=percent(significance))


def reach(study: Study, found: Detectable, power: float) -> Message:
    protective, harmful = (not math.isnan(ratio) for ratio in found)
    if not (protective or harmful):
        return Message("a power of {power} is not reachable, however strong the effect.", power=percent(power))
    if protective and harmful:
        return Message(
            "the study has a chance of {power} of detecting {effect}, or a protective one of {ratio}.",
            power=percent(power),
            effect=effect(study, found.harmful),
            ratio=written(found.protective),
        )
    return Message(
        "the study has a chance of {power} of detecting {effect}. {other}",
        power=percent(power),
        effect=effect(study, found.harmful if harmful else found.protective),
        other=Message("For a protective effect, that is not reachable.")
        if harmful
        else Message("For a harmful effect, that is not reachable."),
    )


def group_figures(study: Study, size: float) -> list[Figure]:
    counts = _rounded(study, size)
    groups = zip(GROUPS[study.design], _GROUP_NAMES[study.design], counts, strict=False)
    total = Message("Person-years in all") if study.design == "person_years" else Message("People in all")
    return [Figure(*row, kind="count") for row in (*groups, ("total", total, sum(counts)))]


def expected_figures(study: Study, ratio: float, size: float) -> list[Figure]:
    figures = [Figure(*_LEVELS[study.design], study.level(ratio), kind="share")]
    if isinstance(study, Pairs):
        label = Message("Pairs in which only one is exposed")
        figures.append(Figure("discordant_share", label, study.discordant_share(ratio), kind="share"))
    elif study.design != "case_control":
        figures.append(Figure("expected_cases", Message("Cases expected"), study.expected_cases(ratio, size)))
    return figures


def workings(study: Study, ratio: float, power: float) -> Figures:
    size = study.size(ratio, power)
    figures = [Figure("unrounded_size", first_group(study), size)]
    if isinstance(study, Pairs):
        by_arcsine = study.discordant_by_arcsine(ratio, power)
        figures += [
            Figure("discordant_pairs", Message("Discordant pairs"), size * study.discordant_share(ratio)),
            Figure("discordant_pairs_arcsine", Message("Discordant pairs, by the arcsine formula"), by_arcsine),
        ]
    return Figures(Message("Before rounding up"), Message("What the formula gives"), tuple(figures))


def detectable_figures(study: Study, found: Detectable) -> tuple[Figure, ...]:
    key, label = _LEVELS[study.design]
    return (
        Figure("harmful_ratio", Message("Harmful ratio"), found.harmful, kind="ratio"),
        Figure("protective_ratio", Message("Protective ratio"), found.protective, kind="ratio"),
        *(
            Figure(key, label, study.level(ratio), kind="share", group=side)
            for side, ratio in ((HARMFUL, found.harmful), (PROTECTIVE, found.protective))
            if not math.isnan(ratio)
        ),
    )


def notes(study: Study) -> tuple[Message, ...]:
    assumed = {
        "person_years": Message("Rates are taken as constant, and compared on the scale of their square roots."),
        "pairs": Message(
            "Exposures are taken as independent within a pair. If matching makes them alike, fewer pairs are "
            "discordant and more pairs are needed."
        ),
    }
    return (
        Message("To detect an effect is to find it statistically significant. Power is the chance of doing so."),
        assumed.get(study.design, Message("Shares are compared by the arcsine formula.")),
        Message("Nothing is allowed for drop-out, errors of measurement or adjustment, which all call for more."),
    )


def warnings(study: Study, ratios: Sequence[float], size: float) -> tuple[Message, ...]:
    fewest = min((study.fewest(ratio, size) for ratio in ratios), default=math.inf)
    if fewest >= _FEWEST:
        return ()
    return (
        Message(
            "One cell of the study's table would hold only about {count} people, so the formula is rough and "
            "may promise too much. Plan for more.",
            count=written(fewest),
        ),
    )


def _rounded(study: Study, size: float) -> list[int]:
    """The sizes of both groups, each rounded up."""
    return [math.ceil(count * (1 - _ROUNDING)) for count in (size, size * study.multiple)]
