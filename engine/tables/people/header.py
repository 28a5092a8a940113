"""The cohort's table, and the column that plays each role."""

from collections.abc import Mapping, Sequence

from engine.messages import InputError, Message, Problem, refuse, unknown
from engine.tables import Inquiry, Source, Table, read_tables
from engine.tables.numbers import is_number
from engine.tables.people.codes import holds_codes, is_yes_or_no, names_sexes
from engine.tables.people.dates import is_date
from engine.tables.people.roles import ROLES, Layout, Role, role_named
from engine.tables.sheets import Row, as_text
from engine.words import plain

_FEWEST_COLUMNS = 3
_BARE_DIAGNOSIS = ("diagnosis", "diagnostic", "onset")


def find_table(source: Source, inquiry: Inquiry) -> Table:
    """Find the cohort's table. Any names will do for a header, since the user can give them roles afterwards."""
    found = read_tables(source, _is_header, "e, l, r, t", inquiry)
    # A first person with no figures can pass for the header, and make a title of the real one.
    tables = {x.sheet.name: x.under(max([*x.titles, x.header], key=_merit)) for x in found}
    guess = max(tables, key=lambda name: _merit(tables[name].header))
    text = Message("Several sheets hold a table. Which is the cohort?")
    table = inquiry.choose("sheet", source.name, text, tables, guess) if len(tables) > 1 else tables[guess]
    table.note_left_out(inquiry)
    return table


def column_named(table: Table, name: str) -> int:
    for names, wanted in ((table.names, name), (table.plain_names, plain(name))):
        if wanted and wanted in names:
            table.check_named_once(names.index(wanted))
            return names.index(wanted)
    raise unknown(table.sheet.row_place(table.header), name, filter(None, table.names))


def column_among(table: Table, columns: Sequence[int], key: str, label: str, inquiry: Inquiry) -> int:
    """Return the column that holds `key`, asking the user if several could."""
    names = {table.names[column]: column for column in columns}
    text = Message("Several columns could hold: {role}. Which does?", role=label)
    return inquiry.choose(f"{key}_column", table.sheet.row_place(table.header), text, names, table.names[columns[0]])


def assign_roles(table: Table, chosen: Mapping[Role, str], inquiry: Inquiry) -> tuple[Layout, dict[Role, int]]:
    """Give each role the chosen column, or else a recognised one. An empty choice leaves its role without a column."""
    for role in chosen:
        if role not in ROLES:
            raise unknown("columns", role, ROLES)
    given = {role: column_named(table, name) for role, name in chosen.items() if name}
    recognised: dict[Role, list[int]] = {}
    for column in range(len(table.names)):
        if column not in given.values() and (found := _recognised(table, column)) and found not in chosen:
            recognised.setdefault(found, []).append(column)
    by_visit = "visit" in given or ("visit" in recognised and "diagnosis" not in {*given, *recognised})
    layout: Layout = "visit" if by_visit else "person"
    return layout, {
        role: given[role] if role in given else _column_for(table, role, recognised[role], inquiry)
        for role, use in ROLES.items()
        if role in given or (role in recognised and layout in use.layouts)
    }


def check_roles(table: Table, layout: Layout, roles: Mapping[Role, int]) -> None:
    place = table.sheet.row_place(table.header)
    if any(layout not in ROLES[role].layouts for role in roles):
        raise refuse(
            place,
            "Choose columns for one row per person or for one row per visit, not for both. With one row per person, "
            "choose none for: {role}.",
            role=ROLES["visit"].label,
        )
    needed: list[Role] = [role for role, use in ROLES.items() if layout in use.required]
    if "death" not in roles:
        needed += ["end", "died"]
    if lacking := [ROLES[role].label for role in needed if role not in roles]:
        texts = (Message("No column is known to hold: {role}. Choose one, or rename it.", role=x) for x in lacking)
        raise InputError(*(Problem(place, text) for text in texts))


def _recognised(table: Table, column: int) -> Role | None:
    """Return a column's role, judging by its cells too: "death" can stand over a time or over a yes or no."""
    match role := role_named(table.names[column]):
        case "sex" if not names_sexes(table.texts(column)):
            return None
        case "died" if not holds_codes(table.texts(column)):
            return "death"
        case "diagnosis" if table.plain_names[column] in _BARE_DIAGNOSIS and is_yes_or_no(table.texts(column)):
            return "ill"
    return role


def _column_for(table: Table, role: Role, columns: Sequence[int], inquiry: Inquiry) -> int:
    table.check_named_once(columns[0])
    return columns[0] if len(columns) == 1 else column_among(table, columns, role, ROLES[role].label, inquiry)


def _is_header(names: Sequence[str]) -> bool:
    if any(is_number(name) or is_date(name) for name in names):
        return _roles_among(names) >= _FEWEST_COLUMNS
    return sum(map(bool, names)) >= _FEWEST_COLUMNS


def _roles_among(names: Sequence[str]) -> int:
    return len(set(map(role_named, names)) - {None})


def _merit(row: Row) -> tuple[int, int]:
    names = [as_text(cell) for cell in row.cells]
    return _roles_among(names), sum(map(bool, names))
