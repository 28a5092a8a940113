"""From the tables that an analyst has to the tables that a projection needs."""

from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np

from engine.demography.national import Demography, Nation
from engine.demography.smoothing.cohort_survival import carry_forward, first_assumed_year
from engine.demography.smoothing.mortality import Forecaster, Smoother, extend, smooth
from engine.messages import InputError, Message, Problem, refuse, unknown
from engine.sexes import SEXES, Sex
from engine.tables.labels import LAST_YEAR
from engine.tables.sexes import SEX_NAMES
from engine.tables.surface import Surface

Smoothing = Literal["none", Smoother]
Extension = Literal["none", Forecaster]


@dataclass(frozen=True)
class Prepared:
    mortality: dict[Sex, Surface]
    size: dict[Sex, Surface]
    notes: list[Message]  # what was done, for the population's provenance

    @property
    def demography(self) -> Demography:
        return {sex: Nation(rates, self.size[sex]) for sex, rates in self.mortality.items() if sex in self.size}


def prepare(
    mortality: dict[Sex, Surface],
    size: dict[Sex, Surface],
    *,
    smoothing: Smoothing = "none",
    extension: Extension = "none",
    until: int | None = None,
    fit_from: int | None = None,
    entry_age: int = 65,
) -> Prepared:
    """Smooth the death rates, extend them to `until`, and carry the population to that year.

    No table is shortened, and `size` may be empty.
    `entry_age` serves only the note on when people of that age stop being known.
    """
    _check_choices(smoothing, extension, until)
    sexes = [sex for sex in SEXES if sex in mortality and (sex in size or not size)]
    if not sexes:
        raise refuse("population", "The two tables have no sex in common. Give both the same sexes.")
    rates, people, notes = {}, {}, {}
    for sex in sexes:
        try:
            _check_values({"mortality": mortality[sex]} | ({"size": size[sex]} if size else {}))
            rates[sex], notes[sex] = _death_rates(mortality[sex], smoothing, extension, until, fit_from)
            if size:
                people[sex], on_people = _people(Nation(rates[sex], size[sex]), until, entry_age)
                notes[sex] += on_people
        except InputError as error:
            raise InputError(*(Problem(field, _about(sex, text)) for field, text in error.problems)) from None
    return Prepared(rates, people, _merged(notes))


def _death_rates(
    observed: Surface, smoothing: Smoothing, extension: Extension, until: int | None, fit_from: int | None
) -> tuple[Surface, list[Message]]:
    first_year = observed.first_year if fit_from is None else fit_from
    rates, notes = (observed, []) if smoothing == "none" else smooth(observed, smoothing, first_year)
    if extension == "none" or until is None:
        return rates, notes
    if until <= observed.last_year:
        needless = Message("The death rates already reach {last}, so they were not extended.", last=observed.last_year)
        return rates, [*notes, needless]
    extended, on_extension = extend(rates, observed, extension, first_year, until)
    return extended, notes + on_extension


def _people(nation: Nation, until: int | None, entry_age: int) -> tuple[Surface, list[Message]]:
    size, mortality = nation.size, nation.mortality
    if until is None or until <= size.last_year:
        return size, []
    notes = [
        Message(
            "The population was carried from {last} to {until} by the survival of each cohort, with no migration "
            "and with age {oldest} as an open group. The number aged {youngest} is held at that of {last}; "
            "the number aged {age} depends on this from {year}.",
            last=size.last_year,
            until=until,
            oldest=size.last_age,
            youngest=size.first_age,
            age=max(entry_age, size.first_age),
            year=first_assumed_year(size, entry_age),
        )
    ]
    if mortality.first_year > size.last_year or mortality.last_year < until - 1:
        notes.append(
            Message(
                "The death rates cover only {first} to {last}. In other years the population was carried with "
                "those of the nearest year.",
                first=mortality.first_year,
                last=mortality.last_year,
            )
        )
    return carry_forward(nation, until), notes


def _merged(notes: dict[Sex, list[Message]]) -> list[Message]:
    """Join the notes of the sexes. One that holds for every sex is said once, after the rest."""
    first, *others = notes.values()
    common = [note for note in first if all(note in other for other in others)]
    return [_about(sex, note) for sex, own in notes.items() for note in own if note not in common] + common


def _about(sex: Sex, text: Message) -> Message:
    return Message("{people}: {text}", people=SEX_NAMES[sex], text=text)


def _check_choices(smoothing: Smoothing, extension: Extension, until: int | None) -> None:
    if smoothing not in get_args(Smoothing):
        raise unknown("smoothing", smoothing, get_args(Smoothing))
    if extension not in get_args(Extension):
        raise unknown("extension", extension, get_args(Extension))
    if until is None and extension != "none":
        raise refuse("until", "Give the year to which the tables should be extended.")
    if until is not None and until > LAST_YEAR:
        raise refuse("until", "Found {found}. Enter {last} or an earlier year.", found=until, last=LAST_YEAR)


def _check_values(tables: dict[str, Surface]) -> None:
    for field, table in tables.items():
        if len(faults := np.argwhere(~np.isfinite(table.values) | (table.values < 0))):
            row, column = faults[0].tolist()
            raise refuse(
                field,
                "Found {found:g} at age {age} in {year}. Enter zero or a positive number.",
                found=float(table.values[row, column]),
                age=table.first_age + row,
                year=table.first_year + column,
            )
