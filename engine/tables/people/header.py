"""The cohort's table, and the column that plays each role."""

from collections.abc import Mapping, Sequence

from engine.messages import InputError, Message, Problem, refuse, unknown
from engine.tables import Inquiry, Question, Source, Table, read_tables
from engine.tables.numbers import is_number
from engine.tables.people.codes import holds_codes, is_yes_or_no, names_sexes
from engine.tables.people.dates import is_date
from engine.tables.people.roles import ROLES, Layout, Role, role_named
from engine.tables.sheets import Row, as_text
from engine.tables.table import spans
from engine.words import plain

_FEWEST_COLUMNS = 3
_BARE_DIAGNOSIS = ("diagnosis", "diagnostic", "onset")


def find_table(source: Source, inquiry: Inquiry) -> Table:
    """Any names will do, since the user can give them roles afterwards."""
    tables = [_under_best_header(table) for table in read_tables(source, _is_header, "e, l, r, t", inquiry)]
    table = max(tables, key=lambda table: _merit(table.header))
    if len(tables) > 1:
        sheets = {table.sheet.name: table for table in tables}
        text = Message("Several sheets hold a table. Which is the cohort?")
        question = Question("sheet", source.name, text, {name: name for name in sheets}, table.sheet.name)
        table = sheets[inquiry.ask(question)]
    if table.titles:
        table.note(inquiry, Message("Titles, totals and notes are left out: rows {rows}.", rows=spans(table.titles)))
    return table


def column_named(table: Table, name: str) -> int:
    for names, wanted in ((table.names, name), (table.plain_names, plain(name))):
        if wanted and wanted in names:
            table.check_named_once(names.index(wanted))
            return names.index(wanted)
    raise unknown(table.sheet.row_place(table.header), name, filter(None, table.names))


def assign_roles(table: Table, chosen: Mapping[Role, str], inquiry: Inquiry) -> tuple[Layout, dict[Role, int]]:
    """The user's choices, then the names that are recognised. An empty choice leaves its role without a column."""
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
        role: given[role] if role in given else _one_of(table, role, recognised[role], inquiry)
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
    """A name such as "death" or "diagnosis" stands over a time as well as over a yes or no."""
    match role := role_named(table.names[column]):
        case "sex" if not names_sexes(table.texts(column)):
            return None
        case "died" if not holds_codes(table.texts(column)):
            return "death"
        case "diagnosis" if table.plain_names[column] in _BARE_DIAGNOSIS and is_yes_or_no(table.texts(column)):
            return "ill"
    return role


def _one_of(table: Table, role: Role, columns: Sequence[int], inquiry: Inquiry) -> int:
    table.check_named_once(columns[0])
    if len(columns) == 1:
        return columns[0]
    names = {table.names[column]: column for column in columns}
    text = Message("Several columns could hold: {role}. Which does?", role=ROLES[role].label)
    place = table.sheet.row_place(table.header)
    return names[inquiry.ask(Question(f"{role}_column", place, text, {x: x for x in names}, table.names[columns[0]]))]


def _is_header(names: Sequence[str]) -> bool:
    if any(is_number(name) or is_date(name) for name in names):
        return _roles_among(names) >= _FEWEST_COLUMNS
    return sum(map(bool, names)) >= _FEWEST_COLUMNS


def _roles_among(names: Sequence[str]) -> int:
    return len(set(map(role_named, names)) - {None})


def _merit(row: Row) -> tuple[int, int]:
    names = [as_text(cell) for cell in row.cells]
    return _roles_among(names), sum(map(bool, names))


def _under_best_header(table: Table) -> Table:
    """A first person with no figures can pass for the header, and make a title of the real one."""
    header = max([*table.titles, table.header], key=_merit)
    rows = table.sheet.rows
    index = rows.index(header)
    return Table(table.sheet, rows[:index], header, rows[index + 1 :])
