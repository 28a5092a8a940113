"""What a file's columns are, for the user to give them roles."""

from collections.abc import Mapping
from typing import Literal, NamedTuple

from engine.tables import Answers, Inquiry, Reading, Source
from engine.tables.people.column import Column
from engine.tables.people.covariates import is_numeric, levels_of
from engine.tables.people.header import assign_roles, find_table
from engine.tables.people.rejections import Sieve
from engine.tables.people.roles import Layout, Role


class Variable(NamedTuple):
    kind: Literal["binary", "categorical", "numeric", "other"]  # free text, dates and empty columns are "other"
    levels: tuple[str, ...] = ()


class Description(NamedTuple):
    headers: tuple[str, ...]
    rows: int
    layout: Layout
    columns: Mapping[Role, str]  # those that are recognised
    variables: Mapping[str, Variable]  # the sex, and every column with no role


def describe(
    source: Source, answers: Answers | None = None, chosen: Mapping[Role, str] | None = None
) -> Reading[Description]:
    """A column whose role was `chosen` for another is a variable."""
    with Inquiry(answers, personal=True) as inquiry:
        table = find_table(source, inquiry)
        layout, roles = assign_roles(table, {}, inquiry)
        columns, sieve = {role: table.names[index] for role, index in roles.items()}, Sieve(table)
        taken = {name for role, name in (columns | dict(chosen or {})).items() if role != "sex"}
        variables = {
            name: _variable(Column(table, index, inquiry, sieve))
            for index, name in enumerate(table.names)
            if name and name not in taken
        }
        return inquiry.reading(
            Description(tuple(filter(None, table.names)), len(table.rows), layout, columns, variables)
        )


def _variable(column: Column) -> Variable:
    if column.distinct and is_numeric(column):
        return Variable("binary", tuple(sorted(column.distinct))) if len(column.distinct) == 2 else Variable("numeric")
    if levels := levels_of(column):
        return Variable("binary" if len(levels) == 2 else "categorical", levels)
    return Variable("other")
