"""From what some files held to a population: completed from a country, cut, scaled, smoothed and extended."""

from collections.abc import Mapping
from dataclasses import replace

from pydantic import ValidationError

from engine.demography.builtin import country_demography, find_country
from engine.demography.national import Demography
from engine.demography.period_tables import scaled_mortality
from engine.demography.smoothing.prepare import Extension, Prepared, Smoothing, prepare
from engine.messages import InputError, Message, refuse
from engine.scenario.problems import explain
from engine.scenario.saved import PREFIX, saved_population
from engine.scenario.values import Model, Name, Year
from engine.sexes import Sex
from engine.tables.surface import NationalTables, Surface

_OLD_ENOUGH = 90  # an open group from this age on holds too few people for its shape to matter much


class Recipe(Model):
    """The steps, in the order in which they are taken."""

    belongs_to: Name | None = None  # a country, or the id of a saved population
    observed_until: Year | None = None  # later death rates are dropped, as those of a pandemic may be
    mortality_ratio: float = 1.0
    smooth: Smoothing = "none"
    extend: Extension = "none"
    fit_from: Year | None = None
    until: Year | None = None

    @property
    def country(self) -> str | None:
        if self.belongs_to is None:
            return None
        return (
            saved_population(self.belongs_to).country
            if self.belongs_to.startswith(PREFIX)
            else _parent(self.belongs_to)[0]
        )


def recipe_of(keys: Mapping[str, object]) -> Recipe:
    try:
        return Recipe.model_validate(keys)
    except ValidationError as error:
        raise explain(error) from None


def assemble(tables: NationalTables, recipe: Recipe) -> Prepared:
    """The country gives the part that the files lack. With no country, that part stays empty."""
    mortality, size, notes = tables.mortality, tables.size, []
    if recipe.belongs_to:
        name, national = _parent(recipe.belongs_to)
        if not (mortality and size):
            part = Message("population") if mortality else Message("death rates")
            notes.append(Message("The files hold no {part}: “{country}” stands in.", part=part, country=name))
            mortality = mortality or {sex: national[sex].mortality for sex in size if sex in national}
            size = size or {sex: national[sex].size for sex in mortality if sex in national}
        if (age := tables.spread_from) is not None:
            size = {sex: _like(x, national[sex].size, age) if sex in national else x for sex, x in size.items()}
            notes.append(
                Message(
                    "People aged {age} and over are then shared between ages as in “{country}”.", age=age, country=name
                )
            )
    elif (age := tables.spread_from) is not None and age < _OLD_ENOUGH:
        notes.append(
            Message(
                "{warning}. The last group, {age} and over, holds most cases. Give finer ages, or name the country.",
                warning=Message("Warning: counts of cases may be wrong by a tenth or more"),
                age=age,
            )
        )
    if not mortality:
        for key in recipe.model_dump(exclude_defaults=True):
            raise refuse(key, "The files hold no mortality. Add its file, or leave this option out.")
        return Prepared({}, size, notes)
    if recipe.observed_until:
        mortality = {sex: _cut(rates, recipe.observed_until) for sex, rates in mortality.items()}
        notes.append(Message("Death rates after {year} are left out.", year=recipe.observed_until))
    if recipe.mortality_ratio != 1:
        mortality = _scaled(mortality, recipe.mortality_ratio)
        notes.append(Message("Death rates are multiplied by {ratio:g}.", ratio=recipe.mortality_ratio))
    if size and mortality.keys() != size.keys():
        notes.append(Message("A sex that only one of the two tables holds is left out."))
    prepared = prepare(
        mortality, size, smoothing=recipe.smooth, extension=recipe.extend, until=recipe.until, fit_from=recipe.fit_from
    )
    return replace(prepared, notes=[*notes, *prepared.notes])


def _parent(id: str) -> tuple[str, Demography]:
    if id.startswith(PREFIX):
        return (saved := saved_population(id)).name, saved.demography
    try:
        return find_country(id).name, country_demography(id)
    except InputError as error:
        raise error.within("belongs_to") from None


def _like(size: Surface, model: Surface, age: int) -> Surface:
    """The same number of people from `age` on, with the ages that `model` has in that year."""
    (ages, years), values, row = size.grid(), size.values.copy(), age - size.first_age
    shape = model.at(ages[row:], years) * (ages[row:] <= model.last_age)
    if model.first_age > age or not shape.sum(axis=0).all():
        return size
    values[row:] = shape / shape.sum(axis=0) * values[row:].sum(axis=0)
    return replace(size, values=values)


def _cut(rates: Surface, year: int) -> Surface:
    if year < rates.first_year:
        raise refuse(
            "observed_until", "Found {found}. Enter {start} or a later year.", found=year, start=rates.first_year
        )
    return replace(rates, values=rates.values[:, : year - rates.first_year + 1])


def _scaled(mortality: dict[Sex, Surface], ratio: float) -> dict[Sex, Surface]:
    try:
        return {sex: scaled_mortality(rates, ratio) for sex, rates in mortality.items()}
    except InputError as error:
        raise error.within("mortality_ratio") from None
