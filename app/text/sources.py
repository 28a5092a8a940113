"""Where a scenario's values come from."""

from functools import lru_cache

from app.text.locales import _, country_name
from app.text.values import FACTOR_VALUES
from app.text.wording import place_name
from engine import Scenario
from engine.demography.builtin import CREDIT
from engine.messages import is_warning
from engine.projection.notes import fitted_elsewhere
from engine.scenario.parts import Disease, Factor
from engine.scenario.preset_lookup import disease_preset, find
from engine.scenario.presets import Source, catalogue
from engine.scenario.saved import saved_population


@lru_cache(maxsize=64)
def origin_of(factor: Factor) -> tuple[Factor, dict[str, Source]] | None:
    """The factor as its preset or its published scenario gives it, with the source of each value."""
    if factor.preset:
        return Factor.model_validate({"preset": factor.preset}), find("factors", factor.preset).sources
    policies = [
        policy
        for policy in catalogue("policies").values()
        if factor in map(Factor.model_validate, policy.values.get("factors", ()))
    ]
    if not policies:
        return None
    return factor, dict.fromkeys(FACTOR_VALUES, policies[0].sources["factors"])


def population_source(scenario: Scenario) -> Source | None:
    population = scenario.population
    if population.saved:
        return Source(saved_population(population.saved).source, is_assumption=False)
    return Source(CREDIT, is_assumption=False) if population.country else None


def disease_sources(scenario: Scenario) -> dict[str, Source]:
    preset = disease_preset(scenario.disease.preset)
    return preset.sources if preset else {}


def own_source(part: Factor | Disease, key: str) -> Source | None:
    """The source that the scenario itself gives for one value of a factor or a disease, if any."""
    return Source(text, is_assumption=False) if (text := getattr(part.sources, key, None)) else None


def source_line(scenarios: list[Scenario]) -> str:
    """Credit the population and the disease rates, briefly enough to stand under a chart."""
    credits = [_population_credit(scenario) for scenario in scenarios]
    for scenario in scenarios:
        disease = disease_preset(scenario.disease.preset)
        credits.append(_(disease.credit) if disease and disease.credit else _("your own disease rates"))
        credits += [_("your own estimates")] * any([scenario.disease.sources, *(x.sources for x in scenario.factors)])
    return _("Sources: {sources}. A projection, not a forecast.", sources=_("; ").join(dict.fromkeys(credits)))


def _population_credit(scenario: Scenario) -> str:
    if scenario.population.saved:
        return _("population “{name}”, saved on this server", name=place_name(scenario))
    return _("UN World Population Prospects 2024") if scenario.population.country else _("your own population tables")


def rate_caveats(scenarios: list[Scenario]) -> str:
    """Warn where a disease's rates were fitted on another country, or where saved data have a flaw."""
    moved: dict[str, list[str]] = {}
    for scenario in scenarios:
        if fitted := fitted_elsewhere(scenario):
            moved.setdefault(country_name(fitted), []).append(place_name(scenario))
    caveats = [
        _("Rates fitted for {fitted}, applied to {country}.", fitted=fitted, country=", ".join(dict.fromkeys(places)))
        for fitted, places in moved.items()
    ]
    for preset in filter(None, map(disease_preset, dict.fromkeys(scenario.disease.preset for scenario in scenarios))):
        if any(map(is_warning, preset.notes)):
            caveats.append(_("“{name}” has a warning: see it under Data.", name=preset.label))
    for id, last_year in {x.population.saved: x.years[1] for x in scenarios if x.population.saved}.items():
        saved = saved_population(id)
        if any(map(is_warning, saved.notes)):
            caveats.append(_("“{name}” has a warning: see it under Data.", name=saved.name))
        if (year := min(nation.mortality.last_year for nation in saved.demography.values())) < last_year:
            caveats.append(_("Death rates are held at those of {year}.", year=year))
    return " ".join(caveats)
