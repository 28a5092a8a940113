"""Which columns of a table by band hold values and their intervals, and the figures in them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from engine.arrays import Floats
from engine.messages import Message, quote, refuse
from engine.tables.labels import AGE_COLUMN, SEX_COLUMN, SexLabel, meaning, sex_in
from engine.tables.numbers import not_a_number, read_numbers
from engine.tables.questions import Inquiry
from engine.tables.sheets import Cell, Row
from engine.tables.table import Table
from engine.tables.units import stated_per
from engine.words import plain

RateKind = Literal["incidence", "prevalence", "mortality_ratio", "ill_mortality", "duration_mortality"]

KIND_NAMES: dict[RateKind, Message] = {
    "incidence": Message("incidence"),
    "prevalence": Message("prevalence"),
    "mortality_ratio": Message("mortality ratio"),
    "ill_mortality": Message("death rate of the ill, by age"),
    "duration_mortality": Message("death rate of the ill, by years since onset"),
}
_KIND_WORDS = {
    "mortality_ratio": r"ratios?|smr|hr|rr|relative risk|risque relatif|rapport de mortalite",
    "incidence": r"incidence",
    "prevalence": r"prevalence",
    "ill_mortality": r"mortality|mortalite|death rates?|deaths per|taux de deces|deces pour|mx|qx",
}
_DURATION_COLUMN = r"(duration|duree|(years?|time) since|(annees?|temps) depuis)( .*)?|years?|annees?"
_ROLE_WORDS = {
    "lower": r"lower|low|lo|lcl|lci|inf|inferieure?|basse?|min",
    "upper": r"upper|high|hi|ucl|uci|sup|superieure?|haute?|max",
    "interval": r"ci|ic|ui|ci95|ic95|interval|intervalle",
}
_VALUE_WORDS = {"value": r"values?|valeurs?|val|rates?|taux|estimates?|estimation|probabilit\w+|risk|risque"}
_COUNT_WORDS = {"count": r"n|number|nombre|cases|cas|deaths|deces|years|annees|population|effectifs?|se|sd|error"}
_WITH_INTERVAL = re.compile(r"([^(\[]*)[(\[](?:[^:]*:)?([^()\[\]]*)[)\]]")
_BETWEEN = re.compile(r"(?<![eE])(?<=.)[-–—−]|;|\bto\b|à|, ")


@dataclass
class Estimate:
    """A column of values, and those of its interval."""

    value: int
    sex: SexLabel | None
    bounds: dict[str, int]  # "lower", "upper" or "interval": column

    @property
    def columns(self) -> list[int]:
        return [self.value, *self.bounds.values()]


def is_header(names: Sequence[str], kind: RateKind) -> bool:
    is_key = [bool(re.fullmatch(_key_pattern(kind), plain(name))) for name in names]
    return any(is_key) and any(_role(name) == "value" for name, key in zip(names, is_key, strict=True) if not key)


def band_column(table: Table, kind: RateKind) -> int:
    column = table.find(_key_pattern(kind))
    assert column is not None  # a header has one
    return column


def estimates(table: Table, kind: RateKind) -> list[Estimate]:
    """Find the columns of values that are of this kind of rate, as far as the headings say, with their intervals."""
    key = band_column(table, kind)
    roles = {column: _role(name) for column, name in enumerate(table.names) if column != key}
    found = [Estimate(column, sex_in([table.names[column]]), {}) for column, role in roles.items() if role == "value"]
    for column, role in roles.items():
        if role in _ROLE_WORDS and not plain(table.names[column]).startswith("age"):
            sex = sex_in([table.names[column]])
            owners = [estimate for estimate in found if sex in (None, estimate.sex)] or found
            before = [estimate for estimate in owners if estimate.value < column]
            (before or owners[:1])[-1].bounds[role] = column
    wanted = "ill_mortality" if kind == "duration_mortality" else kind
    return [estimate for estimate in found if _may_be(wanted, [table.names[estimate.value], *table.captions[:-1]])]


def read_figures(table: Table, found: Sequence[Estimate], inquiry: Inquiry) -> Floats:
    """Read the figures as written, as [estimate, row, (value, lower, upper)]."""
    parts = [part for estimate in found for row in table.rows for part in _parts(row, estimate)]
    places = [(row, estimate) for estimate in found for row in table.rows]

    def place(index: int) -> Message:
        return table.place(places[index // 3][0], parts[index][1])

    figures = read_numbers(table.sheet, [cell for cell, _ in parts], place, inquiry)
    for index in np.flatnonzero((figures < 0) | np.isinf(figures)).tolist():
        raise refuse(place(index), "Found {found}. Enter a number of 0 or more.", found=quote(parts[index][0]))
    value, lower, upper = figures.reshape(-1, 3).T
    for index in np.flatnonzero((lower > value) | (upper < value) | (np.isnan(lower) != np.isnan(upper))).tolist():
        raise refuse(
            place(3 * index), "The interval needs two ends, with the value between them. Correct or remove it."
        )
    for index in np.flatnonzero(np.isnan(value) & ~np.isnan(lower)).tolist():
        raise not_a_number(place(3 * index), parts[3 * index][0])
    if np.isnan(value).all():
        raise refuse(table.sheet.place, "The table holds no value. Fill it in.")
    return figures.reshape(len(found), len(table.rows), 3)


def _key_pattern(kind: RateKind) -> str:
    return _DURATION_COLUMN if kind == "duration_mortality" else AGE_COLUMN


def _role(name: str) -> str | None:
    if re.fullmatch(SEX_COLUMN, plain(name)):
        return None
    role = meaning(_ROLE_WORDS, [name])
    before_brackets = re.split(r"[(\[]", name)[0]
    if role and (role != "interval" or meaning(_ROLE_WORDS, [before_brackets]) or not before_brackets):
        return role  # but "Women (95% CI)" holds values, with their intervals in brackets
    if meaning(_KIND_WORDS | _VALUE_WORDS, [name]) or stated_per([name]):
        return "value"
    return "value" if sex_in([name]) and not meaning(_COUNT_WORDS, [name]) else None


def _may_be(kind: str, headings: Sequence[str]) -> bool:
    """Tell whether the nearest heading that names any kind of rate names this one. A title may name several."""
    for heading in headings:
        if named := [name for name, words in _KIND_WORDS.items() if meaning({name: words}, [heading])]:
            return kind in named and not (kind == "ill_mortality" and "mortality_ratio" in named)
    return True


def _parts(row: Row, estimate: Estimate) -> list[tuple[Cell, int]]:
    """The value and its bounds, each with its column."""
    parts: dict[str, tuple[Cell, int]] = {"value": (row.cell(estimate.value), estimate.value)}
    parts |= {role: (row.cell(column), column) for role, column in estimate.bounds.items()}
    if isinstance(cell := parts["value"][0], str) and (match := _WITH_INTERVAL.fullmatch(cell)):
        parts |= {"value": (match[1], estimate.value), "interval": (match[2], estimate.value)}
    interval, column = parts.get("interval", ("", 0))
    if interval:
        text = str(interval).strip("()[]")
        ends = _BETWEEN.split(text) if _BETWEEN.search(text) else text.split(",")
        lower, upper = ends if len(ends) == 2 else (text, "")
        parts |= {"lower": (lower, column), "upper": (upper, column)}
    ordered = (parts.get(role, ("", estimate.value)) for role in ("value", "lower", "upper"))
    return [(cell.strip().rstrip("%‰").strip() if isinstance(cell, str) else cell, column) for cell, column in ordered]
