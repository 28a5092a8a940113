"""When each person enters and leaves the study, and how."""

from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Integers, Mask
from engine.evidence.yearly.reading.answers import YearlyAnswers, read_years
from engine.messages import Message, refuse
from engine.tables import Question
from engine.tables.people.column import Column
from engine.tables.people.records import People

_WHEN = r"(year|date|annee)"
_FIRST = rf"({_WHEN} (of |d )?)?(entry|start|inclusion|entree|debut)( {_WHEN})?|premiere annee"
_LAST = (
    rf"({_WHEN} (of |de )?)?(exit|end|last news|last contact|sortie|fin|dernieres nouvelles)( {_WHEN})?|derniere annee"
    rf"|{_WHEN} (of |de |du )?(death|deces|event|onset)|(death|event|onset) {_WHEN}"
)
_MOMENT = 1e-6  # of a year: an event on 1 January belongs to the year that it opens


class Persons:
    """The rows of a file, by person. Those with no identifier count as one more person, who is left out."""

    def __init__(self, file: People, labels: Floats) -> None:
        self.file = file
        self.of_rows = np.nan_to_num(labels + 1).astype(np.int64)
        self.count = int(self.of_rows.max()) + 1

    def reject(self, faulty: Mask, reason: Message) -> None:
        self.file.reject(faulty[self.of_rows], reason)
        self.file.check_any_left()

    def check_one_row_each(self) -> None:
        is_repeat = self.of_rows > 0
        is_repeat[np.unique(self.of_rows, return_index=True)[1]] = False
        if is_repeat.any():
            place = self.file.place(int(is_repeat.argmax()))
            raise refuse(place, "This person already has a row. Keep one row for each person.")

    def extreme(self, values: Floats, pick: np.ufunc, rows: Integers | slice = slice(None)) -> Floats:
        """Each person's lowest (`np.fmin`) or highest (`np.fmax`) value, or not a number if they have none."""
        found = np.full(self.count, np.nan)
        pick.at(found, self.of_rows[rows], values)
        return found

    def shared(self, values: Floats, reason: Message) -> Floats:
        """Return the value that each person's rows all give or leave blank, and reject those whose rows differ."""
        highest = self.extreme(values, np.fmax)
        self.reject(self.extreme(values, np.fmin) < highest, reason)
        return highest


class FollowUp(NamedTuple):
    """Each person's entry, exit and outcome, as in `Histories`."""

    entries: Floats
    exits: Floats
    outcomes: Integers
    is_stated: bool  # a column gives the last year; otherwise it is that of the event, or of the last row


def read_follow_up(
    persons: Persons, answers: YearlyAnswers, outcomes: Floats, first_year: str | None, last_year: str | None
) -> FollowUp:
    file = persons.file
    first = file.find("first_year", first_year, _FIRST)
    last = (file.column if answers.is_wide else file.find)("last_year", last_year, _LAST)
    stated = {column: read_years(file, column, may_be_blank=True) for column in (first, last) if column}
    is_spoilt = np.bincount(persons.of_rows, ~file.kept, persons.count) > 0
    persons.reject(is_spoilt, Message("Another row of the same person cannot be used."))

    events = np.where(outcomes > 0, outcomes, np.nan)
    ends = np.nan_to_num(persons.shared(events, Message("The same person has several causes."))).astype(np.int64)
    times = {
        column: persons.shared(values, Message("One person's rows differ in column {column}.", column=column.name))
        for column, values in stated.items()
    }
    marked = persons.extreme(np.where(outcomes[answers.rows] > 0, answers.years, np.nan), np.fmin, answers.rows) + 1
    if last:
        exits = _exits(persons, last, times[last], ends, answers)
        is_earlier = (persons.extreme(outcomes, np.fmin) == 0) & (marked < exits)
        if is_earlier[persons.of_rows[file.kept]].any() and _is_dated_by_row(last):
            exits = np.fmin(exits, marked)
    else:
        exits = np.where(ends > 0, marked, persons.extreme(answers.years, np.fmax) + 1)
    entries = times[first] if first else persons.extreme(answers.years, np.fmin, answers.rows)
    for column, values in ((first, entries), (last, exits)):
        if column:
            column.reject_missing(np.isnan(values)[persons.of_rows])
    persons.reject(exits <= entries, Message("The last year comes before the first."))
    return FollowUp(entries, exits, ends, last is not None)


def _is_dated_by_row(last: Column) -> bool:
    text = Message("Some events are marked in a row before the person's last year. When did they happen?")
    choices = {"row": Message("In the year of that row"), "last": Message("In the person's last year")}
    return last.inquiry.ask(Question("event_year", last.place, text, choices, "row")) == "row"


def _exits(persons: Persons, column: Column, times: Floats, outcomes: Integers, answers: YearlyAnswers) -> Floats:
    """Work out each person's exit: a whole year is lived to its end, and a date keeps its day."""
    file = persons.file
    is_kept = np.bincount(persons.of_rows, file.kept, persons.count) > 0
    is_whole = not (times[is_kept] % 1 > 0).any()
    exits = times + (1 if is_whole else _MOMENT)
    if (is_open := is_kept & np.isnan(times) & (outcomes == 0)).any():
        text = Message("Some people with no event have no last year. Were they followed to the end of the study?")
        question = Question("followed_to_end", column.place, text, {"yes": Message("Yes"), "no": Message("No")}, "yes")
        if file.inquiry.ask(question) == "yes":
            end = np.nanmax(np.append(np.ceil(exits[is_kept]), answers.years[file.kept[answers.rows]] + 1))
            column.note(Message("Those with no last year are followed to the end of {year}.", year=int(end) - 1))
            exits[is_open] = end
    return exits
