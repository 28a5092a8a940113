"""The yearly answers of a file: down one column beside their years, or across columns that are named by year."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Integers
from engine.messages import Message, refuse
from engine.stats.covariates import Covariate
from engine.tables import Question
from engine.tables.labels import FIRST_YEAR, LAST_YEAR
from engine.tables.people.column import Column
from engine.tables.people.covariates import folded, is_numeric, numbers_or_codes
from engine.tables.people.dates import holds_dates
from engine.tables.people.records import People
from engine.words import plain

_YEAR = r"(calendar|survey|visit) year|annee|an|period|periode|wave|vague|date|(visit|survey) date"
_MEASURE = r"mesure|exposure|exposed|exposition|value|valeur|score|answer|reponse"
_YEAR_IN_NAME = re.compile(r"(?<!\d)\d{4}(?!\d)", re.ASCII)

Series = dict[int, list[str]]  # the names of columns, by year


class YearlyAnswers(NamedTuple):
    """One entry for each answer that was or could have been given."""

    name: str
    rows: Integers  # of the file
    years: Floats
    measure: Covariate
    is_wide: bool


def read_answers(file: People, measure: str | None, year: str | None) -> YearlyAnswers:
    rows = np.arange(len(file.kept))
    if not year and (found := _series(file, measure)):
        name, series = found
        if repeated := next((names for names in series.values() if len(names) > 1), None):
            raise refuse("measure", "Two columns are for the same year: {names}. Keep one.", names=", ".join(repeated))
        columns = file.columns("measure", [names[0] for names in series.values()])
        file.table.note(
            file.inquiry,
            Message(
                "Each row is read as a person, with yearly answers in the columns from {first} to {last}.",
                first=columns[0].name,
                last=columns[-1].name,
            ),
        )
        years = np.repeat(np.array(list(series), dtype=float), len(rows))
        return YearlyAnswers(name, np.tile(rows, len(columns)), years, _values(file, columns), True)
    years = np.floor(read_years(file, file.column("year", year, _YEAR)))
    column = file.column("measure", measure, _MEASURE)
    return YearlyAnswers(column.name, rows, years, _values(file, [column]), False)


def read_years(file: People, column: Column, may_be_blank: bool = False) -> Floats:
    """Dates, calendar years, or years that are numbered from the start of the study."""
    if holds_dates(column):
        return file.years(column, may_be_blank=may_be_blank)[0]
    return file.numbers(column, may_be_blank=may_be_blank)


def _series(file: People, measure: str | None) -> tuple[str, Series] | None:
    """Find columns whose names differ only by a year. `measure` is one of them, or what they share."""
    found: dict[str, Series] = defaultdict(lambda: defaultdict(list))
    for name in file.table.names:
        if (match := _YEAR_IN_NAME.search(name)) and FIRST_YEAR <= int(match[0]) <= LAST_YEAR:
            stem = name.replace(match[0], "", 1).strip(" _-.()[]").casefold() or "measure"
            found[stem][int(match[0])].append(name)
    found = {stem: dict(sorted(series.items())) for stem, series in found.items() if len(series) > 1}
    if measure:
        wanted = plain(str(measure))
        for stem, series in found.items():
            is_stem = wanted == plain(stem) and wanted not in file.table.plain_names
            if is_stem or any(wanted == plain(names[0]) for names in series.values()):
                return stem, series
        return None
    if not found or any(re.fullmatch(f"year|{_YEAR}", name) for name in file.table.plain_names):
        return None
    text = Message("Several measures have a column for each year. Which is to be studied?")
    question = Question("measure", file.table.sheet.place, text, {x: x for x in found}, next(iter(found)))
    stem = file.inquiry.ask(question, sure=len(found) == 1)
    return stem, found[stem]


def _values(file: People, columns: Sequence[Column]) -> Covariate:
    """Read the columns' answers on one scale, and set them end to end."""
    if all(map(is_numeric, columns)):
        return numbers_or_codes(np.concatenate([file.numbers(column, may_be_blank=True) for column in columns]))
    levels = sorted({folded(text) for column in columns for text in column.readable})
    if len(levels) > 2:
        raise refuse(
            "measure", "Write the measure as numbers, or as two words such as yes and no. Leave unknown answers blank."
        )
    values = [column.values(lambda text: levels.index(folded(text))) for column in columns]
    return Covariate(np.concatenate(values), tuple(levels))
