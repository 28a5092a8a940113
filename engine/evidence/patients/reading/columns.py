"""Which column holds what, and how each patient's follow-up ended."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.arrays import Mask
from engine.messages import Message, refuse
from engine.tables.labels import SEX_COLUMN
from engine.tables.people.codes import read_event
from engine.tables.people.column import Column, Sieve
from engine.tables.people.records import People

_UNIT = r"( (in |en )?(years?|months?|days?|ans|annees?|mois|jours?))?"
_DIAGNOSIS = r"(at |of |au |du |de )?(diagnosis|diagnostic|dx|diag|onset)"
_USUAL = {
    "age": rf"age( {_DIAGNOSIS})?{_UNIT}|dob|date of birth|birth ?date|date de naissance",
    "sex": SEX_COLUMN,
    "year": rf"annee|date|dxyr|(year|date|annee) {_DIAGNOSIS}|{_DIAGNOSIS} (year|date)",
    "time": rf"(time|futime|follow ?up( time)?|survival( time)?|temps|duree|suivi){_UNIT}|days|months|(end|exit) date"
    r"|date de fin",
    "death": r"died|dead|deceased|deces|decedee?|mort|(vital )?status|statut( vital)?|event|cens",
    "entry": rf"(entry time|entree){_UNIT}|entry{_UNIT}|entry date",
    "centre": r"center|hospital|hopital|site|clinic|region",
}


class Names(NamedTuple):
    """The columns as the user named them. One that is not named is looked for by its header."""

    age: str | None
    sex: str | None
    year: str | None
    time: str | None
    death: str | None
    entry: str | None
    covariates: Sequence[str] = ()
    group: str | None = None
    other_exit: str | None = None
    exit_time: str | None = None
    exit_code: str | None = None


def find_columns(people: People, wanted: dict[str, str | None], needed: Sequence[str]) -> dict[str, Column]:
    """Find each keyword's column. Those that are named are taken first, so that no guess takes one of them."""
    columns = {}
    for field, name in sorted(wanted.items(), key=lambda item: not item[1]):
        find = people.column if field in needed else people.find
        if column := find(field, name, _USUAL.get(field, "")):
            columns[field] = column
    return columns


def read_ends(people: People, columns: dict[str, Column], exit_code: str | None) -> tuple[Mask, Mask]:
    """Who died, and who had the other exit. Somebody may have both."""
    status = columns["death"]
    if exit_code is None:
        died = people.events(status) == 1
        return died, people.events(columns["other_exit"]) == 1 if "other_exit" in columns else np.zeros_like(died)
    if "other_exit" in columns:
        return people.events(status) == 1, people.events(columns["other_exit"], exit_code) == 1
    exited = people.events(status, exit_code) == 1
    others = people.kept & ~exited
    if not others.any():
        raise refuse("exit_code", "Every row has this code, so nothing competes. Check it.")
    table, died = people.table.where(others), np.zeros(len(exited))
    died[others] = read_event(Column(table, status.index, people.inquiry, Sieve(table)), "death")
    people.reject(np.isnan(died), Message("An unknown code in column {column}.", column=status.name))
    return died == 1, exited
