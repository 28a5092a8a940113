"""The parts of some files that are worth reading: columns by their headings, and rows for one country and variant."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from engine.messages import InputError, Message, refuse
from engine.tables import Inquiry, Question, Table
from engine.tables.labels import age_band, period, sex_in
from engine.tables.national.layouts import Kind, Layout, has_own_columns, kind_in, layout_of, own_layout
from engine.tables.table import listed
from engine.tables.units import stated_per, stated_unit
from engine.words import plain

_COUNTRY_COLUMN = r"country( name| or area)?|location|region subregion country or area|pays|region|area|geo|territoire"
_VARIANT_COLUMN = r"variante?|scenario"
_OBSERVED = ("", "estimates")  # the UN's past, which every variant continues


@dataclass(frozen=True, eq=False)
class Block:
    """Value columns that hold one kind of thing in one unit."""

    table: Table
    layout: Layout
    columns: list[int]
    name: str  # of the column; empty where years or ages run across
    kind: Kind | None  # None where no heading says
    as_written: bool = False  # the project's own layout, named by a scenario: no heading can change its meaning

    @property
    def headings(self) -> list[str]:
        """The texts that describe the block, nearest first."""
        keys = (self.layout.age, self.layout.year)
        return [self.name, *(self.table.names[key] for key in keys if key is not None), *self.table.captions]

    @property
    def is_by_sex(self) -> bool:
        return self.layout.sex is not None or sex_in([self.name, *self.table.captions]) in ("female", "male")


def find_blocks(tables: Sequence[Table], expected: Kind | None, inquiry: Inquiry) -> list[Block]:
    found = [block for table in tables for block in _blocks(table, expected)]
    wanted = [block for block in found if _is_wanted(block, found, expected)]
    for file in dict.fromkeys(table.sheet.file for table in tables):
        _account_for(file, found, wanted, inquiry)
    return wanted


def wrong_kind(place: str) -> InputError:
    return refuse(
        place,
        "By its titles and columns, this is not the table of mortality or population that is needed. "
        "Choose another file.",
    )


def _blocks(table: Table, expected: Kind | None) -> list[Block]:
    if expected and has_own_columns(table) and not table.sheet.name:
        layout = own_layout(table)
        return [Block(table, layout, layout.values, "", expected, as_written=True)]
    layout = layout_of(table)
    if layout.across != "names":
        return [Block(table, layout, layout.values, "", _kind("", table))]
    names = {column: table.names[column] for column in layout.values}
    for column in names:
        table.check_named_once(column)
    return [Block(table, layout, [column], name, _kind(name, table)) for column, name in names.items()]


def _kind(name: str, table: Table) -> Kind | None:
    own = kind_in([name])
    kind = own or kind_in(table.captions)
    if kind == "deaths" and stated_per([name] if own else [name, *table.captions]):
        return "mortality"
    if own or kind == "other":
        return kind
    described = [name] if kind else [name, *table.captions]
    return "mortality" if stated_unit(described) or stated_per(described) else kind


def _is_wanted(block: Block, found: Sequence[Block], expected: Kind | None) -> bool:
    if block.kind == "other" or (expected == "size" and block.kind not in ("size", None)):
        return False
    has_rates = any(other.kind == "mortality" for other in found)
    if has_rates and (block.kind in ("deaths", "exposure") or (block.kind == "size" and expected == "mortality")):
        return False
    beside = [other for other in found if other.table is block.table and other is not block]
    if stated_unit([block.name]) == "probability" and any(map(_is_rate_column, beside)):
        return False  # a life table gives both
    if sex_in([block.name]) == "both" and any(sex_in([other.name]) != "both" for other in beside):
        return False
    alike = (other for other in found if other.kind == block.kind and other.table.sheet.file == block.table.sheet.file)
    return block.is_by_sex or not any(other.is_by_sex for other in alike)


def _is_rate_column(block: Block) -> bool:
    return block.kind == "mortality" and stated_unit([block.name]) == "rate"


def _account_for(file: str, found: Sequence[Block], wanted: Sequence[Block], inquiry: Inquiry) -> None:
    tables = list(dict.fromkeys(block.table for block in found if block.table.sheet.file == file))
    unused = [table for table in tables if not any(block.table is table for block in wanted)]
    if len(unused) < len(tables) and unused:
        sheets = listed([table.sheet.name for table in unused])
        inquiry.note(file, Message("Sheets of totals or of other figures are left out: {sheets}.", sheets=sheets))
    elif any(block.kind in ("deaths", "exposure") for block in found if block.table in unused) and wanted:
        inquiry.note(file, Message("This file is left out, since another gives the death rates."))
    elif len(unused) == len(tables):
        raise wrong_kind(tables[0].sheet.row_place(tables[0].header) if tables else file)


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
    """Keep only the first table: Insee puts further ones by age below it, each after a blank row and a title."""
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
