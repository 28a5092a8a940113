"""From a file to a description of its columns, and to a cohort with an account of every row."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from engine.messages import InputError, Message, Problem
from engine.stats.covariates import without_empty_levels
from engine.stats.reference_levels import Reference, no_answers
from engine.tables import Answers, Inquiry, Reading, Source, Table
from engine.tables.people.codes import read_sex
from engine.tables.people.cohort import Cohort
from engine.tables.people.column import Column, Rejected, Sieve, reject_misaligned
from engine.tables.people.covariates import code_warnings, is_numeric, levels_of, read_covariate
from engine.tables.people.header import assign_roles, check_roles, column_named, find_table
from engine.tables.people.lives import Visits, lives_by_person
from engine.tables.people.references import References, possible_factors, with_references
from engine.tables.people.roles import Layout, Role, role_named


@dataclass(frozen=True, eq=False)
class CohortFile:
    cohort: Cohort
    layout: Layout
    columns: Mapping[Role, str]
    rejected: Rejected
    references: tuple[Reference, ...]  # of the covariates and strata that have levels


def read_cohort(
    source: Source,
    answers: Answers | None = None,
    columns: Mapping[Role, str] | None = None,
    covariates: Sequence[str] = (),
    strata: Sequence[str] = (),
    references: References | None = None,
) -> Reading[CohortFile]:
    """Read a cohort and its `covariates` and `strata`. `columns` gives roles to headers, or takes one away with ""."""
    with Inquiry(answers, personal=True) as inquiry:
        table = find_table(source, inquiry)
        layout, roles = assign_roles(table, columns or {}, inquiry)
        check_roles(table, layout, roles)
        sieve = Sieve(table)
        reject_misaligned(table, sieve)
        by_role = {role: Column(table, index, inquiry, sieve) for role, index in roles.items()}
        wanted = [*covariates, *strata]
        by_name = {name: Column(table, column_named(table, name), inquiry, sieve) for name in wanted}
        sex = None
        if "sex" in roles:
            sex = next((name for name, x in by_name.items() if x.index == roles["sex"]), by_role["sex"].name)
            by_name[sex] = by_role["sex"]
        elif any(role_named(name) == "sex" for name in table.names):
            table.note(inquiry, Message("No column is read as sex. Choose one to tell women from men."))

        visits = Visits(by_role, sieve) if layout == "visit" else None
        lives = visits.lives() if visits else lives_by_person(by_role, sieve)
        values = {}
        for name, column in by_name.items():
            covariate = read_sex(column) if name == sex else read_covariate(column, may_be_coded=name not in strata)
            values[name] = visits.earliest(column, covariate) if visits else covariate
            column.reject_missing(np.isnan(values[name].values))
        cohort = replace(lives, covariates=values, sex=sex).where(visits.one_row_each() if visits else sieve.kept)
        cohort = replace(cohort, covariates={name: without_empty_levels(x) for name, x in cohort.covariates.items()})

        rejected = sieve.rejected()
        _account_for(table, cohort, rejected, inquiry)
        used = {name: cohort.covariates[name] for name in wanted}
        referenced = with_references(used, references, possible_factors(used) - {*strata})
        cohort = replace(cohort, covariates={**cohort.covariates, **referenced.covariates})
        names = {role: column.name for role, column in by_role.items()}
        reading = inquiry.reading(CohortFile(cohort, layout, names, rejected, referenced.references))
        doubts = [text for name in covariates for text in code_warnings(name, used[name])]
        return replace(reading, notes=(*doubts, *referenced.warnings, *reading.notes, *referenced.notes))


def _account_for(table: Table, cohort: Cohort, rejected: Rejected, inquiry: Inquiry) -> None:
    firsts = {row.reason: row.place for row in reversed(rejected.rows)}
    tally = [
        Problem(firsts[reason], Message("{reason} Rows rejected for this reason: {count}.", reason=reason, count=count))
        for reason, count in rejected.counts.items()
    ]
    if not len(cohort):
        raise InputError(Problem(table.sheet.place, Message("No row can be used.")), *tally)
    scale = (
        Message("Times are read as ages.") if cohort.entry.any() else Message("Times are read as years since entry.")
    )
    table.note(inquiry, scale)
    for place, text in tally:
        inquiry.note(place, text)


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
    """Describe a file's columns. One whose role was `chosen` for another column counts as a variable."""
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
    if column.readable and is_numeric(column):
        codes = tuple(sorted(column.readable))
        if len(codes) == 2:
            return Variable("binary", codes)
        return Variable("categorical", codes) if no_answers(codes) else Variable("numeric")
    if levels := levels_of(column):
        return Variable("binary" if len(levels) == 2 else "categorical", levels)
    return Variable("other")
