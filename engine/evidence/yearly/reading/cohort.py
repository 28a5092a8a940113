"""From a file to histories. A person with a row that cannot be used is left out whole, lest only a death be lost."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Integers, Mask
from engine.evidence import checks
from engine.evidence.regression.reading import check_apart, exposed_from
from engine.evidence.yearly.estimates.histories import Histories, latest_known
from engine.evidence.yearly.reading.answers import YearlyAnswers, read_answers
from engine.evidence.yearly.reading.follow_up import FollowUp, Persons, read_follow_up
from engine.messages import Message, refuse
from engine.stats.covariates import Covariate
from engine.tables.people.covariates import folded
from engine.tables.people.records import People
from engine.tables.people.references import References
from engine.words import plain

_EVENT = r"event|evenement|outcome|status|statut"
DEATH = rf"{_EVENT}|death|died|dead|deceased|deces|decedee?|mort|vital status|statut vital"
ONSET = rf"{_EVENT}|onset|ill|disease|diagnosed|case|malade|maladie|survenue|cas"
_PERSON = (
    r"((person|patient|subject|participant) ?)?(id|identifier)|patient|subject|participant"
    r"|identifiant|numero|sujet|individu|personne|matricule"
)
_LONGEST = 150  # years
_CAUSE = r"cause( of| de| du)? (death|deces)|death cause|cod"
_NO_EVENT = r"0( 0+)?|alive|living|censored|healthy|no|none|no event|vivante?|en vie|saine?|non|aucune?|censuree?"
_MOST_CAUSES = 8


class Columns(NamedTuple):
    """The keywords that both tools share."""

    measure: str | None
    threshold: float | None
    covariates: Sequence[str]
    person: str | None
    year: str | None
    first_year: str | None
    last_year: str | None
    references: References | None = None


def read_histories(file: People, columns: Columns, outcomes: Floats, may_outlive: bool = False) -> Histories:
    """Read the histories, given each row's outcome. Answers may follow an event only if people `may_outlive` it."""
    threshold = None if columns.threshold is None else checks.number("threshold", columns.threshold)
    answers = read_answers(file, columns.measure, columns.year)
    identifiers = (file.find if answers.is_wide else file.column)("person", columns.person, _PERSON)
    labels = file.labels(identifiers).values if identifiers else np.arange(len(file.kept), dtype=float)
    persons = Persons(file, labels)
    if answers.is_wide:
        persons.check_one_row_each()
    chosen = file.columns("covariates", columns.covariates)
    check_apart([column.name for column in chosen], [answers.name])
    variables = {answers.name: exposed_from(answers.name, file.checked(answers.name, answers.measure), threshold)}
    for column in chosen:
        values, levels = file.covariate(column, may_be_blank=not answers.is_wide)
        variables[column.name] = Covariate(values[answers.rows], levels)
    follow_up = read_follow_up(persons, answers, outcomes, columns.first_year, columns.last_year)

    order = np.flatnonzero(file.kept[answers.rows])
    order = order[np.lexsort((answers.years[order], persons.of_rows[answers.rows[order]]))]
    _check_order(persons, answers, order, follow_up, may_outlive)
    histories = _histories(persons, answers, order, follow_up, variables)
    return replace(histories, variables=file.set_references(histories.variables, columns.references, [answers.name]))


def _check_order(
    persons: Persons, answers: YearlyAnswers, order: Integers, follow_up: FollowUp, may_outlive: bool
) -> None:
    file, rows, years = persons.file, answers.rows[order], answers.years[order]
    people = persons.of_rows[rows]

    def place(faulty: Mask) -> Message:
        return file.place(int(rows[faulty].min()))

    if (is_repeat := np.append(False, (np.diff(people) == 0) & (np.diff(years) == 0))).any():
        raise refuse(
            place(is_repeat), "This person already has a row for this year. Keep one for each person and year."
        )
    ends = np.concatenate([years, follow_up.exits[people]])
    if np.ptp(ends) > _LONGEST:
        gaps = np.abs(ends - np.median(ends)).reshape(2, -1).max(axis=0)
        raise refuse(
            place(gaps == gaps.max()),
            "The follow-up spans more than {limit} years. Check this row, and that times are in years.",
            limit=_LONGEST,
        )
    is_late = years >= follow_up.exits[people]
    if follow_up.is_stated:  # the file may then keep a blank for every year
        is_late &= ~np.isnan(answers.measure.values[order])
    if not may_outlive and (is_posthumous := is_late & (follow_up.outcomes[people] > 0)).any():
        raise refuse(
            place(is_posthumous),
            "This person has a row or an answer after the year of death. Remove it. If every row repeats the final"
            " outcome, choose the column of the last year.",
        )
    if is_late.any():
        text = Message("Answers after a person's event or last year are not used: {count:,}.", count=int(is_late.sum()))
        file.table.note(file.inquiry, text)


def _histories(
    persons: Persons, answers: YearlyAnswers, order: Integers, follow_up: FollowUp, variables: dict[str, Covariate]
) -> Histories:
    people, years = persons.of_rows[answers.rows[order]], answers.years[order].astype(np.int64)
    sources = {name: latest_known(x.values[order], people) for name, x in variables.items()}
    is_known = np.ones(len(order), dtype=bool)
    for name, source in sources.items():
        is_known &= ~np.isnan(variables[name].values[order[source]])
        has_baseline = np.bincount(people, is_known & (years <= follow_up.entries[people]), persons.count) > 0
        persons.reject(~has_baseline, Message("No value of {name} by the person's first year.", name=name))
    used = np.flatnonzero(is_known & persons.file.kept[answers.rows[order]])
    kept, people = np.unique(people[used], return_inverse=True)
    return Histories(
        follow_up.entries[kept],
        follow_up.exits[kept],
        follow_up.outcomes[kept],
        people,
        years[used],
        years[sources[answers.name][used]],
        {name: Covariate(x.values[order[sources[name][used]]], x.levels) for name, x in variables.items()},
    )


def read_causes(file: People, cause: str | None, event: str | None) -> tuple[Floats, list[str]]:
    """Read each row's outcome, 0 or a cause from 1, and the names of the causes with the commonest first."""
    column = file.find("cause", cause, _CAUSE) or file.column("cause", None, DEATH)
    texts = Counter(text for text, is_kept in zip(column.texts, file.kept, strict=True) if is_kept)
    spellings: dict[str, str] = {}
    for text in sorted(column.readable, key=texts.__getitem__, reverse=True):
        if texts[text] and not re.fullmatch(_NO_EVENT, plain(text)):
            spellings.setdefault(folded(text), text)
    if len(spellings) > _MOST_CAUSES:
        raise refuse("cause", "This column has more than {limit} causes. Group them.", limit=_MOST_CAUSES)
    codes = {key: code for code, key in enumerate(spellings, start=1)}
    written, names = column.values(lambda text: codes.get(folded(text), 0)), list(spellings.values())
    outcomes = np.nan_to_num(written)
    if deaths := file.find("event", event, DEATH):
        died = file.events(deaths)
        file.reject((died == 0) & (outcomes > 0), Message("A cause is given, yet no event."))
        if (is_unknown := file.kept & (died == 1) & (outcomes == 0)).any():
            names.append(Message("Unknown cause"))
            outcomes[is_unknown] = len(names)
    elif np.isnan(written).any():
        column.note(Message("A blank cause is read as no event. A death of unknown cause needs a word of its own."))
    if len(names) < 2:
        raise refuse("cause", "Fewer than two causes have events, so there is nothing to compare. Check this column.")
    return outcomes, names
