"""What a block's numbers are, and their conversion to deaths per person-year or to people."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Floats
from engine.messages import Message, refuse, unknown
from engine.tables import Inquiry, Question
from engine.tables.labels import meaning
from engine.tables.national.ages import usual_mortality
from engine.tables.national.blocks import Block
from engine.tables.national.entries import Entry
from engine.tables.national.layouts import Kind, has_own_columns
from engine.tables.numbers import not_a_number
from engine.tables.surface import MAX_DEATH_RATE
from engine.tables.units import PER_NAMES, UNIT_NAMES, per_question, stated_per, stated_unit, unit_question

_MAX_PEOPLE = 1e10
_HUMAN = 0.15, 6.0  # old people's mortality as a multiple of the usual, from the lowest projected to the highest past
_MARKED_FROM, _BLANK_FROM = 90, 100  # the ages at which a value may be marked as missing, or left empty

_KINDS: dict[Kind, Message] = {
    "mortality": Message("death rates or probabilities"),
    "size": Message("numbers of people"),
    "deaths": Message("numbers of deaths"),
    "exposure": Message("person-years"),
}
_AGE_BASES = {"completed": Message("completed age"), "reached": Message("age reached during the year")}
_DATES = {"january": Message("on 1 January"), "mid-year": Message("at mid-year")}
_COUNTS = {"units": Message("in units"), "thousands": Message("in thousands")}
_AGE_BASIS_WORDS = {"reached": r"ages? (atteints?|reached)", "completed": r"revolue?s?|completed|last birthday"}
_DATE_WORDS = {
    "january": r"1(er|st)? (janvier|january|jan)|january 1(st)?|\w*1january\w*|population size",
    "mid-year": r"1(er|st)? (juillet|july)|july 1(st)?|mid ?year|30 june|moyenne|milieu d annee",
}


@dataclass(frozen=True)
class Series:
    kind: Kind
    entries: list[Entry]  # in deaths per person-year, or in people
    shifted: bool  # by half a year: mortality by age reached, or people at mid-year


def kind_of(block: Block, entries: Sequence[Entry], assumed: str | None, inquiry: Inquiry) -> Kind:
    """Tell what a block holds: as headed or `assumed`; else rates are small, and only people thin out with age."""
    ages, values = _known(entries)
    if block.as_written or not len(values):
        return block.kind or "mortality"
    is_small = np.median(values) < 1 and (values % 1).any()
    if block.kind == "mortality" or (block.kind and not is_small):
        return block.kind
    third = np.ptp(ages) / 3
    thins = values[ages >= ages.max() - third].mean() < values[ages <= ages.min() + third].mean()
    guess = "size" if thins and not is_small else "mortality"
    sure = block.kind is None and bool(is_small or thins)
    if (
        not (sure or is_small)
        and values[ages >= ages.max() - third].mean() < 3 * values[ages <= ages.min() + third].mean()
    ):
        guess = "size"  # death rates would rise far more
    if assumed and block.kind is None:
        if assumed not in _KINDS:
            raise unknown("kind", assumed, _KINDS)
        guess, sure = assumed, True
    choices: dict[str, str] = dict(_KINDS.items())
    question = Question("kind", block.table.sheet.place, Message("What does the table hold?"), choices, guess)
    answer = guess if sure else inquiry.ask(question)
    return next(kind for kind in _KINDS if kind == answer)


def rate_series(block: Block, entries: Sequence[Entry], inquiry: Inquiry) -> Series:
    if block.as_written:
        per, unit, basis = 1, "rate", "completed"
    else:
        per = _per(block, entries, inquiry)
        unit = _unit(block, _known(entries)[1] / per, inquiry)
        basis = _age_basis(block, inquiry)
    if block.table.titles or not block.as_written:
        text = Message(
            "Read as mortality: {unit}, {per}, by {age}.",
            unit=UNIT_NAMES[unit],
            per=PER_NAMES[per],
            age=_AGE_BASES[basis],
        )
        block.table.note(inquiry, text)
    if unit == "probability":
        _check(entries, per, Message("Enter a probability from 0 to {high}, or check the unit.", high=per))
        return Series("mortality", [_as_rate(entry, per) for entry in entries], basis == "reached")
    if per == 1:
        remedy = Message(
            "Enter deaths per person-year, from 0 to {high:g}; divide a rate per 1,000 by 1,000.", high=MAX_DEATH_RATE
        )
    else:
        remedy = Message("Enter a rate from 0 to {high:.0f}, or check the unit.", high=MAX_DEATH_RATE * per)
    _check(entries, MAX_DEATH_RATE * per, remedy)
    return Series("mortality", [entry.with_value(entry.value / per) for entry in entries], basis == "reached")


def count_series(block: Block, entries: list[Entry], kind: Kind, beside_deaths: bool, inquiry: Inquiry) -> Series:
    remedy = (
        Message("Enter the number of people alive on 1 January.")
        if kind == "size"
        else Message("Enter a number of 0 or more.")
    )
    _check(entries, _MAX_PEOPLE, remedy)
    series = Series(kind, entries, shifted=False)
    if block.as_written:
        return series
    if meaning(_AGE_BASIS_WORDS, block.headings) == "reached":
        raise refuse(
            block.table.sheet.row_place(block.table.header),
            "These counts are by age reached during the year. Give them by completed age, or give death rates.",
        )
    counts = _counts(block, _known(entries)[1], kind, inquiry)
    if counts == "thousands":
        series = replace(series, entries=[entry.with_value(entry.value * 1000) for entry in entries])
    if kind != "size":
        block.table.note(inquiry, Message("Read as {kind}, {counts}.", kind=_KINDS[kind], counts=_COUNTS[counts]))
        return series
    date = _date(block, beside_deaths, inquiry)
    block.table.note(inquiry, Message("Read as people {date}, {counts}.", date=_DATES[date], counts=_COUNTS[counts]))
    return replace(series, shifted=date == "mid-year")


def _known(entries: Sequence[Entry]) -> tuple[Floats, Floats]:
    """The middle ages and the values of the entries that have one."""
    ages = np.array([entry.band.first + entry.band.width / 2 for entry in entries])
    values = np.array([entry.value for entry in entries])
    return ages[np.isfinite(values)], values[np.isfinite(values)]


def _check(entries: Sequence[Entry], highest: float, remedy: Message) -> None:
    for entry in entries:
        if 0 <= entry.value <= highest:
            continue
        if not np.isnan(entry.value):
            raise entry.refusal(remedy)
        if entry.band.first < (_MARKED_FROM if entry.text else _BLANK_FROM):
            raise not_a_number(entry.place, entry.text)


def _as_rate(entry: Entry, per: int) -> Entry:
    """Convert a probability to a rate. A life table closes with a probability of 1, which says nothing of the rate."""
    if entry.band.last is None or (entry.value == per and entry.band.first >= _MARKED_FROM):
        return entry.with_value(np.nan)
    if entry.value == per:
        raise entry.refusal(Message("Nobody would outlive this age. Correct the value, or remove the row."))
    return entry.with_value(-math.log1p(-entry.value / per) / entry.band.width)


def _per(block: Block, entries: Sequence[Entry], inquiry: Inquiry) -> int:
    stated = stated_per([*block.headings, *(row.text for row in block.table.asides)])
    old = [entry for entry in entries if 60 <= entry.band.first < 100 and entry.value > 0]
    ages, values = _known(old or entries)
    usual = usual_mortality(ages)
    if stated_unit(block.headings) == "probability":
        usual = -np.expm1(-usual * max(entry.band.width for entry in old or entries))
    level = max(float(np.median(values / usual)) if len(values) else 1.0, 1e-9)
    low, high = _HUMAN
    possible = [per for per in PER_NAMES if level / per <= high and (per == 1 or low <= level / per)]
    if stated in possible:
        return int(inquiry.ask(per_question(block.table.sheet.place, stated), sure=True))
    guess = min(PER_NAMES, key=lambda per: abs(np.log(level / per)))
    if guess != 1 and 1 in possible and has_own_columns(block.table):
        guess, possible = 1, [1]
    sure = stated is None and possible == [guess] and (bool(old) or guess == 1)
    return int(inquiry.ask(per_question(block.table.sheet.place, guess), sure=sure))


def _unit(block: Block, values: Floats, inquiry: Inquiry) -> str:
    stated = stated_unit(block.headings)
    sure = bool(stated or has_own_columns(block.table) or (values > 1).sum() > 1)
    return inquiry.ask(unit_question(block.table.sheet.place, stated or "rate"), sure=sure)


def _age_basis(block: Block, inquiry: Inquiry) -> str:
    """Tell whether ages are completed or reached. Only French quotients are commonly by age reached."""
    stated = meaning(_AGE_BASIS_WORDS, block.headings)
    may_be_reached = meaning({True: r"quotients?"}, block.headings)
    text = Message("Which age do the rows give?")
    question = Question("age_basis", block.table.sheet.place, text, _AGE_BASES, stated or "completed")
    return inquiry.ask(question, sure=bool(stated or not may_be_reached))


def _is_from_un(block: Block) -> bool:
    return bool({"locid", "region subregion country or area"} & set(block.table.plain_names))


def _counts(block: Block, values: Floats, kind: Kind, inquiry: Inquiry) -> str:
    headings = [*block.headings, *(row.text for row in block.table.asides)]
    stated = meaning({"thousands": r"thousands|milliers|000s", "units": r"methods protocol|mpv\d"}, headings)
    if _is_from_un(block):
        stated = "thousands"
    doubtful = kind == "size" and not has_own_columns(block.table) and (values % 1).any() and values.max() < 20_000
    text = Message("Are the counts in units or in thousands?")
    question = Question(
        "counts", block.table.sheet.place, text, _COUNTS, stated or ("thousands" if doubtful else "units")
    )
    return inquiry.ask(question, sure=bool(stated or not doubtful))


def _date(block: Block, beside_deaths: bool, inquiry: Inquiry) -> str:
    """Tell when people are counted: usually on 1 January, but at mid-year for the UN and for a rate's denominator."""
    table, stated = block.table, meaning(_DATE_WORDS, block.headings)
    middle = table.find("midperiod")
    if not stated and _is_from_un(block) and (middle is None or table.texts(middle)[0].endswith((".5", ",5"))):
        stated = "mid-year"
    doubtful = beside_deaths or _is_from_un(block)
    text = Message("When in the year are people counted?")
    question = Question("date", table.sheet.place, text, _DATES, stated or ("mid-year" if doubtful else "january"))
    return inquiry.ask(question, sure=bool(stated or not doubtful))
