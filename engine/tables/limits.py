"""How much a file may hold. Each limit is checked before the work that it guards."""

from engine.messages import refuse

MAX_BYTES = 100_000_000
MAX_UNPACKED_BYTES = 250_000_000
MAX_ROWS = 2_000_000
MAX_CELLS = 20_000_000
MOST_PEOPLE = 10**10  # in any one count


def check_size(place: str, size: int) -> None:
    if size > MAX_BYTES:
        raise refuse(place, "The file is larger than {limit} MB. Make it smaller.", limit=MAX_BYTES // 10**6)


def check_unpacked_size(place: str, size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise refuse(
            place,
            "The file unpacks to more than {limit} MB. Keep only the sheets and rows that you need.",
            limit=MAX_UNPACKED_BYTES // 10**6,
        )


def check_extent(place: str, rows: int, cells: int) -> None:
    if rows > MAX_ROWS or cells > MAX_CELLS:
        raise refuse(
            place,
            "The file spans more than {rows} million rows or {cells} million cells. Keep only those that you need.",
            rows=MAX_ROWS // 10**6,
            cells=MAX_CELLS // 10**6,
        )
