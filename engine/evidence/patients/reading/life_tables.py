"""A life table from a country's name, a saved population's id or a file; and whether it covers the patients."""

from functools import lru_cache
from os import PathLike
from pathlib import Path

import numpy as np

from engine.arrays import Floats
from engine.demography.builtin import countries, country_demography, find_country
from engine.evidence.number_formats import written
from engine.evidence.patients.estimates.follow_up import SLIVER, LifeTable, Patients
from engine.messages import InputError, Message, quote, refuse
from engine.scenario.saved import PREFIX, saved_population
from engine.sexes import PEOPLE, SEXES
from engine.tables import Answers, Source
from engine.tables.national import read_national
from engine.tables.national.blocks import wrong_kind

TableInput = str | PathLike[str] | Source

_FAR = 10  # years outside the table; the nearest rate then says little
_BUILT_IN = Message(
    "The built-in death rates are interpolated from the UN's age groups in every tenth year, without the COVID-19 "
    "years. The national table is closer."
)


def life_table_of(given: TableInput | None, answers: Answers | None) -> tuple[LifeTable, tuple[str, ...]]:
    """Load a life table and its notes. A text is a path if it has a suffix or a folder, which no country's name has."""
    if isinstance(given, Source):
        return _read(given, tuple(sorted((answers or {}).items())))
    if not isinstance(given, str | PathLike):
        raise refuse("life_table", "Give a country's name, a saved population's id, or a file.")
    if isinstance(given, PathLike) or "/" in given or "\\" in given or Path(given).suffix[1:].isalnum():
        return life_table_of(Source.from_path(Path(given)), answers)
    name: str
    notes: tuple[str, ...]
    try:
        if given.startswith(PREFIX):
            saved = saved_population(given)
            name, demography, notes = saved.name, saved.demography, ()
            if any(name.casefold() == country.name.casefold() for country in countries()):
                name = Message("{name} (own data)", name=name)
        else:
            name, demography, notes = find_country(given).name, country_demography(given), (_BUILT_IN,)
    except InputError as error:
        raise InputError(*(problem._replace(field="life_table") for problem in error.problems)) from None
    return LifeTable(name, {sex: nation.mortality for sex, nation in demography.items()}), notes


@lru_cache(maxsize=2)
def _read(source: Source, answers: tuple[tuple[str, str], ...]) -> tuple[LifeTable, tuple[str, ...]]:
    """Read a file under its bare name: a finding travels into links and exports, and must not tell where it lay."""
    source = source._replace(name=Path(source.name).name)
    reading = read_national([source], dict(answers), expected="mortality", may_skip_years=True)
    if not (surfaces := reading.settled().mortality):
        raise wrong_kind(source.name)
    return LifeTable(source.name, surfaces), reading.notes


def beyond_the_table(patients: Patients, table: LifeTable) -> list[Message]:
    """Warnings where the nearest age or year stands in. Follow-up that is mostly far outside is refused."""
    for index in np.unique(patients.sex):
        if SEXES[index] not in table.surfaces:
            raise refuse(
                "life_table",
                "The table has no {people}, but the cohort has. Use one with both sexes.",
                people=PEOPLE[SEXES[index]],
            )
    surfaces, warnings = table.surfaces.values(), []
    years = max(x.first_year for x in surfaces), min(x.last_year for x in surfaces)
    ages = max(x.first_age for x in surfaces), min(x.last_age for x in surfaces)
    spans = (
        Message("the years {first} to {last}", first=years[0], last=years[1]),
        Message("the ages {first} to {last}", first=ages[0], last=ages[1]),
    )
    for clock, (first, last), span in zip((patients.year, patients.age), (years, ages), spans, strict=True):
        if _share_outside(patients, clock, first - _FAR, last + 1 + _FAR) > 0.5:
            raise refuse(
                "life_table",
                "The life table {name} holds {span}, and most of the follow-up is far outside it. Check the cohort's "
                "dates and ages, or use another table.",
                name=quote(table.name),
                span=span,
            )
        if (share := _share_outside(patients, clock, first, last + 1)) > SLIVER:
            warnings.append(
                Message(
                    "The life table holds {span}, and {share} of the follow-up is outside it. There the nearest rates "
                    "are used.",
                    span=span,
                    share=written(share, "share"),
                )
            )
    return warnings


def _share_outside(patients: Patients, clock: Floats, low: float, high: float) -> float:
    inside = (clock + patients.time).clip(low, high) - (clock + patients.entry).clip(low, high)
    return float(1 - inside.sum() / (patients.time - patients.entry).sum())
