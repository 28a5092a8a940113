"""The headline of a comparison, and the caveats that go with it."""

import math

from app.text import number_formats
from app.text.comparison import Comparison, Option
from app.text.locales import _, listing
from app.text.units import Unit, relative
from app.text.wording import has_costs
from engine.projection.notes import is_contradiction


def comparison_headline(comparison: Comparison) -> str:
    return comparison.about(_findings(comparison))


def _findings(comparison: Comparison) -> str:
    """Name the best policies. Cases are ranked by relative change, so that a country does not win by its size."""
    words = {"disease": comparison.disease, "year": comparison.year, "age": comparison.age}
    shares = {x.name: share for x in comparison.policies if math.isfinite(share := _change_in_cases(comparison, x))}
    if not shares:
        return _range_of_cases(comparison)
    name = min(shares, key=shares.__getitem__)
    change = relative(shares[name], 1)
    if shares[name] >= 0 or not number_formats.is_nonzero(change):
        first = _("None of these policies lowers the number living with {disease} in {year}.", **words)
    elif len(shares) == 1:
        first = _("“{name}” lowers cases in {year} by {change}.", name=name, change=change, **words)
    else:
        first = _("“{name}” lowers cases in {year} the most, by {change}.", name=name, change=change, **words)

    gains = {x.name: comparison.value(x, "disease_free_years", "difference") for x in comparison.policies}
    gains = {other: gain for other, gain in gains.items() if gain >= 0.005}
    if not gains:
        return first
    best = max(gains, key=gains.__getitem__)
    words |= {"name": best, "years": number_formats.years(Unit("years")(gains[best]))}
    if len(shares) == 1:
        return first + "\n" + _("“{name}” adds {years} without {disease} at {age}.", **words)
    if best == name and shares[name] < 0:
        return first + "\n" + _("It also adds the most time without {disease} at {age}: {years}.", **words)
    return first + "\n" + _("“{name}” adds the most time without {disease} at {age}: {years}.", **words)


def _change_in_cases(comparison: Comparison, option: Option) -> float:
    reference = comparison.value(option, "cases", "reference")
    return comparison.value(option, "cases", "difference") / reference if reference else math.nan


def _range_of_cases(comparison: Comparison) -> str:
    cases = {x.name: n for x in comparison.options if math.isfinite(n := comparison.value(x, "cases", "outcome"))}
    if not cases:
        return _("None of these scenarios covers this year and sex.")
    fewest, most = min(cases, key=cases.__getitem__), max(cases, key=cases.__getitem__)
    return _(
        "In {year}, cases range from {low} (“{fewest}”) to {high} (“{most}”).",
        year=comparison.year,
        low=number_formats.large(cases[fewest]),
        fewest=fewest,
        high=number_formats.large(cases[most]),
        most=most,
    )


def comparison_warning(comparison: Comparison) -> str:
    sentences = []
    if gaps := comparison.reference_gaps:
        sentences.append(_("These scenarios have different references: they differ in {gaps}.", gaps=listing(gaps)))
        if comparison.policies:
            sentences.append(_("Each policy is measured against its own."))
    if names := [option.name for option in comparison.options if comparison.year not in option.projection.years]:
        sentences.append(
            _(
                "No figure for {year}, which lies outside their years: {names}.",
                year=comparison.year,
                names=listing(names),
            )
        )
    if names := [option.name for option in comparison.options if any(map(is_contradiction, option.projection.notes))]:
        sentences.append(_("The disease rates contradict national death rates in: {names}.", names=listing(names)))
    return " ".join(sentences)


def longer_lives_note(comparison: Comparison) -> str:
    """Name the policies that add cases by lengthening lives, which would otherwise seem to do harm."""

    def adds_cases_through_lives(option: Option) -> bool:
        cases, people, years = (
            comparison.value(option, name, "difference") for name in ("cases", "population", "disease_free_years")
        )
        return cases >= 1 and people > 0 and years > -0.005

    names = [_("“{name}”", name=option.name) for option in comparison.policies if adds_cases_through_lives(option)]
    return _("With {names}, cases rise because people live longer.", names=listing(names)) if names else ""


def cost_caveat(comparison: Comparison) -> str:
    """Name the policies that have no programme cost, and so look cheaper than they are."""
    costed = [option for option in comparison.policies if has_costs(option.scenario)]
    free = [option.name for option in costed if not any(item.cost for item in option.scenario.interventions)]
    if not free:
        return ""
    if len(free) == len(costed):
        return _("No programme cost is set, so net costs count care only.")
    return _("No programme cost is set for: {names}.", names=listing(free))
