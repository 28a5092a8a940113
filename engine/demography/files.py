"""A population from two long tables with the columns sex, age, year and value."""

from functools import lru_cache
from pathlib import Path

import numpy as np

from engine.demography.national import SEXES, Demography, Nation, Sex, Surface
from engine.messages import InputError, quote, refuse
from engine.tables import Row, read_rows

_SEX_LABELS: dict[str, Sex] = {"female": "female", "f": "female", "male": "male", "m": "male"}
_MAX_DEATH_RATE = 10.0  # per person-year; observed rates past 105 are noisy and can pass 1
_MAX_PEOPLE = 1e10

_Cells = dict[tuple[int, int], tuple[float, int]]  # (age, year): (value, line)


def read_demography(mortality: Path, size: Path) -> Demography:
    """The sexes that both files hold."""
    rates, people = _read(mortality, is_rate=True), _read(size, is_rate=False)
    demography = {sex: Nation(rates[sex], people[sex]) for sex in SEXES if sex in rates and sex in people}
    if not demography:
        raise refuse("population", "The two tables have no sex in common. Give both the same sexes.")
    return demography


def _read(path: Path, *, is_rate: bool) -> dict[Sex, Surface]:
    try:
        status = path.stat()
        version = (status.st_mtime_ns, status.st_size)
    except (OSError, ValueError):
        version = None  # the reader says what is wrong
    try:
        return _surfaces(path, version, is_rate)
    except InputError as error:
        raise error.within(path).within("population.mortality" if is_rate else "population.size") from None


@lru_cache(maxsize=8)
def _surfaces(path: Path, _version: object, is_rate: bool) -> dict[Sex, Surface]:
    tables: dict[Sex, _Cells] = {}
    for row in read_rows(path, ("sex", "age", "year", "value")):
        cells = tables.setdefault(_sex(row), {})
        place = _whole(row, "age", 0, 130, suffix="+"), _whole(row, "year", 1750, 2300)
        if place in cells:
            raise refuse(
                f"line {row.line}",
                "The same sex, age and year stand on line {line}. Keep one of the two.",
                line=cells[place][1],
            )
        cells[place] = _death_rate(row) if is_rate else _people(row), row.line
    return {sex: _surface(sex, cells) for sex, cells in tables.items()}


def _sex(row: Row) -> Sex:
    found = row.cells["sex"]
    if found.casefold() not in _SEX_LABELS:
        raise refuse(row.place("sex"), "Found {found}. Write female or male.", found=quote(found))
    return _SEX_LABELS[found.casefold()]


def _whole(row: Row, column: str, low: int, high: int, suffix: str = "") -> int:
    value = row.number(column, suffix)
    if not (value.is_integer() and low <= value <= high):
        raise refuse(
            row.place(column),
            "Found {found}. Enter a whole number from {low} to {high}.",
            found=quote(row.cells[column]),
            low=low,
            high=high,
        )
    return int(value)


def _death_rate(row: Row) -> float:
    value = row.number("value")
    if not 0 <= value <= _MAX_DEATH_RATE:
        raise refuse(
            row.place("value"),
            "Found {found}. Enter deaths per person-year, from 0 to {high:g}; divide a rate per 1,000 by 1,000.",
            found=quote(row.cells["value"]),
            high=_MAX_DEATH_RATE,
        )
    return value


def _people(row: Row) -> float:
    value = row.number("value")
    if not 0 <= value <= _MAX_PEOPLE:
        raise refuse(
            row.place("value"),
            "Found {found}. Enter the number of people alive on 1 January.",
            found=quote(row.cells["value"]),
        )
    return value


def _surface(sex: Sex, cells: _Cells) -> Surface:
    places = np.array(list(cells))
    first_age, first_year = first = places.min(axis=0)
    values = np.full(places.max(axis=0) - first + 1, np.nan)
    values[tuple((places - first).T)] = [value for value, _ in cells.values()]
    if len(gaps := np.argwhere(np.isnan(values)) + first):
        raise refuse(
            "",
            "No row gives {sex}, age {age}, year {year} ({count} missing in all). Give every single age "
            "and year between the first and the last.",
            sex=sex,
            age=int(gaps[0, 0]),
            year=int(gaps[0, 1]),
            count=len(gaps),
        )
    return Surface(int(first_age), int(first_year), values)
