"""The rows to read: those of data, for one country and one variant."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from engine.messages import Message
from engine.tables import Inquiry, Question, Table
from engine.tables.labels import age_band, period
from engine.tables.national.blocks import Block
from engine.words import plain

_COUNTRY_COLUMN = r"country( name| or area)?|location|region subregion country or area|pays|region|area|geo|territoire"
_VARIANT_COLUMN = r"variante?|scenario"
_OBSERVED = ("", "estimates")  # the UN's past, which every variant continues


def with_chosen_rows(blocks: Sequence[Block], inquiry: Inquiry) -> list[Block]:
    variant = _choose_variant([block.table for block in blocks if not block.as_written], inquiry)
    chosen = []
    for table in dict.fromkeys(block.table for block in blocks):
        own = [block for block in blocks if block.table is table]
        if (data := _data_rows(own, variant, inquiry)).rows:
            chosen += [replace(block, table=data) for block in own]
    return chosen


def _data_rows(blocks: Sequence[Block], variant: str, inquiry: Inquiry) -> Table:
    table, layout = blocks[0].table, blocks[0].layout
    values = [column for block in blocks for column in block.columns]
    if layout.across == "years" and layout.sex is None:
        table = _first_table(table, inquiry)
    if layout.age is not None:
        table = table.data_only(layout.age, age_band, values, inquiry)
    elif layout.year is not None:
        table = table.data_only(layout.year, period, values, inquiry)
    used = {layout.sex, layout.age, layout.year, *values}
    if blocks[0].as_written:
        table.note_unused(used, inquiry)
        return table
    table.check_one_unit()
    country = table.find(_COUNTRY_COLUMN)
    if (column := table.find(_VARIANT_COLUMN)) is not None:
        table = table.where(text == variant or text.casefold() in _OBSERVED for text in table.texts(column))
    if table.rows and country is not None:
        table = _one_country(table, country, inquiry)
    if table.rows:
        table.note_unused({*used, country, column}, inquiry)
    return table


def _first_table(table: Table, inquiry: Inquiry) -> Table:
    """Insee puts further tables by age below the first, each after a blank row and a title."""
    for index, (before, row) in enumerate(pairwise(table.rows), start=1):
        is_title = len(row.cells) == 1 and not age_band(row.text) and row.line > before.line + 1
        if is_title and any(later.cell(0) == table.rows[0].cell(0) for later in table.rows[index:]):
            rows = f"{row.line}–{table.rows[-1].line}"
            table.note(inquiry, Message("Further tables below the first are left out: rows {rows}.", rows=rows))
            return replace(table, rows=table.rows[:index])
    return table


def _choose_variant(tables: Sequence[Table], inquiry: Inquiry) -> str:
    places = {
        text: table.sheet.file
        for table in dict.fromkeys(tables)
        if (column := table.find(_VARIANT_COLUMN)) is not None
        for row, text in zip(table.rows, table.texts(column), strict=True)
        if text.casefold() not in _OBSERVED
        and len(row.cells) > len(table.names) / 2
        and row.cells != table.header.cells
    }
    if len(places) < 2:
        return next(iter(places), "")
    guess = next((name for name in places if plain(name).startswith(("medium", "central"))), next(iter(places)))
    text = Message("The file holds several variants. Which one do you want?")
    variant = inquiry.ask(Question("variant", places[guess], text, {name: name for name in places}, guess))
    inquiry.note(
        places[variant], Message("Only {name} is read, of {count} in the file.", name=variant, count=len(places))
    )
    return variant


def _one_country(table: Table, column: int, inquiry: Inquiry) -> Table:
    names = table.texts(column)
    if not any(names):
        return table
    table.labels(column, lambda name: name or None, Message("Name the country or area on every row."))
    choices = {name: name for name in names}
    text = Message("The file holds several countries or areas. Which one do you want?")
    country = inquiry.ask(Question("country", table.sheet.place, text, choices, names[0]), sure=len(choices) == 1)
    if len(choices) == 1:
        table.note(inquiry, Message("The figures are those of {name}.", name=country))
    else:
        table.note(inquiry, Message("Only {name} is read, of {count} in the file.", name=country, count=len(choices)))
    return table.where(name == country for name in names)
