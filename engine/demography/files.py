"""The two files that a scenario names, and the long tables that such files are written as."""

from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path
from typing import Literal

from engine.demography.national import Demography, Nation
from engine.messages import InputError, Message, Problem, refuse
from engine.sexes import SEXES, Sex
from engine.tables import Reading, Source, UnsettledError
from engine.tables.national import read_national
from engine.tables.national.blocks import wrong_kind
from engine.tables.surface import Surface

_Part = Literal["mortality", "size"]


def read_demography(mortality: Path, size: Path) -> Demography:
    """Read a file of death rates and one of people, and keep the sexes that both hold."""
    rates, people = _read(mortality, "mortality").result, _read(size, "size").result
    demography = {sex: Nation(rates[sex], people[sex]) for sex in SEXES if sex in rates and sex in people}
    if not demography:
        raise refuse("population", "The two tables have no sex in common. Give both the same sexes.")
    return demography


def reading_notes(mortality: Path, size: Path) -> tuple[Message, ...]:
    return _read(mortality, "mortality").notes + _read(size, "size").notes


def long_table(surfaces: Mapping[Sex, Surface]) -> str:
    """CSV text with the columns sex, age, year and value, which reads back to the very same numbers."""
    lines = ["sex,age,year,value\n"]
    for sex, surface in surfaces.items():
        for year, values in enumerate(surface.values.T.tolist(), start=surface.first_year):
            lines += [f"{sex},{age},{year},{value!r}\n" for age, value in enumerate(values, start=surface.first_age)]
    return "".join(lines)


def _read(path: Path, part: _Part) -> Reading[dict[Sex, Surface]]:
    try:
        status = path.stat()
        version = (status.st_mtime_ns, status.st_size)
    except (OSError, ValueError):
        version = None  # the reader says what is wrong
    try:
        return _surfaces(path, version, part)
    except UnsettledError as error:
        advice = Message("A scenario cannot answer that. Convert the file with burdenscope demography import.")
        raise InputError(*error.problems, Problem("", advice)).within(f"population.{part}") from None
    except InputError as error:
        raise error.within(f"population.{part}") from None


@lru_cache(maxsize=8)
def _surfaces(path: Path, _version: object, part: _Part) -> Reading[dict[Sex, Surface]]:
    reading = read_national([Source.from_path(path)], expected=part)
    if not (surfaces := getattr(reading.settled(), part)):
        raise wrong_kind(str(path))
    return Reading(surfaces, tuple(_renamed(note, path) for note in reading.notes), ())


def _renamed(note: Message, path: Path) -> Message:
    """Replace a path in a note by the file's name: notes go into exports, and should not tell where a file lay."""
    values = {
        key: _renamed(value, path) if isinstance(value, Message) else path.name if value == str(path) else value
        for key, value in note.values.items()
    }
    return Message(note.template, **values)
