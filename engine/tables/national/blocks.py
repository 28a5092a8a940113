"""The parts of some files that are worth reading, judged by their headings."""

from collections.abc import Sequence
from dataclasses import dataclass

from engine.messages import InputError, Message, refuse
from engine.tables import Inquiry, Table
from engine.tables.national.layouts import Kind, Layout, has_own_columns, kind_in, layout_of, own_layout
from engine.tables.sex_words import sex_in
from engine.tables.table import listed
from engine.tables.units import stated_per, stated_unit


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
        """Nearest first."""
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
