"""Published figures of one kind of rate, by band of age or of years since onset."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.messages import Message, refuse
from engine.sexes import SEXES, Sex
from engine.tables.band_columns import KIND_NAMES, Estimate, RateKind, band_column, estimates, is_header, read_figures
from engine.tables.band_units import in_model_units
from engine.tables.detection import read_tables
from engine.tables.labels import SEX_COLUMN, Band, SexLabel, age_band, groups_from_starts, without_shared_ends
from engine.tables.questions import Answers, Inquiry, Question, Reading
from engine.tables.sexes import read_sexes, sex_of_table
from engine.tables.source import Source
from engine.tables.table import BAND_REMEDY, Table, spans
from engine.words import plain

_ALL_AGES = r"(all|tous|toutes|overall|total|ensemble)( les)?( ages?)?"


class BandRow(NamedTuple):
    sex: Sex
    first: int  # completed years of age, or since onset
    last: int | None  # included; None for an open band
    value: float  # per person-year, a fraction or a ratio
    lower: float | None
    upper: float | None


class _Entry(NamedTuple):
    sex: SexLabel
    band: Band
    figures: Floats  # value, lower, upper
    place: Message


def read_bands(source: Source | Table, kind: RateKind, answers: Answers | None = None) -> Reading[tuple[BandRow, ...]]:
    """Read a file or a table of one kind of rate into rows, in order of sex and band, and in the model's units."""
    with Inquiry(answers) as inquiry:
        columns = "sex, years since onset, value" if kind == "duration_mortality" else "sex, age, value"
        if isinstance(source, Table):
            name, tables = source.sheet.file, [source]
        else:
            name, tables = source.name, read_tables(source, lambda names: is_header(names, kind), columns, inquiry)
        entries = [entry for table in _tables_of(kind, tables, inquiry) for entry in _read(table, kind, inquiry)]
        by_sex = {sex: [entry for entry in entries if entry.sex == sex] for sex in SEXES}
        if both := [entry for entry in entries if entry.sex == "both"]:
            if any(by_sex.values()):
                inquiry.note(name, Message("Figures for both sexes together are left out."))
            else:
                inquiry.note(name, Message("The same figures serve for women and for men."))
                by_sex = dict.fromkeys(SEXES, both)
        return inquiry.reading(tuple(row for sex in SEXES for row in _rows(sex, by_sex[sex])))


def _tables_of(kind: RateKind, tables: list[Table], inquiry: Inquiry) -> list[Table]:
    wanted = [table for table in tables if estimates(table, kind)]
    if not wanted:
        raise refuse(
            tables[0].sheet.row_place(tables[0].header),
            "The titles or the columns name another measure than this one: {measure}. Choose another file.",
            measure=KIND_NAMES[kind],
        )
    for table in tables:
        if table not in wanted:
            table.note(inquiry, Message("This sheet holds another measure, and is left out."))
    return wanted


def _read(table: Table, kind: RateKind, inquiry: Inquiry) -> list[_Entry]:
    key, sex_column, found = band_column(table, kind), table.find(SEX_COLUMN), estimates(table, kind)
    end = table.find(r"(age )?(to|end|fin|last)|age max")
    # Beside bands, a row for all ages is a total. Alone, it is the table.
    read_band = age_band if any(map(age_band, table.texts(key))) else _all_ages
    table = table.data_only(key, read_band, [estimate.value for estimate in found], inquiry)
    table.check_one_unit()
    table.note_unused({key, end, sex_column, *(column for estimate in found for column in estimate.columns)}, inquiry)
    bands = _bands(table, key, end, inquiry) if read_band is age_band else table.labels(key, _all_ages, BAND_REMEDY)
    figures = in_model_units(table, found, read_figures(table, found, inquiry), bands, kind, inquiry)
    entries = []
    for estimate, rows in zip(found, figures, strict=True):
        sexes = _sexes(table, estimate, sex_column, inquiry)
        places = (table.place(row, estimate.value) for row in table.rows)
        entries += [_Entry(*fields) for fields in zip(sexes, bands, rows, places, strict=True)]
    if empty := table.where(np.isnan(figures[:, :, 0]).sum(axis=0)).rows:
        table.note(inquiry, Message("Bands with no value are left out: rows {rows}.", rows=spans(empty)))
    return [entry for entry in entries if not np.isnan(entry.figures[0])]


def _all_ages(text: str) -> Band | None:
    return Band(0, None) if re.fullmatch(_ALL_AGES, plain(text)) else None


def _sexes(table: Table, estimate: Estimate, column: int | None, inquiry: Inquiry) -> Sequence[SexLabel]:
    if column is not None:
        return read_sexes(table, column, inquiry)
    sex = estimate.sex or sex_of_table(table, ("both", *SEXES), inquiry)
    return [sex] * len(table.rows)


def _bands(table: Table, column: int, end: int | None, inquiry: Inquiry) -> list[Band]:
    bands = table.bands(column)
    if end is not None:
        ends = table.labels(end, lambda text: age_band(text) if text else Band(0, None), BAND_REMEDY)
        bands = [Band(band.first, last) for band, (_, last) in zip(bands, ends, strict=True)]
        for row in table.where(band.width < 1 for band in bands).rows:
            raise refuse(table.place(row, end), "The band ends before it starts. Correct it.")
    if meant := without_shared_ends(bands):
        table.note(inquiry, Message("Groups share their ends, so each stops just before the next."))
        return [meant.get(band, band) for band in bands]
    starts = sorted({band.first for band in bands})
    if all(band.width == 1 for band in bands) and starts[-1] - starts[0] >= 2 * (len(starts) - 1) > 0:
        question = Question(
            "ages",
            table.place(table.rows[0], column),
            Message("Each row gives one number for its band. What does it mean?"),
            {"groups": Message("The start of a group"), "single": Message("That year alone")},
            guess="groups",
        )
        if inquiry.ask(question) == "groups":
            groups = groups_from_starts(starts)
            return [band if band.last is None else groups[band.first] for band in bands]
    return bands


def _rows(sex: Sex, entries: list[_Entry]) -> list[BandRow]:
    entries = sorted(entries, key=lambda entry: entry.band.first)
    spaced = all(entry.band.width == 1 for entry in entries) and all(
        after.band.first - before.band.first > 1 for before, after in pairwise(entries)
    )
    for before, after in pairwise(entries):
        if before.band.last is None or after.band.first <= before.band.last:
            raise refuse(
                after.place,
                "The band {band} overlaps {other} ({place}). Keep one of the two.",
                band=str(after.band),
                other=str(before.band),
                place=before.place,
            )
        if after.band.first > before.band.last + 1 and not spaced:
            missing = Band(before.band.last + 1, after.band.first - 1)
            raise refuse(after.place, "No value is given for {band}, just before. Add it.", band=str(missing))
    return [
        BandRow(sex, *entry.band, float(entry.figures[0]), _bound(entry.figures[1]), _bound(entry.figures[2]))
        for entry in entries
    ]


def _bound(figure: float) -> float | None:
    return None if np.isnan(figure) else float(figure)
