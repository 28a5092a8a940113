"""A study: the cohort as it was read, with its life table and what the reader has to say."""

from dataclasses import dataclass
from functools import cached_property
from typing import get_args

import numpy as np

from engine.evidence import checks
from engine.evidence.patients.estimates.follow_up import LifeTable, Patients, Segments, split
from engine.evidence.patients.reading.columns import Names, find_columns, read_ends
from engine.evidence.patients.reading.life_tables import TableInput, beyond_the_table, life_table_of
from engine.evidence.patients.reading.terms import PatientTerm, groups_of, terms_of
from engine.evidence.patients.reading.times import TimeUnit, checked_time, read_times
from engine.messages import Message, refuse
from engine.sexes import SEXES
from engine.stats.covariates import Covariate
from engine.stats.reference_levels import Reference
from engine.tables import Answers
from engine.tables.data import Data
from engine.tables.people.column import Column
from engine.tables.people.dates import holds_dates
from engine.tables.people.records import People, read_people
from engine.tables.people.references import References, possible_factors

_MOST_GROUPS = 20
_MOST_YEARS = 10_000_000  # of follow-up; each takes about 300 bytes at the peak
_IMPLAUSIBLE = 100  # times the population's death rate
_NO_LATE_ENTRY = Message(
    "Every patient is taken as followed from diagnosis. If some were recruited later, give their time of entry: "
    "otherwise mortality is understated."
)


@dataclass(frozen=True, eq=False, repr=False)
class Study:
    patients: Patients
    table: LifeTable | None
    terms: tuple[PatientTerm, ...]
    groups: tuple[str, ...]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    references: tuple[Reference, ...] = ()

    @cached_property
    def segments(self) -> Segments:
        return split(self.patients, self.table)


def read_study(
    cohort: Data,
    life_table: TableInput | None,
    names: Names,
    unit: TimeUnit,
    answers: Answers | None,
    *,
    needs_table: bool = False,
    needs_centre: bool = False,
    needs_exit: bool = False,
    until: float | None = None,
    references: References | None = None,
) -> Study:
    unit = checks.choice("time_unit", unit, get_args(TimeUnit))
    table, table_notes = life_table_of(life_table, answers) if needs_table or life_table is not None else (None, ())
    with read_people(cohort, "cohort", answers) as people:
        columns = _columns(people, names, table is not None, needs_centre, needs_exit)
        nothing = np.zeros(len(people.kept))
        times = dict.fromkeys(("age", "year", "entry"), nothing) | read_times(people, columns, unit)
        sex = people.sexes(columns["sex"]) if "sex" in columns else nothing
        died, exited = read_ends(people, columns, names.exit_code)
        warnings = []
        if "exit_time" in columns:
            columns["exit_time"].reject_missing(exited & np.isnan(times["exit_time"]))
            people.reject(exited & (times["exit_time"] > times["time"]), Message("An exit after the end of follow-up."))
            times["time"] = np.where(exited, times["exit_time"], times["time"])
        elif both := int((died & exited & people.kept).sum()):
            warnings.append(
                Message(
                    "{count:,d} patients have both the exit and a death. Their time is taken as the exit's; if it is "
                    "not, choose the column that holds that.",
                    count=both,
                )
            )
        known = {"age": Covariate(times["age"]), "year": Covariate(times["year"]), "sex": Covariate(sex, SEXES)}
        covariates = _covariates(people, names, columns, known)
        grouping = [columns["centre"]] if needs_centre else people.columns("group", names.group or None)
        labels = people.labels(grouping[0]) if grouping else None
        time, doubts = checked_time(people, times, died | exited)

    rows = people.kept & (times["entry"] < (until or np.inf))
    if not rows.any():
        raise refuse("until", "Nobody is followed before then. Enter a later time.")
    group, groups = groups_of(labels, rows) if labels else (np.zeros(rows.sum(), dtype=np.int64), ())
    if not needs_centre and len(groups) > (most := min(_MOST_GROUPS, max(int(rows.sum()) // 2, 2))):
        raise refuse("group", "Found {found} groups. Use a column with at most {limit}.", found=len(groups), limit=most)
    patients = Patients(
        age=times["age"][rows],
        year=times["year"][rows],
        sex=sex[rows].astype(np.int64),
        entry=times["entry"][rows],
        time=time[rows],
        died=(died & ~exited)[rows],
        exited=exited[rows],
        group=group,
        design=np.empty((len(group), 0)),
    ).until(until or np.inf)
    covariates = people.set_references(covariates, references, possible_factors(covariates), rows)
    design, terms, term_notes = terms_of(covariates, rows, patients)
    warnings += _against(table, patients) if table else []
    notes = [*people.notes, *term_notes, *table_notes]
    if not patients.entry.any():
        notes.append(_NO_LATE_ENTRY)
    cautions = (*people.warnings, *doubts, *warnings)
    return Study(patients.replace(design=design), table, terms, groups, tuple(notes), cautions, people.references)


def _covariates(
    people: People, names: Names, columns: dict[str, Column], known: dict[str, Covariate]
) -> dict[str, Covariate]:
    """Read the covariates. Age, sex and year are taken from `known`, however the file writes them."""
    fields, covariates = {column.index: field for field, column in columns.items()}, {}
    for column in people.columns("covariates", names.covariates):
        field = fields.get(column.index, "")
        if field not in ("", "entry", *known):
            raise refuse("covariates", "Column {name} already has another use. Choose another.", name=column.name)
        covariates[column.name] = known.get(field) or people.covariate(column)
    return covariates


def _against(table: LifeTable, patients: Patients) -> list[Message]:
    """Warn where the cohort and the life table do not fit together."""
    years = patients.time - patients.entry
    if years.sum() > _MOST_YEARS:
        raise refuse("cohort", "The cohort has over {limit:,d} patient-years. Use a part of it.", limit=_MOST_YEARS)
    at_exit = table.rates(patients.sex, patients.age + patients.time, patients.year + patients.time)
    doubt = Message(
        "Patients died at over {ratio} times the population's rate. Check the unit of time, the ages and the column "
        "of deaths.",
        ratio=_IMPLAUSIBLE,
    )
    is_implausible = bool(patients.died.sum() > max(_IMPLAUSIBLE * at_exit @ years, 10))
    return beyond_the_table(patients, table) + [doubt] * is_implausible


def _columns(people: People, names: Names, has_table: bool, needs_centre: bool, needs_exit: bool) -> dict[str, Column]:
    wanted = {"time": names.time, "death": names.death, "entry": names.entry}
    needed = ["time", "death", "age", "sex", "centre", *["year"] * has_table]
    if has_table:
        wanted |= {"age": names.age, "sex": names.sex}
    if has_table or names.year:
        wanted["year"] = names.year
    if needs_centre:
        wanted["centre"] = names.group
    if needs_exit:
        wanted |= {"other_exit": names.other_exit, "exit_time": names.exit_time}
        needed += ["other_exit"] * (names.exit_code is None)
    columns = find_columns(people, wanted, needed)
    if "year" not in wanted and any(map(holds_dates, columns.values())):
        columns |= find_columns(people, {"year": None}, ())
    return columns
